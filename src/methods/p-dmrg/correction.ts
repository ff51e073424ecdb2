/** The second order of one zeroth-order state, by either route. */
import type { Task } from "../../compute/task.ts";
import { bondDimensions } from "../../manybody/networks/mps.ts";
import { minimiseSecondOrder } from "./deterministic.ts";
import { firstOrderDimensionOf, type PerturbativeOptions } from "./options.ts";
import { partition, type Reference, shiftedHamiltonian } from "./partitioning.ts";
import { type Compressed, compressPerturbation, growthTo } from "./perturbation.ts";
import type { Correction, PerturbativeDmrgResult } from "./result.ts";
import { sampleSecondOrder } from "./stochastic.ts";

/** A state whose variance is below this, in Eh², is an eigenstate but for rounding. */
const NO_VARIANCE = 1e-14;

export function partitioningOf({
  partitioning,
  secondOrder,
}: PerturbativeOptions): PerturbativeDmrgResult["partitioning"] {
  if (partitioning !== "auto") return partitioning;
  return secondOrder === "stochastic" ? "epstein-nesbet" : "spin-free";
}

/** Runs a stage, or takes its value from an earlier job. `inputs` are the options that it depends on. */
export type Step = <Value>(name: string, inputs: unknown, work: (task: Task) => Promise<Value>) => Promise<Value>;

export async function correct(
  given: Reference,
  options: PerturbativeOptions,
  step: Step,
  task: Task,
): Promise<Correction> {
  const [partitioning, { lambda, secondOrder }] = [partitioningOf(options), options];
  const parts = await partition(given, { partitioning, lambda }, task);
  const { diagonalEnergy, zerothEnergy } = parts;
  const bondDimension = Math.max(1, ...bondDimensions(given.state));
  const common = { bondDimension, dmrgEnergy: given.energy, diagonalEnergy, zerothEnergy };
  const [isSampled, dimensions] = [secondOrder === "stochastic", growthTo(firstOrderDimensionOf(options))];
  // Φ keeps the total spin whatever H0 does. As a mere guess it need not grow.
  const [compressed, growth] = isSampled ? [given, dimensions] : [parts.reference, dimensions.slice(0, 1)];
  const source = shiftedHamiltonian(compressed);
  const perturbation: Compressed = await step(
    "Compressing H Ψ0",
    [given.energy, compressed.chain.spin, growth],
    (stage) => compressPerturbation(source, compressed.state, growth, stage.forExactWork()),
  );
  if (perturbation.steps.at(-1)!.squaredNorm < NO_VARIANCE)
    return { ...common, secondOrder: { value: 0, ...(isSampled && { error: 0 }) }, converged: true };
  const minimisation = { source, guess: perturbation.state, dimensions, states: options.firstOrderStates };
  const found = isSampled
    ? await task.stage("Sampling", (stage) => sampleSecondOrder(parts, perturbation, options, stage))
    : await task.stage("First order", (stage) => minimiseSecondOrder(parts, minimisation, stage.forExactWork()));
  return { ...common, ...found };
}
