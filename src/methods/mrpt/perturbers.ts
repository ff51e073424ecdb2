/** Finds the functions that endanger a second-order energy, and proposes the cure. */
import type { Excitation, Intruder, Perturber } from "./result.ts";

const REPORTED = 5;
/** Below this a coupling may be only the noise of the integrals or of the reference. */
const LEAST_COUPLING = 2e-5;
/** A function intrudes if its denominator is below this and its unshifted amplitude is above `LARGE_AMPLITUDE`. */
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

const danger = ({ coupling, denominator }: Perturber): number =>
  denominator < SMALL_DENOMINATOR ? coupling / Math.abs(denominator) : 0;

/** The few functions of the smallest denominators, and the one nearest to intruding. */
export function closestPerturbers({ source, denominators, amplitudes, describe }: Spectrum): Perturber[] {
  let closest: number[] = [];
  let [limit, worst, worstDanger] = [Infinity, -1, 0];
  for (let k = 0; k < source.length; k++) {
    const gap = Math.abs(denominators[k]);
    if (Math.abs(source[k]) < LEAST_COUPLING) continue;
    if (denominators[k] < SMALL_DENOMINATOR && Math.abs(source[k]) / gap > worstDanger)
      [worst, worstDanger] = [k, Math.abs(source[k]) / gap];
    if (gap >= limit) continue;
    closest = [...closest, k].sort((p, q) => Math.abs(denominators[p]) - Math.abs(denominators[q])).slice(0, REPORTED);
    if (closest.length === REPORTED) limit = Math.abs(denominators[closest[REPORTED - 1]]);
  }
  return [...new Set(worst < 0 ? closest : [...closest, worst])].map((k) => ({
    ...describe(k),
    denominator: denominators[k],
    coupling: Math.abs(source[k]),
    amplitude: Math.abs(amplitudes[k]),
  }));
}

/** Merges the findings of several classes. `active` tells the active orbitals by their numbers. */
export function judgePerturbers(
  found: readonly Perturber[],
  isActive: (orbital: number) => boolean,
): { perturbers: Perturber[]; intruder?: Intruder } {
  const perturbers = found.toSorted((p, q) => Math.abs(p.denominator) - Math.abs(q.denominator)).slice(0, REPORTED);
  const [worst] = found.toSorted((p, q) => danger(q) - danger(p));
  if (!worst || danger(worst) < LARGE_AMPLITUDE) return { perturbers };
  // An imaginary shift ε keeps an amplitude below coupling / 2ε.
  const imaginaryShift = Math.min(0.3, Math.max(0.1, Math.ceil((20 * worst.coupling) / LARGE_AMPLITUDE) / 20));
  const outer = [...worst.to, ...worst.from].find((orbital) => !isActive(orbital));
  const intruder = { ...worst, isDamped: worst.amplitude < LARGE_AMPLITUDE, imaginaryShift };
  return { perturbers, intruder: worst.coupling > STRONG_COUPLING ? { ...intruder, activate: outer } : intruder };
}

/** "4, 5 → 6, 9". Active orbitals that have no number are written "active". */
export function excitationText({ from, to }: Excitation): string {
  const length = Math.max(from.length, to.length);
  const side = (orbitals: number[]): string =>
    [...orbitals, ...new Array<string>(length - orbitals.length).fill("active")].join(", ");
  return `${side(from)} → ${side(to)}`;
}

/** A sentence that names an intruder, and one on what to do. Only CASPT2 has shifts. */
export function intruderText(intruder: Intruder, hasShifts: boolean): string {
  const { denominator, coupling, isDamped, imaginaryShift, activate } = intruder;
  const finding = `the excitation ${excitationText(intruder)} has a denominator of ${denominator.toFixed(4)} Eh and a coupling of ${coupling.toFixed(4)} Eh.`;
  if (isDamped) return `${finding} The shift keeps it harmless.`;
  const enlarge = `add orbital ${activate ?? [...intruder.to, ...intruder.from].join(" or ")} to the active space`;
  if (!hasShifts) return `${finding} The active space is too small for this state: ${enlarge}.`;
  const shift = `"imaginaryShift": ${imaginaryShift}`;
  return activate
    ? `${finding} It is a strong one, so ${enlarge}; ${shift} only hides it.`
    : `${finding} Set ${shift}, or use NEVPT2.`;
}
