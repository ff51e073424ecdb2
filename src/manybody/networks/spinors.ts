/**
 * Spinors as sites, each empty or filled. The network's numbers are real, so a complex state has one more site, whose two states
 * carry its real and its imaginary part. Multiplying by i is then an operator of that site, and a complex basis of M states
 * takes 2M real ones. The site lies in the middle of the chain, where the MPO holds its coefficients.
 */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import type { Task } from "../../compute/task.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { at, tabulate, zeros } from "../../math/matrix.ts";
import { sum } from "../../math/vector.ts";
import { measureElements } from "./densities.ts";
import type { Entanglement } from "./entanglement.ts";
import type { Mps } from "./mps.ts";
import { type LocalOperator, Site } from "./sites.ts";
import { type Factor, OperatorStrings, OperatorSum } from "./strings.ts";
import { abelianSymmetry, type Charge, chargeOf, VACUUM } from "./symmetry.ts";
import { entropyOf } from "./truncation.ts";

/** An irrep is twice Ω, the momentum about the axis, modulo 256. */
const AXIAL = abelianSymmetry({ product: (a, b) => (a + b) & 255, inverse: (irrep) => -irrep & 255 });

export const spinorCharge = (electrons: number, twiceOmega: number): Charge => chargeOf(electrons, 0, twiceOmega & 255);
export const twiceOmegaOf = (irrep: number): number => (irrep << 24) >> 24;

function spinorSite(twiceOmega: number): { site: Site; create: LocalOperator; destroy: LocalOperator } {
  const filled = spinorCharge(1, twiceOmega);
  const site = new Site(AXIAL, [VACUUM, filled]);
  return {
    site,
    create: site.operator(filled, [{ bra: 1, ket: 0, value: 1 }])!.operator,
    destroy: site.operator(AXIAL.dual(filled), [{ bra: 0, ket: 1, value: 1 }])!.operator,
  };
}

export class SpinorChain {
  readonly sites: Site[];
  /** The number of each spinor's site. */
  readonly places: number[];
  /** Multiplies by i, where the site's first state is the imaginary part. Absent from a real chain. */
  readonly imaginaryUnit?: Factor;
  private readonly kinds: ReturnType<typeof spinorSite>[];

  /** `order` lists the spinors along the chain. All methods take spinors, not sites. */
  constructor(
    readonly twiceOmega: readonly number[],
    readonly order: readonly number[],
    isComplex: boolean,
  ) {
    const known = new Map(twiceOmega.map((own) => [own, spinorSite(own)]));
    this.kinds = twiceOmega.map((own) => known.get(own)!);
    this.sites = order.map((spinor) => this.kinds[spinor].site);
    const middle = isComplex ? 2 * Math.ceil(order.length / 4) : Infinity;
    this.places = twiceOmega.map((_, spinor) => order.indexOf(spinor)).map((place) => place + Number(place >= middle));
    if (!isComplex) return;
    const parts = new Site(AXIAL, [VACUUM, VACUUM]);
    const elements = [
      { bra: 0, ket: 1, value: 1 },
      { bra: 1, ket: 0, value: -1 },
    ];
    this.sites.splice(middle, 0, parts);
    this.imaginaryUnit = {
      site: Math.min(middle, order.length),
      operator: parts.operator(VACUUM, elements)!.operator,
      total: VACUUM,
    };
  }

  /** The product that empties some spinors and then fills others, each in the order given. */
  product(emptied: readonly number[], filled: readonly number[], timesUnit = false): Factor[] {
    let total = VACUUM;
    const factors = [...emptied, ...filled].map((spinor, k): Factor => {
      const operator = this.kinds[spinor][k < emptied.length ? "destroy" : "create"];
      [total] = AXIAL.fuse(total, operator.charge);
      return { site: this.places[spinor], operator, total };
    });
    return timesUnit ? [this.imaginaryUnit!, ...factors] : factors;
  }

  /** Without its constant, its terms that change Ω, those no larger than `screening`, and on a real chain its imaginary part. */
  operator({ one, two }: SpinorActiveHamiltonian, screening = 0): OperatorSum {
    const [terms, omega] = [new OperatorSum(new OperatorStrings(this.sites)), this.twiceOmega];
    const n = omega.length;
    for (const plane of this.imaginaryUnit ? (["re", "im"] as const) : (["re"] as const)) {
      const add = (value: number, emptied: number[], filled: number[]): unknown =>
        Math.abs(value) > screening && terms.add(value, this.product(emptied, filled, plane === "im"));
      for (let p = 0; p < n; p++) {
        for (let q = 0; q < n; q++) {
          if (omega[p] === omega[q]) add(at(one[plane], p, q), [q], [p]);
          for (let r = p + 1; r < n; r++) {
            for (let s = q + 1; s < n; s++) {
              if (omega[p] + omega[r] === omega[q] + omega[s])
                add(at(two[plane], p * n + q, r * n + s) - at(two[plane], p * n + s, r * n + q), [q, s], [r, p]);
            }
          }
        }
      }
    }
    return terms;
  }
}

/** Of a single normalised state: element [p, q] is ⟨a†q ap⟩. */
export async function spinorDensity(chain: SpinorChain, state: Mps, task: Task): Promise<ComplexMatrix> {
  const { twiceOmega, imaginaryUnit } = chain;
  const n = twiceOmega.length;
  const list: Parameters<typeof measureElements>[3] = (element) => {
    for (const p of twiceOmega.keys()) {
      for (const q of twiceOmega.keys()) {
        if (twiceOmega[p] !== twiceOmega[q]) continue;
        element(p * n + q)(1, chain.product([p], [q]));
        // The real part of i z is minus the imaginary part of z.
        if (imaginaryUnit) element((n + p) * n + q)(-1, chain.product([p], [q], true));
      }
    }
  };
  const values = await measureElements({ bra: state, ket: state }, 2 * n * n, 0, list, task);
  const [re, im] = [0, n * n].map((start) => ({ rows: n, columns: n, data: values.slice(start, start + n * n) }));
  return { re, im };
}

/** By spinor, from the state's density and the chances that two spinors are both filled. */
export async function spinorEntanglement(
  chain: SpinorChain,
  state: Mps,
  { re, im }: ComplexMatrix,
  task: Task,
): Promise<Entanglement> {
  const n = re.rows;
  const list: Parameters<typeof measureElements>[3] = (element) => {
    for (let p = 0; p < n; p++) for (let q = 0; q < p; q++) element(p * n + q)(1, chain.product([p, q], [q, p]));
  };
  const both = { ...zeros(n), data: await measureElements({ bra: state, ket: state }, n * n, 0, list, task) };
  const entropy = (...weights: number[]): number => sum(weights.map((weight) => entropyOf(weight, 1)));
  const entropies = chain.places.map((_, p) => entropy(at(re, p, p), 1 - at(re, p, p)));
  const mutualInformation = tabulate(n, n, (p, q) => {
    if (p === q) return 0;
    const [first, second, full] = [at(re, p, p), at(re, q, q), at(both, Math.max(p, q), Math.min(p, q))];
    const [mean, spread] = [(first + second) / 2 - full, Math.hypot((first - second) / 2, at(re, p, q), at(im, p, q))];
    return Math.max(
      0,
      entropies[p] + entropies[q] - entropy(full, 1 - first - second + full, mean + spread, mean - spread),
    );
  });
  return { entropies, mutualInformation };
}
