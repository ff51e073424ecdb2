/**
 * The boundary-point method (Povh, Rendl and Wiegele, Computing 78, 277, 2006; Mazziotti, Phys. Rev. Lett. 106, 083001, 2011).
 * S and -Z are the positive and negative parts of one matrix V, so both are semidefinite and their product is zero
 * throughout, while the linear equations hold only in the limit. An iteration costs one diagonalisation of the blocks.
 *
 * The method has a penalty parameter, which here is a scale for each row of the blocks. After each round the scales are set so
 * that S and Z would have moved equally far in every row. With one parameter for all, the rows of nearly full or empty
 * orbitals take tens of thousands of iterations.
 */
import type { Task } from "../../compute/task.ts";
import { conjugateGradient } from "../krylov.ts";
import { addScaled, dot, largestMagnitude, norm, sum } from "../vector.ts";
import { reachOf } from "./blocks.ts";
import { Operator } from "./operator.ts";
import { Preconditioner } from "./preconditioner.ts";
import type { Affine } from "./problem.ts";
import { forEachElement, type Program, rowWeights } from "./program.ts";
import { errorOf, proofOf, report, type Solution, type SolverOptions, type Status } from "./solution.ts";

const ROUND = 100;
const REPORT_EVERY = 25;
/** Rounds without progress that make a stall. */
const PATIENCE = 100;
const OVERRELAXATION = 1.6;
/** Every row is taken to have moved by at least this part of the mean. */
const LEAST_MOVEMENT = 0.1;
/** The scales lean towards this ratio of the dual error to the primal. */
const ERROR_RATIO = 10;

/** The program with the rows and columns of its blocks multiplied by `scales`. */
function scaled(program: Program, scales: Float64Array): Program {
  const { starts } = program.elements;
  const [constants, values] = [program.constants.slice(), Float64Array.from(program.elements.values)];
  forEachElement(program, (element, _block, row, column, first) => {
    const factor = scales[first + row] * scales[first + column];
    constants[element] *= factor;
    for (let k = starts[element]; k < starts[element + 1]; k++) values[k] *= factor;
  });
  return { ...program, constants, elements: { ...program.elements, values } };
}

/** One iteration, in the operator's scales. R is C + A z - S. */
async function iterate(
  operator: Operator,
  preconditioner: Preconditioner,
  c: Float64Array,
  variables: Float64Array,
  [s, z, residual, work]: Float64Array[],
): Promise<void> {
  const { blocks } = operator;
  // The variables minimise c·z - Z·R + R·R / 2.
  blocks.add(blocks.add(operator.evaluate(work, variables), -1, s), -1, z);
  const right = addScaled(operator.adjoint(work), 1, c);
  const apply = async (step: Float64Array, image: Float64Array): Promise<void> => image.set(operator.normal(step));
  const { solution } = await conjugateGradient(
    { right, apply, precondition: preconditioner.apply },
    { tolerance: 0.01 * norm(right) },
  );
  addScaled(variables, -1, solution);
  blocks.add(operator.evaluate(residual, variables), -1, s);

  // Z becomes -V for a moment, and then S - V.
  blocks.add(blocks.add(z, -1, s), -OVERRELAXATION, residual);
  work.set(z);
  const roots = blocks.diagonalise(work).map((value) => Math.sqrt(Math.max(0, -value)));
  blocks.add(z, 1, blocks.gram(s, blocks.scale(work, roots)));
}

/** `options.start` may be this method's solution for a nearby objective. */
export async function boundaryPoint(
  program: Program,
  objective: Affine,
  options: SolverOptions,
  task: Task,
): Promise<Solution> {
  const { tolerance, mostIterations = 100000 } = options;
  using plain = new Operator(program);
  const { blocks, constant } = plain;
  const { offset, c } = plain.reduce(objective);
  const matrices = Array.from({ length: 6 }, () => blocks.zeros());
  const [s, z, , work, lastS, lastZ] = matrices;
  const rowScaled = (matrix: Float64Array, factors: Float64Array): Float64Array =>
    blocks.scale(matrix, factors, factors);
  const movement = (now: Float64Array, before: Float64Array, factors: Float64Array): Float64Array => {
    const squares = new Float64Array(blocks.order);
    for (let k = 0; k < blocks.size; k++) squares[blocks.rows[k]] += (now[k] - before[k]) ** 2;
    const lengths = squares.map((square, row) => Math.sqrt(square) * factors[row] ** 2);
    const least = (LEAST_MOVEMENT * sum(lengths)) / blocks.order + 1e-14;
    return lengths.map((length) => length + least);
  };

  const start = options.start?.state;
  const penalty = (norm(c) || 1) / (norm(constant) || 1);
  const variables = start?.variables.slice() ?? new Float64Array(program.free);
  let scales = start?.scales ?? rowWeights(program).map((weight) => (penalty * weight) ** 0.25);
  s.set(constant);
  rowScaled(s, scales);
  if (start) [s, z].forEach((matrix, side) => matrix.set(start.matrices[side]));
  for (let iterations = 0, lean = 1, least = Infinity, idle = 0; ; idle++) {
    using operator = new Operator(scaled(program, scales));
    using preconditioner = new Preconditioner(operator.program, new Float64Array(blocks.order).fill(1));
    const inverse = scales.map((scale) => 1 / scale);
    lastS.set(s);
    lastZ.set(z);
    let imbalance = 1;
    do {
      await iterate(operator, preconditioner, c, variables, matrices);
      await task.checkpoint();
      if (++iterations % REPORT_EVERY !== 0 && iterations < mostIterations) continue;
      const image = operator.adjoint(z);
      const primalError = largestMagnitude(rowScaled(blocks.add(operator.evaluate(work, variables), -1, s), inverse));
      const dualError = largestMagnitude(addScaled(c.slice(), -1, image));
      const [primal, dual] = [dot(c, variables), -blocks.dot(operator.constant, z)];
      const now = {
        primal: offset + primal,
        dual: offset + dual,
        infeasibility: Math.max(primalError, dualError),
        iterations,
      };
      await report(task, iterations, now, tolerance);
      imbalance = (ERROR_RATIO * primalError) / dualError || 1;
      if (errorOf(now) < 0.9 * least) [least, idle] = [errorOf(now), 0];
      const violation = 1 / reachOf(blocks.eigenvalues(plain.evaluate(work, variables)));
      let status: Status | undefined = proofOf(plain, c, { primal, dual, image, violation, tolerance });
      if (errorOf(now) <= tolerance) status ??= "optimal";
      if (idle > PATIENCE || Number.isNaN(errorOf(now))) status ??= "stalled";
      if (iterations >= mostIterations) status ??= "unfinished";
      if (status)
        return {
          ...now,
          status,
          x: plain.point(variables),
          state: { variables, scales, matrices: [s.slice(), z.slice()] },
        };
    } while (iterations % ROUND !== 0);

    lean = Math.min(1, lean * Math.max(0.25, Math.min(4, imbalance ** 0.25)));
    const [primalMoves, dualMoves] = [movement(s, lastS, inverse), movement(z, lastZ, scales)];
    const change = scales.map((scale, row) => Math.sqrt(((lean * dualMoves[row]) / primalMoves[row]) ** 0.25 / scale));
    scales = scales.map((scale, row) => scale * change[row]);
    rowScaled(s, change);
    rowScaled(
      z,
      change.map((factor) => 1 / factor),
    );
  }
}
