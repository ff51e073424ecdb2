/** What the forms of the perturbation sums share: the problem, the denominators and the totals. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import type { SpinorDeterminant, SpinorSpace } from "../../manybody/spinors/space.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { tabulate } from "../../math/matrix.ts";
import { sum } from "../../math/vector.ts";

export interface SecondOrderProblem {
  /** From the space's spinors to those and the virtual ones. */
  hamiltonian: SpinorActiveHamiltonian;
  space: SpinorSpace;
  vectors: readonly Float64Array[];
  /** For each state, the energy of every spinor. */
  levels: readonly Float64Array[];
  avoidance: number;
}

export type PerturberKind = "active" | "core" | "virtual";

export interface SecondOrder {
  coupling: ComplexMatrix;
  /** The overlaps of the first-order functions, within each kind of determinant. */
  overlaps: Record<PerturberKind, ComplexMatrix>;
  smallestDenominator: number;
}

/** A smaller coupling is rounding, or too weak for its denominator to be worth reporting. */
const [ROUNDING, WEAK] = [1e-11, 1e-5];
/** Diagrams with a smaller denominator are too large to cancel one another accurately. */
const SINGULAR = 1e-6;

export function inverseOf(denominator: number, avoidance: number): number {
  return denominator / (denominator * denominator + avoidance + ROUNDING ** 2);
}

export function energyOf(spinors: SpinorDeterminant, levels: Float64Array): number {
  return spinors.reduce((total, p) => total + levels[p], 0);
}

/** E0 of each state. */
export function zerothOrder({
  space,
  vectors,
  levels,
}: Pick<SecondOrderProblem, "space" | "vectors" | "levels">): number[] {
  return vectors.map((own, state) =>
    sum(
      space.determinants.map(
        (determinant, k) => (own[2 * k] ** 2 + own[2 * k + 1] ** 2) * energyOf(determinant, levels[state]),
      ),
    ),
  );
}

/** The sums over perturbers. Couplings come as [state, real or imaginary part, perturber]. */
export class Sums {
  /** Among determinants. A diagram's denominator may belong to none. */
  smallestDenominator = Infinity;
  hasSingularDiagram = false;
  private readonly coupling: Tensor;
  private readonly overlaps: Record<PerturberKind, Tensor>;

  constructor(
    scope: Scope,
    private readonly states: number,
    private readonly avoidance: number,
  ) {
    const square = (): Tensor => scope.zeros([states, 2, states, 2]);
    this.coupling = square();
    this.overlaps = { active: square(), core: square(), virtual: square() };
  }

  /**
   * The denominator of perturber k is gaps[state] - costs[state][k]. An infinite cost leaves it out. In a diagram, the
   * bra's couplings differ from the ket's.
   */
  add(
    kind: PerturberKind,
    kets: Tensor,
    gaps: ArrayLike<number>,
    costs: readonly Float64Array[],
    bras: Tensor = kets,
  ): void {
    using work = new Scope();
    const amplitudes = this.divided(work, kets, gaps, costs, bras !== kets);
    const braAmplitudes = bras === kets ? amplitudes : this.divided(work, bras, gaps, costs, true);
    work.addEinsum(this.coupling, 1, "mak,nbk->manb", bras, amplitudes);
    work.addEinsum(this.overlaps[kind], 1, "mak,nbk->manb", braAmplitudes, amplitudes);
  }

  private divided(
    work: Scope,
    couplings: Tensor,
    gaps: ArrayLike<number>,
    costs: readonly Float64Array[],
    isDiagram: boolean,
  ): Tensor {
    const amplitudes = work.zeros(couplings.shape);
    const [x, y, count] = [couplings.data, amplitudes.data, couplings.shape[2]];
    for (let state = 0; state < this.states; state++) {
      const [gap, own] = [gaps[state], costs[state]];
      for (let k = 0, re = 2 * state * count, im = re + count; k < count; k++, re++, im++) {
        const size = Math.abs(x[re]) + Math.abs(x[im]);
        if (size < ROUNDING || own[k] === Infinity) continue;
        const denominator = gap - own[k];
        if (isDiagram) this.hasSingularDiagram ||= denominator * denominator + this.avoidance < SINGULAR * SINGULAR;
        else if (size > WEAK) this.smallestDenominator = Math.min(this.smallestDenominator, Math.abs(denominator));
        const inverse = inverseOf(denominator, this.avoidance);
        y[re] = inverse * x[re];
        y[im] = inverse * x[im];
      }
    }
    return amplitudes;
  }

  finish(): SecondOrder {
    const { states, overlaps, smallestDenominator } = this;
    const complex = ({ data }: Tensor): ComplexMatrix => {
      const part = (m: number, a: number, n: number, b: number): number => data[(2 * m + a) * 2 * states + 2 * n + b];
      return {
        re: tabulate(states, states, (m, n) => part(m, 0, n, 0) + part(m, 1, n, 1)),
        im: tabulate(states, states, (m, n) => part(m, 0, n, 1) - part(m, 1, n, 0)),
      };
    };
    return {
      coupling: complex(this.coupling),
      overlaps: { active: complex(overlaps.active), core: complex(overlaps.core), virtual: complex(overlaps.virtual) },
      smallestDenominator,
    };
  }
}
