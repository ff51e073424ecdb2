/**
 * The antisymmetrised product of strongly orthogonal geminals (APSG): singlet electron pairs, each fully correlated among
 * orbitals of its own, and each in the mean field of the others. Two orbitals a geminal is GVB perfect pairing.
 */
import { type ActiveHamiltonian, twoElectronIntegral } from "../chemistry/active-hamiltonian.ts";
import { explicitMeanField } from "../chemistry/explicit-integrals.ts";
import { pairIndex } from "../math/combinatorics.ts";
import { symmetricEigen } from "../math/eigen.ts";
import { at, combine, type Matrix, multiply, place, tabulate, zeros } from "../math/matrix.ts";
import { dot, largestMagnitude, range, sum } from "../math/vector.ts";
import type {
  ActiveSpaceSolver,
  ActiveStates,
  Configuration,
  LeadingDeterminants,
  SymmetricDensities,
} from "./active-space-solver.ts";

const MOST_SWEEPS = 200;
const MOST_DETERMINANTS = 400;

const pairsOf = (orbitals: readonly number[]): number[][] =>
  orbitals.flatMap((p, index) => orbitals.slice(0, index + 1).map((q) => [p, q]));

/** The lowest singlet Σ C[p, q] a†_pα a†_qβ over the given orbitals, with C over all the active ones. */
function lowestPair(hamiltonian: ActiveHamiltonian, field: Matrix, orbitals: number[]): Matrix {
  const pairs = pairsOf(orbitals);
  const weight = ([p, q]: number[]): number => (p === q ? 0.5 : Math.SQRT1_2);
  const element = (p: number, q: number, r: number, s: number): number =>
    (q === s ? at(field, p, r) : 0) + (p === r ? at(field, q, s) : 0) + twoElectronIntegral(hamiltonian, p, r, q, s);
  const { vectors } = symmetricEigen(
    tabulate(pairs.length, pairs.length, (x, y) => {
      const [[p, q], [r, s]] = [pairs[x], pairs[y]];
      return 2 * weight(pairs[x]) * weight(pairs[y]) * (element(p, q, r, s) + element(p, q, s, r));
    }),
  );
  const sign = at(vectors, 0, 0) < 0 ? -1 : 1;
  const own = tabulate(
    orbitals.length,
    orbitals.length,
    (p, q) => sign * at(vectors, pairIndex(p, q), 0) * (p === q ? 1 : Math.SQRT1_2),
  );
  return place(zeros(field.rows), orbitals, orbitals, own);
}

class GeminalState implements ActiveStates {
  readonly states: { energy: number; irrep: number }[];
  readonly lowestByIrrep = new Map<number, number>();
  /** The geminals' coefficients and one spin's density; both are block diagonal. */
  private readonly coefficients: Matrix;
  private readonly density: Matrix;
  private readonly owners: number[];

  constructor(
    hamiltonian: ActiveHamiltonian,
    geminals: Matrix[],
    private readonly orbitals: number[][],
    readonly converged: boolean,
  ) {
    this.coefficients = combine(...geminals.map((geminal) => [1, geminal] as const));
    this.density = multiply(this.coefficients, this.coefficients);
    this.owners = orbitals.flatMap((own, geminal) => own.map(() => geminal));
    const pairs = pairsOf(range(0, this.owners.length)).map(([p, q]) => (p === q ? 1 : 2));
    const { one, two } = this.symmetric();
    const repulsion = sum(
      two.data.map(
        (value, index) =>
          value * hamiltonian.two.data[index] * pairs[index % pairs.length] * pairs[Math.floor(index / pairs.length)],
      ),
    );
    this.states = [{ energy: hamiltonian.constant + dot(one.data, hamiltonian.one.data) + repulsion / 2, irrep: 0 }];
  }

  oneBody(): { alpha: Matrix; beta: Matrix } {
    return { alpha: this.density, beta: this.density };
  }

  twoBody(): Promise<Float64Array> {
    const n = this.owners.length;
    return Promise.resolve(
      tabulate(n * n, n * n, (pq, rs) => this.pairDensity(Math.floor(pq / n), pq % n, Math.floor(rs / n), rs % n)).data,
    );
  }

