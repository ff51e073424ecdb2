/**
 * The loop of a stochastic method. Sample n draws from stream n of the seed and from nothing else, so a run is the same
 * on any number of threads, and one that goes on from saved samples is the same as one that was never stopped.
 */
import type { Share } from "../compute/share.ts";
import { type SampledRun, SAMPLES_VERSION, type Task } from "../compute/task.ts";
import { seededRandom } from "./random.ts";
import { sum } from "./vector.ts";

export interface SamplingLimits {
  seed: number;
  targetError: number;
  maxSamples: number;
}

export interface SamplingPlan extends SamplingLimits {
  /** Names the estimate, with every setting but the limits that its samples depend on. */
  key: string;
  /** Before so many samples, an error bar is too uncertain to stop on. */
  leastSamples?: number;
  draw(random: () => number, number: number): Promise<number[]>;
  /** The energy to show from the samples so far, and the error that is to reach the target. */
  estimate(samples: readonly number[][]): { energy: number; error: number };
}

export const LEAST_SAMPLES = 20;
const LEAST_IN_A_PART = 8;
/** Samples that agree this well, relatively and absolutely, come from the same problem. */
const SAME = { relative: 1e-7, absolute: 1e-13 };

/** The mean of independent values and its standard error, which is zero for a single one. */
export function meanAndError(values: readonly number[]): { mean: number; error: number } {
  const count = values.length;
  const mean = sum(values) / count;
  const squares = sum(values.map((value) => (value - mean) ** 2));
  return { mean, error: count > 1 ? Math.sqrt(squares / (count * (count - 1))) : 0 };
}

/** A function of the means of independent samples, without its leading bias, and its standard error. */
export function jackknife(
  samples: readonly (readonly number[])[],
  estimate: (means: readonly number[]) => number,
): { mean: number; error: number } {
  const count = samples.length;
  const means = samples[0].map((_, k) => sum(samples.map((sample) => sample[k])) / count);
  const whole = estimate(means);
  if (count < 2) return { mean: whole, error: 0 };
  const without = (sample: readonly number[]): number[] =>
    means.map((mean, k) => mean + (mean - sample[k]) / (count - 1));
  return meanAndError(samples.map((sample) => whole + (count - 1) * (whole - estimate(without(sample)))));
}

function isSameSample(saved: readonly number[] | undefined, fresh: readonly number[]): boolean {
  const agrees = (value: number, index: number): boolean =>
    Math.abs(value - saved![index]) <= SAME.absolute + SAME.relative * Math.abs(value);
  return saved?.length === fresh.length && fresh.every(agrees);
}

/** A part's samples are every so many of the whole run's. It aims a little lower than its share needs, so that few are missing. */
function planOfPart(plan: SamplingPlan, { part, parts }: Share): SamplingPlan {
  const { seed, targetError, maxSamples, leastSamples = LEAST_SAMPLES } = plan;
  return {
    ...plan,
    targetError: 0.9 * targetError * Math.sqrt(parts),
    maxSamples: Math.max(2, Math.ceil(maxSamples / parts)),
    leastSamples: Math.max(LEAST_IN_A_PART, Math.ceil(leastSamples / parts)),
    draw: (_, own) => plan.draw(seededRandom(seed, part + parts * own), part + parts * own),
  };
}

/** The parts' runs of one key as one, in the order of the parts. A sample that none of them drew is left empty. */
export function interleaved(runs: readonly (SampledRun | undefined)[]): SampledRun {
  const length = runs.length * Math.max(...runs.map((run) => run?.samples.length ?? 0));
  const samples = Array.from(
    { length },
    (_, number) => runs[number % runs.length]?.samples[Math.floor(number / runs.length)] ?? [],
  );
  return { ...runs.find(Boolean)!, samples, estimates: [] };
}

/** Draws until the error reaches its target, or `maxSamples`, and reports the estimate as it goes. */
export async function sampleToTarget(
  whole: SamplingPlan,
  task: Task,
): Promise<{ samples: number[][]; converged: boolean }> {
  const plan = task.share ? planOfPart(whole, task.share) : whole;
  const { seed, targetError, maxSamples, leastSamples = LEAST_SAMPLES } = plan;
  const draw = (number: number): Promise<number[]> => plan.draw(seededRandom(seed, number), number);
  // The first sample is always drawn afresh: saved ones are used only if they begin with it.
  const samples = [await draw(0)];
  const run: SampledRun = { version: SAMPLES_VERSION, key: `${plan.key}, seed ${seed}`, samples, estimates: [] };
  const saved = task
    .earlierSamples(run.key)
    .filter((earlier) => isSameSample(earlier[0], samples[0]))
    .reduce((longest, earlier) => (earlier.length > longest.length ? earlier : longest), []);
  for (;;) {
    const { energy, error } = plan.estimate(samples);
    run.estimates.push([energy, error]);
    const converged = error <= targetError && samples.length >= Math.min(leastSamples, maxSamples);
    const isOver = converged || samples.length >= maxSamples;
    if (isOver || samples.length >= saved.length) task.keepSamples(run);
    if (samples.length > 1) await task.estimate({ samples: samples.length, energy, error, targetError });
    if (isOver) return { samples, converged };
    const next = saved[samples.length];
    const isWhole = Array.isArray(next) && next.length === samples[0].length && next.every(Number.isFinite);
    samples.push(isWhole ? next : await draw(samples.length));
  }
}
