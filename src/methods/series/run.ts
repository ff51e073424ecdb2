import type { Task } from "../../compute/task.ts";
import { DeterminantStates } from "../../manybody/determinants/states.ts";
import { generalEigen } from "../../math/general-eigen.ts";
import { columnOf, combine, type Matrix, multiply, pickColumns, stackRows } from "../../math/matrix.ts";
import { largestMagnitude, norm, range, scale } from "../../math/vector.ts";
import type { Calculation, MethodOutput, StateOutput } from "../method.ts";
import { stateDensities } from "../state-densities.ts";
import { analyse, analysisOrder, nameFunction } from "./analysis.ts";
import { blochSeries, partialSums } from "./bloch.ts";
import { SEARCH_VECTORS } from "./branch-points.ts";
import { approximants, orderOfSmallestStep, seriesEnergies } from "./energies.ts";
import { occupationText } from "./model-space.ts";
import type { SeriesOptions } from "./options.ts";
import { zerothOrder } from "./partitionings.ts";
import { prepareProblem, type SeriesProblem } from "./problem.ts";
import type { SeriesResult } from "./result.ts";

/** Each state is the wave operator on an eigenvector of Heff, normalised; of a complex one, its larger plane. */
function describeStates(problem: SeriesProblem, effective: Matrix, waves: Matrix[], count: number): StateOutput[] {
  const { space, hamiltonian, basis, correlated } = problem.expansion;
  const { coefficients, roles } = problem.orbitals.set;
  const { values, vectors } = generalEigen(effective);
  const wave = combine(...waves.map((term) => [1, term] as const));
  const roots = range(0, count).map((state) => {
    const [re, im] = [columnOf(vectors.re, state), columnOf(vectors.im, state)];
    const vector = basis.toDeterminants(multiply(stackRows([norm(re) > norm(im) ? re : im]), wave).data);
    scale(vector, 1 / largestMagnitude(vector));
    return { space, vector: scale(vector, 1 / norm(vector)), energy: values[state].re };
  });
  const states = new DeterminantStates(hamiltonian, roots, roots, true);
  const core = pickColumns(coefficients, range(0, roles.length - correlated.length));
  const inJobOrder = (text: string): string =>
    occupationText(roles.map((_, p) => Number(text[correlated.indexOf(p)] ?? 2)));
  return roots.map(({ energy }, state) => ({
    energy,
    irrep: space.irrep,
    spinSquared: states.spinSquared(state),
    ...stateDensities(core, pickColumns(coefficients, correlated), states.oneBody(state, state)),
    configurations: states
      .configurations(state, 8)
      .map(({ occupation, weight }) => ({ occupation: inJobOrder(occupation), weight })),
  }));
}

function noteFindings({ stopped, diverges, radius, energyOrder, complex }: SeriesResult, task: Task): void {
  if (diverges) {
    const cause = stopped
      ? `${stopped.reason === "overflow" ? "overflows" : "meets a zero denominator"} at order ${stopped.order}`
      : `has a radius of convergence of about ${radius?.toFixed(2)}`;
    task.note(
      `The series diverges: it ${cause}. The energy given is that of order ${energyOrder}, where the steps are ` +
        "smallest, and is not a limit.",
    );
  }
  if (complex.length > 0)
    task.note("The effective Hamiltonian has complex eigenvalues at some orders. Their real parts are given.");
}

export async function runSeries(calculation: Calculation, options: SeriesOptions): Promise<MethodOutput> {
  const { task, settings } = calculation;
  const { order, symmetrize, analysis: search } = options;
  const { count } = settings.states;
  using scope = task.scope();
  const vectorsKept = (modelSize: number): number =>
    search ? 3 * modelSize * Math.max(order, 16) + 2 * SEARCH_VECTORS : 2 * modelSize * (order + 2);
  const problem = await task.stage("Model space", (stage) =>
    prepareProblem(scope, { ...calculation, task: stage }, options, vectorsKept),
  );
  const zeroth = await zerothOrder(problem, options);
  const highest = search ? Math.max(order, analysisOrder(problem)) : order;
  const bloch = await task.stage("Perturbation series", (stage) => blochSeries(problem, zeroth, highest, stage));
  const analysis = await task.stage("Branch points", (stage) =>
    analyse(problem, zeroth, bloch, { search, task: stage }),
  );
  const energies = seriesEnergies(bloch, { order, states: count, symmetrize });
  const diverges = bloch.stopped ? true : analysis.radiusFrom === "unknown" ? null : (analysis.radius ?? Infinity) < 1;
  const energyOrder = diverges ? orderOfSmallestStep(energies.energies) : order;
  const series: SeriesResult = {
    ...energies,
    ...analysis,
    diverges,
    energyOrder,
    pade: energies.energies.map(approximants),
    functions: problem.size,
    modelSpace: problem.model.map((p) => ({ ...nameFunction(problem, p), zerothOrder: zeroth[p] })),
    algorithm: problem.matrix ? "dense" : "sigma",
  };
  noteFindings(series, task);
  const effective = partialSums(bloch.terms, symmetrize)[energyOrder];
  const { reference, set } = problem.orbitals;
  return {
    converged: reference.converged,
    group: reference.group,
    states: describeStates(problem, effective, bloch.waves.slice(0, energyOrder), count),
    referenceEnergy: reference.energy,
    orbitals: [set],
    series,
  };
}