  averagedDensities(): Promise<SymmetricDensities> {
    return Promise.resolve(this.symmetric());
  }

  spinSquared(): number {
    return 0;
  }

  configurations(_state: number, count: number): Configuration[] {
    const weights = new Map<string, number>();
    const { strings, terms } = this.leadingDeterminants();
    for (const [alpha, beta, coefficient] of terms) {
      const occupation = this.owners
        .map((_, p) => [alpha, beta].filter((string) => strings[string].includes(p)).length)
        .join("");
      weights.set(occupation, (weights.get(occupation) ?? 0) + coefficient ** 2);
    }
    return [...weights].map(([occupation, weight]) => ({ occupation, weight })).slice(0, count);
  }

  leadingDeterminants(): LeadingDeterminants {
    let products = [{ alpha: [] as number[], beta: [] as number[], coefficient: 1 }];
    for (const own of this.orbitals) {
      const factors = own
        .flatMap((p) => own.map((q) => ({ p, q, value: at(this.coefficients, p, q) })))
        .filter(({ value }) => Math.abs(value) > 1e-7);
      products = products
        .flatMap(({ alpha, beta, coefficient }) =>
          factors.map(({ p, q, value }) => ({
            alpha: [...alpha, p],
            beta: [...beta, q],
            coefficient: coefficient * value,
          })),
        )
        .sort((left, right) => Math.abs(right.coefficient) - Math.abs(left.coefficient))
        .slice(0, MOST_DETERMINANTS);
    }
    return {
      strings: products.flatMap(({ alpha, beta }) => [alpha, beta]),
      terms: products.map(({ coefficient }, index) => [2 * index, 2 * index + 1, coefficient]),
    };
  }

  private pairDensity(p: number, q: number, r: number, s: number): number {
    const { coefficients, density, owners } = this;
    if (owners[p] !== owners[r])
      return 4 * at(density, p, q) * at(density, r, s) - 2 * at(density, p, s) * at(density, r, q);
    return owners[p] === owners[q] ? 2 * at(coefficients, p, r) * at(coefficients, q, s) : 0;
  }

  private symmetric(): SymmetricDensities {
    const pairs = pairsOf(range(0, this.owners.length));
    const two = tabulate(pairs.length, pairs.length, (x, y) => {
      const [[p, q], [r, s]] = [pairs[x], pairs[y]];
      return (this.pairDensity(p, q, r, s) + this.pairDensity(p, q, s, r)) / 2;
    });
    return { one: combine([2, this.density]), two };
  }
}

/** Geminal g owns the next `sizes[g]` orbitals, the most occupied first. It ignores symmetry, and gives the one lowest singlet. */
export function geminalSolver(sizes: readonly number[]): ActiveSpaceSolver {
  const orbitals = sizes.map((size, g) => range(sum(sizes.slice(0, g)), sum(sizes.slice(0, g)) + size));
  return {
    blocks: sizes,
    solve(hamiltonian, _request, { tolerance }): Promise<ActiveStates> {
      const n = sum(sizes);
      const geminals = orbitals.map(([first]) => tabulate(n, n, (p, q) => (p === first && q === first ? 1 : 0)));
      const fieldOf = (geminal: Matrix): Matrix => explicitMeanField(hamiltonian.two, multiply(geminal, geminal));
      const fields = geminals.map(fieldOf);
      let change = Infinity;
      for (let sweep = 0; sweep < MOST_SWEEPS && change > 1e-3 * tolerance + 1e-13; sweep++) {
        change = 0;
        orbitals.forEach((own, g) => {
          const others = fields.map((field, other) => [other === g ? 0 : 1, field] as const);
          geminals[g] = lowestPair(hamiltonian, combine([1, hamiltonian.one], ...others), own);
          const field = fieldOf(geminals[g]);
          change = Math.max(change, largestMagnitude(combine([1, field], [-1, fields[g]]).data));
          fields[g] = field;
        });
      }
      return Promise.resolve(new GeminalState(hamiltonian, geminals, orbitals, change < tolerance));
    },
  };
}
