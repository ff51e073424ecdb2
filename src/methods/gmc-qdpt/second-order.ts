/**
 * K[μ, ν] = Σ ⟨μ|H|I⟩⟨I|H|ν⟩ / (E0[ν] - E0[I]) over every determinant I outside the reference space (Miyajima, Watanabe
 * and Nakano, eq. 3). Each I is a remnant of the space with two electrons put back, so one product for each remnant gives
 * all of its couplings. Those with two virtual electrons are then complete, and the others are gathered first.
 */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { ResolventError } from "../../compute/errors.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { pairMatrix } from "../../manybody/spinors/operator.ts";
import {
  distinctPair,
  numbering,
  type Remnants,
  remnantsOf,
  type SpinorDeterminant,
  type SpinorSpace,
} from "../../manybody/spinors/space.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";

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
const MOST_GATHERED_BYTES = 1.5e9;

/** The sums over perturbers. Couplings come as [state, real or imaginary part, perturber]. */
class Sums {
  smallestDenominator = Infinity;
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

  /** The denominator of perturber k is gaps[state] - costs[state][k]. An infinite cost leaves it out. */
  add(kind: PerturberKind, couplings: Tensor, gaps: ArrayLike<number>, costs: readonly Float64Array[]): void {
    using work = new Scope();
    const amplitudes = work.zeros(couplings.shape);
    const [x, y, count] = [couplings.data, amplitudes.data, couplings.shape[2]];
    for (let state = 0; state < this.states; state++) {
      const [gap, own] = [gaps[state], costs[state]];
      for (let k = 0, re = 2 * state * count, im = re + count; k < count; k++, re++, im++) {
        const size = Math.abs(x[re]) + Math.abs(x[im]);
        if (size < ROUNDING || own[k] === Infinity) continue;
        const denominator = gap - own[k];
        if (size > WEAK) this.smallestDenominator = Math.min(this.smallestDenominator, Math.abs(denominator));
        const inverse = denominator / (denominator * denominator + this.avoidance + ROUNDING ** 2);
        y[re] = inverse * x[re];
        y[im] = inverse * x[im];
      }
    }
    work.addEinsum(this.coupling, 1, "mak,nbk->manb", couplings, amplitudes);
    work.addEinsum(this.overlaps[kind], 1, "mak,nbk->manb", amplitudes, amplitudes);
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

/** Couplings that several remnants add to: `size` numbers for each determinant of the space's own spinors. */
class Gathered {
  readonly entries = new Map<number, { determinant: SpinorDeterminant; couplings: Float64Array }>();

  constructor(private readonly size: number) {}

  of(number: number, determinant: SpinorDeterminant): Float64Array {
    let entry = this.entries.get(number);
    if (entry) return entry.couplings;
    if (this.entries.size * (8 * (this.size + determinant.length) + 300) > MOST_GATHERED_BYTES)
      throw new ResolventError(
        "The second order has too many determinants. Freeze more with frozenCore, or choose a smaller space.",
      );
    this.entries.set(number, (entry = { determinant, couplings: new Float64Array(this.size) }));
    return entry.couplings;
  }
}

/** [state, part, pair]: ⟨remnant| aq ap H |state⟩ through this remnant alone. */
function remnantCouplings(
  work: Scope,
  { starts, sources, taken, signs }: Remnants,
  remnant: number,
  { re, im }: ComplexMatrix,
  vectors: readonly Float64Array[],
): Tensor {
  const [first, count, width] = [starts[remnant], starts[remnant + 1] - starts[remnant], re.columns];
  const [rows, factors] = [work.empty([2 * count, width]), work.empty([vectors.length, 2, 2 * count])];
  const [integrals, weights] = [rows.data, factors.data];
  for (let k = 0, e = first; k < count; k++, e++) {
    [re, im].forEach(({ data }, part) =>
      integrals.set(data.subarray(taken[e] * width, (taken[e] + 1) * width), (2 * k + part) * width),
    );
    vectors.forEach((vector, state) => {
      const [x, y, to] = [
        signs[e] * vector[2 * sources[e]],
        signs[e] * vector[2 * sources[e] + 1],
        4 * count * state + 2 * k,
      ];
      weights[to] = weights[to + 2 * count + 1] = x;
      weights[to + 2 * count] = y;
      weights[to + 1] = -y;
    });
  }
  return work.einsum("sae,ex->sax", factors, rows);
}

/** For each spinor that a determinant leaves empty: its place if it were added. */
function vacancies(determinant: SpinorDeterminant, spinors: number): { spinor: number; place: number }[] {
  const found = [];
  for (let spinor = 0, place = 0; spinor < spinors; spinor++) {
    if (determinant[place] === spinor) place++;
    else found.push({ spinor, place });
  }
  return found;
}

export async function secondOrder(problem: SecondOrderProblem, task: Task): Promise<SecondOrder> {
  const { hamiltonian, space, vectors, levels } = problem;
  const [inner, all, rows] = [space.spinors, hamiltonian.one.re.rows, 2 * vectors.length];
  const [virtuals, width] = [all - inner, distinctPair(0, all)];
  const energyOf = (determinant: SpinorDeterminant, state: number): number =>
    sum(determinant.map((p) => levels[state][p]));
  const zeroth = vectors.map((own, state) =>
    sum(
      space.determinants.map(
        (determinant, k) => (own[2 * k] ** 2 + own[2 * k + 1] ** 2) * energyOf(determinant, state),
      ),
    ),
  );
  const gapsOf = (determinant: SpinorDeterminant): number[] =>
    zeroth.map((energy, state) => energy - energyOf(determinant, state));
  const pairCosts = levels.map((own) =>
    Float64Array.from(range(0, all).flatMap((q) => range(0, q).map((p) => (p < inner ? Infinity : own[p] + own[q])))),
  );
  const [matrix, remnants, numberOf] = [
    pairMatrix(hamiltonian, space.determinants[0].length),
    remnantsOf(space, 2),
    numbering(space),
  ];
  const references = new Set(space.determinants.map(numberOf));
  const [singles, internals] = [new Gathered(rows * virtuals), new Gathered(rows)];
  using scope = new Scope();
  const sums = new Sums(scope, vectors.length, problem.avoidance);

  for (const [index, remnant] of remnants.determinants.entries()) {
    await task.fraction(index / remnants.determinants.length);
    using work = new Scope();
    const couplings = remnantCouplings(work, remnants, index, matrix, vectors);
    sums.add("virtual", couplings, gapsOf(remnant), pairCosts);
    const [values, empty] = [couplings.data, vacancies(remnant, inner)];
    empty.forEach(({ spinor: t, place }, order) => {
      const [withOne, sign] = [remnant.toSpliced(place, 0, t), place % 2 ? -1 : 1];
      const single = singles.of(numberOf(withOne), withOne);
      for (let row = 0, to = 0; row < rows; row++)
        for (let a = inner; a < all; a++) single[to++] += sign * values[row * width + distinctPair(t, a)];
      for (const { spinor: u, place: later } of empty.slice(order + 1)) {
        const withTwo = withOne.toSpliced(later + 1, 0, u);
        const number = numberOf(withTwo);
        if (references.has(number)) continue;
        const internal = internals.of(number, withTwo);
        for (let row = 0; row < rows; row++)
          internal[row] += (later % 2 ? -sign : sign) * values[row * width + distinctPair(t, u)];
      }
    });
  }

  const virtualCosts = levels.map((own) => own.subarray(inner));
  for (const { determinant, couplings } of virtuals > 0 ? singles.entries.values() : []) {
    using work = new Scope();
    sums.add("virtual", work.tensor(couplings, [vectors.length, 2, virtuals]), gapsOf(determinant), virtualCosts);
    await task.checkpoint();
  }
  const keepsCore = ({ determinant }: { determinant: SpinorDeterminant }): boolean =>
    space.core === 0 || determinant[space.core - 1] === space.core - 1;
  for (const kind of ["active", "core"] as const) {
    const own = [...internals.entries.values()].filter((entry) => keepsCore(entry) === (kind === "active"));
    if (own.length === 0) continue;
    const couplings = scope.matrix(tabulate(rows, own.length, (row, k) => own[k].couplings[row]));
    const costs = levels.map((_, state) => Float64Array.from(own, ({ determinant }) => energyOf(determinant, state)));
    sums.add(kind, couplings.reshape([vectors.length, 2, own.length]), zeroth, costs);
  }
  return sums.finish();
}
