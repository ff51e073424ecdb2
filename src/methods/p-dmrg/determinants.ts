/**
 * The Slater-Condon rules for determinants that list the state of each site: 0, α, β and full are 0 to 3. Spin orbital
 * 2 site is β and 2 site + 1 is α, since the chain's creation operators stand in falling order.
 */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { minus, plus, type SiteMatrices } from "../../manybody/networks/site-matrices.ts";
import { type Charge, VACUUM } from "../../manybody/networks/symmetry.ts";
import { at, type Matrix } from "../../math/matrix.ts";
import { dot, range } from "../../math/vector.ts";

const bitOf = (spinOrbital: number): number => 2 - (spinOrbital & 1);

/** Nothing stands for zero. */
type Partial = Float64Array | undefined;

function times(matrix: Matrix | undefined, vector: Partial, isTransposed = false): Partial {
  if (!matrix || !vector) return undefined;
  const { rows, columns, data } = matrix;
  const result = new Float64Array(isTransposed ? columns : rows);
  for (let row = 0, place = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, place++) {
      if (isTransposed) result[column] += data[place] * vector[row];
      else result[row] += data[place] * vector[column];
    }
  }
  return result;
}

/** The coefficients of the determinants near one, which share its partial products from both ends. */
class Neighbourhood {
  private readonly charges: Charge[] = [VACUUM];
  private readonly beginnings: Partial[] = [Float64Array.of(1)];
  private readonly endings: Partial[] = [];

  constructor(
    private readonly state: SiteMatrices,
    private readonly centre: Uint8Array,
  ) {
    const { sites, matrices } = state;
    centre.forEach((own, site) => {
      this.charges.push(plus(this.charges[site], sites[site].states[own]));
      this.beginnings.push(times(matrices[site][own].get(this.charges[site + 1]), this.beginnings[site]));
    });
    this.endings[sites.length] =
      minus(this.charges[sites.length], state.charge) === VACUUM ? Float64Array.of(1) : undefined;
    for (let site = sites.length - 1; site > 0; site--)
      this.endings[site] = times(
        matrices[site][centre[site]].get(this.charges[site + 1]),
        this.endings[site + 1],
        true,
      );
  }

  /** With these spin orbitals emptied or filled, in a way that keeps the charge. */
  coefficient(...changed: number[]): number {
    const { sites, matrices } = this.state;
    if (changed.length === 0) return this.beginnings[sites.length]?.[0] ?? 0;
    const [first, last] = [Math.min(...changed) >> 1, Math.max(...changed) >> 1];
    const ending = this.endings[last + 1];
    let [vector, charge] = [ending && this.beginnings[first], this.charges[first]];
    for (let site = first; site <= last && vector; site++) {
      const own = changed.reduce((bits, p) => (p >> 1 === site ? bits ^ bitOf(p) : bits), this.centre[site]);
      charge = plus(charge, sites[site].states[own]);
      vector = times(matrices[site][own].get(charge), vector);
    }
    return vector ? dot(vector, ending!) : 0;
  }
}

export function coefficientOf({ sites, matrices }: SiteMatrices, determinant: Uint8Array): number {
  let [vector, charge]: [Partial, Charge] = [Float64Array.of(1), VACUUM];
  for (let site = 0; site < sites.length && vector; site++) {
    charge = plus(charge, sites[site].states[determinant[site]]);
    vector = times(matrices[site][determinant[site]].get(charge), vector);
  }
  return vector?.[0] ?? 0;
}

export class SlaterCondon {
  /** By spin orbital. */
  private readonly orbitals: number[];

  constructor(
    private readonly integrals: ActiveHamiltonian,
    order: readonly number[],
  ) {
    this.orbitals = order.flatMap((p) => [p, p]);
  }

  /** ⟨D|H|D⟩ */
  diagonal(determinant: Uint8Array): number {
    const filled = this.spinOrbitals(determinant, true);
    let energy = this.integrals.constant;
    filled.forEach((i, place) => {
      energy += this.one(i, i);
      for (let other = 0; other < place; other++) energy += this.two(i, filled[other], i, filled[other]);
    });
    return energy;
  }

  /** ⟨D|H - shift|state⟩, as a sum over the determinants that H joins to D. */
  coupling(determinant: Uint8Array, state: SiteMatrices, shift: number): number {
    const [filled, empty] = [true, false].map((isFilled) => this.spinOrbitals(determinant, isFilled));
    const near = new Neighbourhood(state, determinant);
    const below = this.orbitals.map((_, p) => filled.filter((i) => i < p).length);
    const irreps = this.orbitals.map((p) => this.integrals.irreps[p]);
    let total = (this.diagonal(determinant) - shift) * near.coefficient();
    const add = (value: number, swaps: number, ...changed: number[]): void => {
      if (value !== 0) total += (swaps & 1 ? -value : value) * near.coefficient(...changed);
    };
    for (const i of filled) {
      for (const a of empty) {
        const swaps = below[i] + below[a] + Number(i < a);
        if (irreps[i] === irreps[a] && (i & 1) === (a & 1))
          add(
            filled.reduce((field, j) => field + this.two(a, j, i, j), this.one(a, i)),
            swaps,
            i,
            a,
          );
        for (const j of filled.filter((own) => own > i)) {
          for (const b of empty) {
            if (b <= a || (irreps[i] ^ irreps[j]) !== (irreps[a] ^ irreps[b])) continue;
            // The sign of a† b† j i.
            const more = below[j] + below[b] + Number(j < a) + Number(i < b) + Number(j < b) + 1;
            add(this.two(a, b, i, j), swaps + more, i, j, a, b);
          }
        }
      }
    }
    return total;
  }

  private spinOrbitals(determinant: Uint8Array, isFilled: boolean): number[] {
    return range(0, this.orbitals.length).filter((p) => (determinant[p >> 1] & bitOf(p)) > 0 === isFilled);
  }

  private one(p: number, q: number): number {
    return at(this.integrals.one, this.orbitals[p], this.orbitals[q]);
  }

  /** ⟨pq‖rs⟩ */
  private two(p: number, q: number, r: number, s: number): number {
    return this.direct(p, q, r, s) - this.direct(p, q, s, r);
  }

  private direct(p: number, q: number, r: number, s: number): number {
    const { integrals, orbitals } = this;
    return ((p ^ r) | (q ^ s)) & 1
      ? 0
      : twoElectronIntegral(integrals, orbitals[p], orbitals[r], orbitals[q], orbitals[s]);
  }
}
