/** The diagonal of H0 (Chaudhuri, Finley and Freed 1997, section III). */
import { symmetricEigen } from "../../math/eigen.ts";
import { solveLinear } from "../../math/lu.ts";
import { combine, identity, multiply, pickColumns, stackRows, transpose } from "../../math/matrix.ts";
import { addScaled, dot, smallestIndices, sum } from "../../math/vector.ts";
import { blochSeries, levelsByOrder } from "./bloch.ts";
import type { Partitioning } from "./options.ts";
import { denseProduct, hamiltonianRows, type SeriesProblem } from "./problem.ts";

const OPTIMISED_FUNCTIONS = 20;
/** Two conditions cannot fix all the energies, so each is also drawn to its start with this weight. */
const RESTRAINT = 1e-3;
const DIFFERENCE_STEP = 1e-6;

/** The orbital energies of `mp`, or of `fd` for any other partitioning. */
export function orbitalEnergies({ orbitals, valence }: SeriesProblem, choice: Partitioning): number[] {
  const isForced = choice.partitioning !== "mp";
  const { ivo = isForced ? "energies" : "none", averaging = true } = choice;
  const energies = Array.from(orbitals.set.energies, (energy, p) =>
    ivo !== "none" && valence.includes(p) ? orbitals.improvedEnergies[p] : energy,
  );
  if (!isForced || !averaging) return energies;
  const mean = choice.meanEnergy ?? sum(valence.map((p) => energies[p])) / valence.length;
  return energies.map((energy, p) => (valence.includes(p) ? mean : energy));
}

/** Damped Gauss-Newton steps on |residuals|² + |RESTRAINT (x - start)|². */
async function fit(residuals: (x: Float64Array) => Promise<Float64Array>, start: Float64Array): Promise<Float64Array> {
  const evaluate = async (x: Float64Array): Promise<{ x: Float64Array; errors: Float64Array; value: number }> => {
    const [errors, moved] = [await residuals(x), addScaled(x.slice(), -1, start)];
    return { x, errors, value: dot(errors, errors) + RESTRAINT ** 2 * dot(moved, moved) };
  };
  let best = await evaluate(start);
  for (let iteration = 0, damping = 1e-3; iteration < 30 && Number.isFinite(best.value); iteration++) {
    const { x, errors, value } = best;
    const slopes: Float64Array[] = [];
    for (const k of x.keys()) {
      const shifted = await residuals(x.map((own, j) => (j === k ? own + DIFFERENCE_STEP : own)));
      slopes.push(shifted.map((error, row) => (error - errors[row]) / DIFFERENCE_STEP));
    }
    const gradient = x.map((own, k) => dot(slopes[k], errors) + RESTRAINT ** 2 * (own - start[k]));
    const normal = multiply(stackRows(slopes), transpose(stackRows(slopes)));
    for (; best.value === value && damping < 1e4; damping *= 4) {
      const damped = combine([1, normal], [RESTRAINT ** 2 + damping, identity(x.length)]);
      const trial = await evaluate(
        addScaled(x.slice(), -1, solveLinear(damped, transpose(stackRows([gradient]))).data),
      );
      if (trial.value < value) best = trial;
    }
    damping /= 40;
    if (best.value > (1 - 1e-4) * value) break;
  }
  return best.x;
}

/** Makes third and fourth order exact for the lowest state among the lowest functions (eq. 3.8), starting from FD's gaps. */
async function optimised(problem: SeriesProblem, forced: Float64Array): Promise<Float64Array> {
  const { model, barycentric } = problem;
  const inner = [...model].sort((p, q) => barycentric[p] - barycentric[q]);
  const chosen = [...new Set([...inner, ...smallestIndices(barycentric, OPTIMISED_FUNCTIONS)])];
  const [anchor, ...free] = chosen;
  const zeroth = barycentric.slice();
  if (free.length === 0) return zeroth;
  const matrix = pickColumns(await hamiltonianRows(problem, chosen), chosen);
  const small = { size: chosen.length, model: [...model.keys()], apply: denseProduct(matrix) };
  const [exact] = symmetricEigen(matrix).values;
  const residuals = async (energies: Float64Array): Promise<Float64Array> => {
    const levels = levelsByOrder((await blochSeries(small, Float64Array.of(zeroth[anchor], ...energies), 4)).terms);
    return Float64Array.from([3, 4], (order) => (levels[order]?.[0].re ?? Infinity) - exact);
  };
  const start = Float64Array.from(free, (index) => zeroth[anchor] + forced[index] - forced[anchor]);
  (await fit(residuals, start)).forEach((energy, k) => (zeroth[free[k]] = energy));
  return zeroth;
}

export async function zerothOrder(problem: SeriesProblem, choice: Partitioning): Promise<Float64Array> {
  if (choice.partitioning === "en") {
    const { epsteinNesbet = "barycentric" } = choice;
    if (epsteinNesbet === "determinant" && problem.size < problem.expansion.space.size)
      throw new Error("The determinant form needs a problem that was prepared for it.");
    return (epsteinNesbet === "barycentric" ? problem.barycentric : problem.diagonal).slice();
  }
  const sums = problem.sumOverOrbitals(orbitalEnergies(problem, choice));
  return choice.partitioning === "opt" ? optimised(problem, sums) : sums;
}
