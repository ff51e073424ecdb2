/** The lowest state by other means: ordinary DMRG in the same order of the orbitals, truncated CI, and full CI. */
import type { Task } from "../../compute/task.ts";
import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { stringsOf } from "../../manybody/determinants/space.ts";
import type { DeterminantStates } from "../../manybody/determinants/states.ts";
import { occupiedIn } from "../../manybody/determinants/strings.ts";
import { exactDimensions } from "../../manybody/networks/hilbert/graph.ts";
import { type Amplitude, decompose } from "../../manybody/networks/hilbert/paths.ts";
import { parityOf } from "../../math/permutations.ts";
import { dmrgOptions } from "../dmrg/options.ts";
import { dmrgSolver } from "../dmrg/solver.ts";
import { spectraOf } from "./analysis.ts";
import { hilbertOptions, type HilbertOptions } from "./options.ts";
import { hilbertProblem } from "./problem.ts";
import type { Comparison } from "./result.ts";
import { type HilbertStates, solveHilbert } from "./solver.ts";

const SHARES = [0.25, 0.5, 0.75, 1];
/** Truncated CI is solved where this bond dimension, or the job's, holds it exactly. */
const SMALL_DIMENSION = 100;
/** Determinants of all irreps, for full CI and for its decomposition. */
const [MOST_SOLVED, MOST_DECOMPOSED] = [5e6, 20_000];

/** Over spin orbitals in rising order. */
export function amplitudesOfCi({ roots: [{ space, vector }] }: DeterminantStates): Amplitude[] {
  return Array.from(vector, (coefficient, determinant) => {
    const created = stringsOf(space, determinant).flatMap((string, spin) =>
      Array.from(occupiedIn(spin === 0 ? space.alpha : space.beta, string), (p) => 2 * p + spin),
    );
    return { path: created.toSorted((a, b) => a - b), coefficient: parityOf(created) * coefficient };
  });
}

export async function compare(
  { hilbert, outcome, states }: HilbertStates,
  options: HilbertOptions,
  task: Task,
): Promise<Comparison> {
  const [{ integrals }, request] = [outcome.problem, { ...hilbert.request, count: 1, irrep: states[0].irrep }];
  const [found, quiet]: [Comparison, Task] = [{ curves: { hilbert: [], sz: [], su2: [] }, levels: [] }, task.quiet()];
  const lowest = async (own: HilbertOptions): Promise<number> =>
    (await solveHilbert(integrals, request, own, undefined, quiet)).states[0].energy;
  const dimensions = [...new Set(SHARES.map((share) => Math.ceil(share * options.bondDimension)))];
  for (const [done, bondDimension] of dimensions.entries()) {
    await task.fraction(done / (dimensions.length + 1));
    const isKnown = bondDimension === options.bondDimension && states.length === 1;
    found.curves.hilbert.push({
      dimension: bondDimension,
      energy: isKnown ? states[0].energy : await lowest({ ...options, bondDimension }),
    });
    for (const spin of ["sz", "su2"] as const) {
      const solver = dmrgSolver(
        dmrgOptions.parse({ name: "dmrg", bondDimension, spin, order: "given", tolerance: 1e-6 }),
      );
      const [{ energy }] = (await solver.solve(integrals, request, { tolerance: 1e-4 }, quiet)).states;
      found.curves[spin].push({ dimension: bondDimension, energy });
    }
  }
  const plain = hilbertOptions.parse({ name: "hs-mps", spinPenalty: options.spinPenalty });
  for (const manifold of ["cisd", "cisdt", "cisdtq"] as const) {
    const { left, right } = exactDimensions(hilbertProblem(integrals, request, { ...plain, manifold }).graph);
    const bondDimension = Math.max(1, ...left.slice(0, -1), ...(manifold === "cisd" ? [] : right.slice(0, -1)));
    if (bondDimension > Math.max(SMALL_DIMENSION, options.bondDimension)) break;
    found.levels.push({ name: manifold, energy: await lowest({ ...plain, manifold, bondDimension }) });
  }
  const determinants = totalDeterminants(integrals.irreps.length, request.electrons, request.multiplicity);
  if (determinants > MOST_SOLVED) return found;
  const whole = hilbertProblem(integrals, request, { ...plain, form: options.form });
  const exact = (await fciSolver.solve(
    whole.integrals,
    whole.request,
    { tolerance: 1e-6 },
    quiet,
  )) as DeterminantStates;
  found.levels.push({ name: "fci", energy: exact.states[0].energy });
  if (determinants > MOST_DECOMPOSED) return found;
  const state = decompose(whole.graph, amplitudesOfCi(exact));
  const exactSpectra = spectraOf(state, whole.ordinary(state));
  return { ...found, ...(exactSpectra && { exactSpectra }) };
}
