/** The second-order energies of selected states: a part that is summed, and a part that is sampled. */
import { Arena } from "../../compute/cpu/arena.ts";
import type { Task } from "../../compute/task.ts";
import type { Expansion } from "../../manybody/selected/determinants.ts";
import { SortedIntegrals } from "../../manybody/selected/integrals.ts";
import { Perturbers, type SecondOrder, type SecondOrderSettings } from "../../manybody/selected/perturbers.ts";
import type { SelectedStates } from "../../manybody/selected/states.ts";
import { DeterminantTable } from "../../manybody/selected/table.ts";
import { meanAndError, sampleToTarget } from "../../math/sampling.ts";
import { type SelectedOptions, type ShciOptions, summedAbove } from "./options.ts";

/** Spaces of any irreps, with their Hamiltonian. Their states are numbered through the expansions in turn. */
export type Spaces = Pick<SelectedStates, "hamiltonian" | "counts" | "expansions">;

export interface Corrections {
  values: number[];
  /** Absent if nothing was sampled. */
  sampled?: { errors: number[]; summed: number[]; samples: number; converged: boolean };
}

async function withPerturbers<Value>(
  { hamiltonian, counts, expansions }: Spaces,
  work: (all: Perturbers[]) => Promise<Value>,
): Promise<Value> {
  using arena = new Arena();
  const integrals = new SortedIntegrals(arena, hamiltonian, counts);
  const open = async (all: Perturbers[], rest: readonly Expansion[]): Promise<Value> => {
    if (rest.length === 0) return await work(all);
    using table = new DeterminantTable(rest[0].determinants);
    using perturbers = new Perturbers(integrals, table, rest[0]);
    return await open([...all, perturbers], rest.slice(1));
  };
  return await open([], expansions);
}

/** One outcome for each expansion. */
export function sumSecondOrder(spaces: Spaces, settings: SecondOrderSettings, task: Task): Promise<SecondOrder[]> {
  return withPerturbers(spaces, async (all) => {
    const outcomes = [];
    for (const perturbers of all) outcomes.push(await perturbers.secondOrder(settings, task));
    return outcomes;
  });
}

export function isSampled(options: SelectedOptions): options is ShciOptions {
  return options.name === "shci" && options.perturbation !== "none" && summedAbove(options) > options.epsilon2;
}

/** Each state's summed correction, or zero if the options sum nothing. */
export function summedCorrections(
  { expansions }: Spaces,
  options: SelectedOptions,
  outcomes?: SecondOrder[],
): number[] {
  const partition = options.name === "cipsi" ? options.partition : "en";
  return (
    outcomes?.flatMap(({ states }) => states.map((own) => own[partition])) ??
    expansions.flatMap(({ energies }) => energies.map(() => 0))
  );
}

/** Samples until every state's error reaches the target. Progress shows the energy of state `shown`, plus `offset`. */
export function addSamples(
  spaces: Spaces,
  options: ShciOptions,
  summed: number[],
  shown: { state: number; offset: number },
  task: Task,
): Promise<Corrections> {
  const { draws, epsilon2, seed, targetError, maxSamples } = options;
  const settings = { draws, threshold: epsilon2, looseThreshold: summedAbove(options) };
  const sizes = spaces.expansions.map(({ determinants }) => determinants.size).join(" + ");
  const statistics = (samples: readonly number[][]): { mean: number; error: number }[] =>
    summed.map((_, state) => meanAndError(samples.map((sample) => sample[state])));
  return withPerturbers(spaces, async (all) => {
    const samplers = all.map((perturbers) => perturbers.sampler(settings, task));
    const { samples, converged } = await sampleToTarget(
      {
        key: `SHCI, ${sizes} determinants, ${draws} draws, terms from ${epsilon2} to ${settings.looseThreshold}`,
        seed,
        targetError,
        maxSamples,
        async draw(random) {
          const values = [];
          for (const sampler of samplers) values.push(...(await sampler(random)));
          return values;
        },
        estimate(soFar) {
          const own = statistics(soFar);
          return {
            energy: shown.offset + summed[shown.state] + own[shown.state].mean,
            error: Math.max(...own.map(({ error }) => error)),
          };
        },
      },
      task,
    );
    const final = statistics(samples);
    return {
      values: final.map(({ mean }, state) => summed[state] + mean),
      sampled: { errors: final.map(({ error }) => error), summed, samples: samples.length, converged },
    };
  });
}
