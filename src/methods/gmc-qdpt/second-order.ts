/**
 * K[μ, ν] = Σ ⟨μ|H|I⟩⟨I|H|ν⟩ / (E0[ν] - E0[I]) over every determinant I outside the reference space (Miyajima, Watanabe
 * and Nakano, eq. 3). Each I is a remnant of the space with two electrons put back, so one product for each remnant gives
 * all of its couplings. Those with two virtual electrons are then complete, and the others are gathered first.
 */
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
} from "../../manybody/spinors/space.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { tabulate } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { energyOf, type SecondOrder, type SecondOrderProblem, Sums, zerothOrder } from "./sums.ts";

const MOST_GATHERED_BYTES = 1.5e9;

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
  const zeroth = zerothOrder(problem);
  const gapsOf = (determinant: SpinorDeterminant): number[] =>
    zeroth.map((energy, state) => energy - energyOf(determinant, levels[state]));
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
    const costs = levels.map((_, state) =>
      Float64Array.from(own, ({ determinant }) => energyOf(determinant, levels[state])),
    );
    sums.add(kind, couplings.reshape([vectors.length, 2, own.length]), zeroth, costs);
  }
  return sums.finish();
}
