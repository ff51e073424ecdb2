/** Finds the functions that endanger a second-order energy, and proposes the cure. */
import type { Excitation, Intruder, Perturber } from "./result.ts";

const REPORTED = 5;
/** Below this a coupling may be only the noise of the integrals or of the reference. */
const LEAST_COUPLING = 2e-5;
/** A function intrudes if its denominator is below this and its amplitude is above `LARGE_AMPLITUDE`. */
const SMALL_DENOMINATOR = 0.25;
const LARGE_AMPLITUDE = 0.1;
/** With a stronger coupling, no usual shift keeps the amplitude small. */
const STRONG_COUPLING = 0.04;

export interface Spectrum {
  source: ArrayLike<number>;
  denominators: ArrayLike<number>;
  amplitudes: ArrayLike<number>;
  describe(index: number): Excitation;
}

/** The few functions of the smallest denominators, and among the small ones those of the largest amplitude and coupling / denominator. */
export function closestPerturbers({ source, denominators, amplitudes, describe }: Spectrum): Perturber[] {
  const ranked = (indices: number[], size: (k: number) => number, count: number): number[] =>
    indices.toSorted((p, q) => size(q) - size(p)).slice(0, count);
  const nearness = (k: number): number => -Math.abs(denominators[k]);
  let [closest, limit]: [number[], number] = [[], -Infinity];
  const small: number[] = [];
  for (let k = 0; k < source.length; k++) {
    if (Math.abs(source[k]) < LEAST_COUPLING && Math.abs(amplitudes[k]) < LARGE_AMPLITUDE) continue;
    if (denominators[k] < SMALL_DENOMINATOR) small.push(k);
    if (nearness(k) <= limit) continue;
    closest = ranked([...closest, k], nearness, REPORTED);
    if (closest.length === REPORTED) limit = nearness(closest[REPORTED - 1]);
  }
  const largest = [
    ...ranked(small, (k) => Math.abs(amplitudes[k]), 1),
    ...ranked(small, (k) => Math.abs(source[k] / denominators[k]), 1),
  ];
  return [...new Set([...closest, ...largest])].map((k) => ({
    ...describe(k),
    denominator: denominators[k],
    coupling: Math.abs(source[k]),
    amplitude: Math.abs(amplitudes[k]),
  }));
}

/**
 * The coupling between classes moves a pole away from where its denominator vanishes, so the amplitude decides. Under a
 * shift, coupling / denominator tells what the amplitude would have been. `isActive` tells orbitals by their numbers.
 */
export function judgePerturbers(
  found: readonly Perturber[],
  isShifted: boolean,
  isActive: (orbital: number) => boolean,
): { perturbers: Perturber[]; intruder?: Intruder } {
  const perturbers = found.toSorted((p, q) => Math.abs(p.denominator) - Math.abs(q.denominator)).slice(0, REPORTED);
  const worstBy = (size: (own: Perturber) => number): Perturber | undefined =>
    found
      .filter((own) => own.denominator < SMALL_DENOMINATOR && size(own) >= LARGE_AMPLITUDE)
      .sort((p, q) => size(q) - size(p))[0];
  const worst =
    worstBy(({ amplitude }) => amplitude) ??
    worstBy(({ coupling, denominator }) => (isShifted ? coupling / Math.abs(denominator) : 0));
  if (!worst) return { perturbers };
  // An imaginary shift ε keeps an amplitude below coupling / 2ε.
  const imaginaryShift = Math.min(0.3, Math.max(0.1, Math.ceil((20 * worst.coupling) / LARGE_AMPLITUDE) / 20));
  const outer = [...worst.to, ...worst.from].find((orbital) => !isActive(orbital));
  const intruder = { ...worst, isDamped: worst.amplitude < LARGE_AMPLITUDE, imaginaryShift };
  return { perturbers, intruder: worst.coupling > STRONG_COUPLING ? { ...intruder, activate: outer } : intruder };
}
