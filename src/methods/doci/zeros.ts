/**
 * Finds the zeros of f(λ), the least ⟨(H - λ)²⟩, from few samples. Two facts do the work. No eigenvalue lies within √f of
 * λ, so each sample clears a stretch. And a minimiser without variance shows a zero at its own ⟨H⟩, wherever λ was. The
 * search clears the line from the bottom up, so it cannot pass over a state. H has unit variance over all paired states.
 */

export interface Sample {
  lambda: number;
  /** The lower bound on f(λ). */
  value: number;
  /** The minimiser's ⟨H⟩ and variance. */
  mean: number;
  variance: number;
}

/** An f below this is zero. */
const ZERO = 1e-8;
/** So is a variance below this. Degenerate levels stall the solver not far below it. */
const NO_VARIANCE = 3e-7;
/** Zeros closer than this are one. */
const SAME = 3e-4;
/** No second zero is looked for this close to one. */
const RESOLUTION = 5e-4;
/** The first step away from a zero. It is no round number, so that an evenly spaced spectrum does not look flat. */
const STEP = 0.0731;
/** The part of its distance to a zero that the next sample keeps. */
const APPROACH = 0.15;
const GOLDEN = 0.382;
const MOST_SAMPLES_PER_STATE = 20;

const isPositive = ({ value }: Sample): boolean => value > ZERO;
const reach = ({ value }: Sample): number => Math.sqrt(Math.max(0, value));

/** Where f would vanish if it were a parabola, from its slope 2 (λ - ⟨H⟩). On a plateau of ⟨H⟩, that is ⟨H⟩ itself. */
export function aim(sample: Sample): number {
  const { lambda, mean, variance } = sample;
  return isPositive(sample) ? mean + Math.max(0, variance) / (mean - lambda) : mean;
}

/** The share of f that is variance: 0 on a plateau of ⟨H⟩, which is the surest sign of an eigenvalue, and 1 at a zero. */
function blur({ lambda, mean, variance }: Sample): number {
  const least = Math.max(variance, 1e-3 * ZERO);
  return least / (least + (mean - lambda) ** 2);
}

/** For each zero that a sample has shown, ascending: the sample that places it best. */
function zerosOf<Found extends Sample>(samples: readonly Found[]): Found[] {
  const aiming = samples.filter((sample) => !isPositive(sample) || blur(sample) < 0.9);
  aiming.sort((left, right) => blur(left) - blur(right));
  const agree = (witness: Sample, other: Sample): boolean =>
    Math.abs(aim(other) - aim(witness)) < SAME + 2 * Math.sqrt(Math.abs(witness.variance) * blur(witness));
  const best = aiming
    .filter((sample) => !isPositive(sample) || sample.variance < NO_VARIANCE)
    .map((witness) => aiming.find((other) => agree(witness, other)) as Found);
  return [...new Set(best)].sort((left, right) => aim(left) - aim(right));
}

/** The stretch around a zero that no sample has cleared. An eigenvalue near the zero must lie in it. */
export function enclosure(samples: readonly Sample[], zero: number): [number, number] {
  const edges = (side: number): number[] =>
    samples
      .filter((sample) => isPositive(sample) && side * (sample.lambda - zero) > 0)
      .map((sample) => sample.lambda - side * reach(sample));
  return [Math.min(zero, Math.max(...edges(-1))), Math.max(zero, Math.min(...edges(1)))];
}

/** Three zeros or more with no positive sample between them. A true state has f > 0 on both sides. */
export function flatStretches(samples: readonly Sample[]): [number, number][] {
  const runs: number[][] = [];
  let last = -Infinity;
  for (const zero of zerosOf(samples).map(aim)) {
    const isApart = samples.some((sample) => isPositive(sample) && sample.lambda > last && sample.lambda < zero);
    if (isApart || runs.length === 0) runs.push([]);
    runs[runs.length - 1].push((last = zero));
  }
  return runs.filter((run) => run.length > 2).map((run) => [run[0], run[run.length - 1]]);
}

/** The next λ to try in the first stretch between two zeros that is not cleared, if that stretch starts below `limit`. */
function probeAbove(samples: readonly Sample[], from: number, to: number, limit: number): number | undefined {
  const inside = samples.filter(({ lambda }) => lambda > from && lambda < to);
  const isNew = (lambda: number): boolean => samples.every((old) => Math.abs(old.lambda - lambda) > SAME);
  const first = from + Math.min(STEP, GOLDEN * (to - from));
  if (!inside.some(isPositive) && isNew(first)) return first;
  // A sample here that is not positive belongs to a zero at either end, and asking again near it would tell no more.
  const radius = (sample: Sample): number => (isPositive(sample) ? reach(sample) : RESOLUTION);
  let [start, left]: [number, Sample?] = [from + RESOLUTION];
  let right: Sample | undefined;
  for (const sample of inside.sort((a, b) => a.lambda - radius(a) - b.lambda + radius(b))) {
    if (sample.lambda - radius(sample) > start) right ??= sample;
    else if (sample.lambda + radius(sample) > start) [start, left] = [sample.lambda + radius(sample), sample];
  }
  const end = Math.min(right ? right.lambda - radius(right) : to, to - RESOLUTION);
  if (end <= start || start > limit + RESOLUTION) return undefined;
  // Stopping short of a zero keeps the program well posed, and is likely to land on the plateau of ⟨H⟩ around it.
  const aims = [left, right].flatMap((side) =>
    side && aim(side) > start - SAME && aim(side) < end + SAME
      ? [aim(side) + APPROACH * (side.lambda - aim(side))]
      : [],
  );
  return aims.find(isNew) ?? Math.min(start + GOLDEN * (end - start), start + Math.max(STEP, left ? reach(left) : 0));
}

/** The lowest `count` isolated zeros, or as many as lie below a flat stretch. Every eigenvalue lies from `bottom` to `top`. */
export async function findZeros<Found extends Sample>(
  sample: (lambda: number) => Promise<Found>,
  [bottom, top]: [number, number],
  count: number,
): Promise<{ zeros: Found[]; samples: Found[] }> {
  const samples: Found[] = [];
  for (;;) {
    const flatFrom = flatStretches(samples)[0]?.[0] ?? Infinity;
    const all = zerosOf(samples);
    const zeros = all.filter((zero) => aim(zero) < flatFrom).slice(0, count);
    const edges = [bottom - 2 * STEP, ...zeros.map(aim)];
    const probes = edges.map((from, index) =>
      probeAbove(samples, from, all[index] ? aim(all[index]) : Infinity, index === count ? from : top),
    );
    const open = probes.findIndex((lambda) => lambda !== undefined);
    if (open < 0) return { zeros, samples };
    if (samples.length > MOST_SAMPLES_PER_STATE * count)
      return { zeros: zeros.slice(0, Math.max(0, open - 1)), samples };
    samples.push(await sample(probes[open] as number));
  }
}
