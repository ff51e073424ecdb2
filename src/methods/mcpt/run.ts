import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { binomial } from "../../math/combinatorics.ts";
import { pick } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { ionisationLevels, levelDifferences } from "./denominators.ts";
import { diagonalise, rotateOnto } from "./diagonalisers.ts";
import type { McptOptions, ReferenceOptions, UptOptions } from "./index.ts";
import { mcptEnergies } from "./mcpt.ts";
import { expand, type Expansion, solveReference } from "./reference.ts";
import { energyAtAngle, optimalAngle, unitaryRotation } from "./unitary.ts";

/** In hartree. */
const SMALL_DENOMINATOR = 0.05;

interface Correction {
  referenceEnergy: number;
  energy: number;
  terms?: Record<string, number>;
  converged?: boolean;
}

/** The reference's orbitals and properties, with the corrected energy. */
async function correct(
  calculation: Calculation,
  name: string,
  options: ReferenceOptions,
  work: (reference: MethodOutput, task: Task) => Promise<Correction>,
): Promise<MethodOutput> {
  const output = await solveReference(calculation, options);
  const {
    energy,
    referenceEnergy,
    terms,
    converged = true,
  } = await calculation.step(name, [calculation.settings, options], (task) => work(output, task));
  return {
    ...output,
    converged: output.converged && converged,
    states: [{ ...output.states[0], energy }],
    referenceEnergy,
    terms,
  };
}

/** Nothing for Epstein and Nesbet's, which depend on the variant. */
export function denominatorsOf(
  { hamiltonian, list, terms, levels, problem }: Expansion,
  kind: McptOptions["denominators"],
): Float64Array | undefined {
  if (kind === "en") return undefined;
  const pivots = kind === "averaged-ipea" ? terms : [terms[problem.pivot]];
  return levelDifferences(
    list,
    kind === "fock" ? (_, orbital): number => levels[orbital] : ionisationLevels(hamiltonian, terms),
    pivots,
  );
}

export function runMcpt(calculation: Calculation, options: McptOptions): Promise<MethodOutput> {
  return correct(calculation, "MCPT", options, async (reference, task) => {
    const expansion = await expand(calculation, reference, options, task);
    const order = options.order as 2 | 3;
    const found = mcptEnergies(
      expansion.problem,
      options.variant,
      order,
      denominatorsOf(expansion, options.denominators),
    );
    const { referenceEnergy, zerothOrder, secondOrder, thirdOrder, smallestDenominator: smallest } = found;
    const energy = zerothOrder + secondOrder + thirdOrder;
    if (smallest && !(Math.abs(smallest.value) > SMALL_DENOMINATOR && Number.isFinite(energy))) {
      const message = `The determinant ${expansion.nameOf(smallest.index)} has a denominator of only ${smallest.value.toExponential(1)} Eh`;
      if (!Number.isFinite(energy))
        throw new ResolventError(`${message}, and the correction diverges. Try other denominators, or upt.`);
      task.note(`${message}, so the correction is unreliable. Try other denominators, a larger reference, or upt.`);
    }
    const shift = options.variant === "unprojected" && { zerothOrderShift: zerothOrder - referenceEnergy };
    return { referenceEnergy, energy, terms: { ...shift, secondOrder, ...(order > 2 && { thirdOrder }) } };
  });
}

async function iterate(
  { hamiltonian, list, problem: { pivot, reference } }: Expansion,
  options: UptOptions,
  task: Task,
): Promise<Correction> {
  const { tolerance, maxIterations } = options;
  const order = [pivot, ...range(0, list.size).filter((index) => index !== pivot)];
  const matrix = pick(list.dense(hamiltonian), order);
  rotateOnto(
    matrix,
    Float64Array.from(order, (index) => Math.sign(reference[pivot]) * reference[index]),
  );
  const steps = diagonalise(matrix, { scheme: options.angle, commutatorCorrection: options.commutatorCorrection });
  for (let iteration = 1; ; iteration++) {
    const { energy, residual } = steps.next().value;
    await task.iteration({ iteration, energy, residual, tolerance });
    if (residual < tolerance || iteration >= maxIterations)
      return { referenceEnergy: matrix.data[0], energy, converged: residual < tolerance };
  }
}

export function runUpt(calculation: Calculation, options: UptOptions): Promise<MethodOutput> {
  return correct(calculation, "UPT", options, async (reference, task) => {
    const expansion = await expand(calculation, reference, options, task, options.iterate);
    if (options.iterate) return iterate(expansion, options, task);
    // The correction counts every determinant, whatever its symmetry, as the thesis does.
    const determinants = expansion.terms[0].occupation.reduce(
      (count, { length }) => count * binomial(expansion.levels.length, length),
      1,
    );
    const { plane, angle, largest } = unitaryRotation(
      expansion.problem,
      options.commutatorCorrection ? determinants - 1 : 0,
    );
    if (Math.abs(largest.angle) > Math.PI / 4) {
      task.note(
        `The determinant ${expansion.nameOf(largest.index)} lies below the reference, so its angle is large however weakly it couples, and a curve may jump here.`,
      );
    }
    return {
      referenceEnergy: plane.reference,
      energy: energyAtAngle(plane, options.angle === "plain" ? angle : optimalAngle(plane)),
    };
  });
}
