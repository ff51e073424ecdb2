/**
 * The phases of spinors. In an atom, in a linear molecule, and in C2v or a larger group, some choice of them makes every integral
 * real (Saue and Jensen, J. Chem. Phys. 111, 6211, 1999).
 */
import type { ComplexMatrix } from "../../math/complex.ts";
import { tabulate } from "../../math/matrix.ts";
import { largestMagnitude } from "../../math/vector.ts";
import type { SpinorActiveHamiltonian } from "./no-pair.ts";

/** In hartree. An imaginary part below this changes an energy in second order. A smaller integral has no phase to trust. */
const [NEGLIGIBLE, TRUSTED] = [1e-5, 1e-4];

/** Multiplies element [j, k] by exp(i angleOf(j, k)). */
export function turnedElements(
  { re, im }: ComplexMatrix,
  angleOf: (row: number, column: number) => number,
): ComplexMatrix {
  const [cos, sin] = [Math.cos, Math.sin].map(
    (wave) => tabulate(re.rows, re.columns, (row, column) => wave(angleOf(row, column))).data,
  );
  return {
    re: { ...re, data: re.data.map((value, k) => value * cos[k] - im.data[k] * sin[k]) },
    im: { ...im, data: im.data.map((value, k) => value * cos[k] + re.data[k] * sin[k]) },
  };
}

/** The same operator, over spinors that are each multiplied by exp(i phase). */
export function withPhases(
  { constant, one, two }: SpinorActiveHamiltonian,
  phases: readonly number[],
): SpinorActiveHamiltonian {
  const ofPairs = phases.flatMap((first) => phases.map((second) => second - first));
  return {
    constant,
    one: turnedElements(one, (p, q) => phases[q] - phases[p]),
    two: turnedElements(two, (pq, rs) => ofPairs[pq] + ofPairs[rs]),
  };
}

/**
 * Phases that make the integrals real, if it finds any. Each comes from the largest integral whose other spinors have theirs.
 * Where no integral decides, the next of `free` takes any.
 */
export function realPhases(hamiltonian: SpinorActiveHamiltonian, free: readonly number[]): number[] | undefined {
  const { re, im } = hamiltonian.two;
  const n = free.length;
  const sizes = re.data.map((value, k) => Math.hypot(value, im.data[k]));
  const largest = [...sizes.keys()].filter((k) => sizes[k] > TRUSTED).sort((a, b) => sizes[b] - sizes[a]);
  const phases = free.map(() => NaN);
  const decides = (place: number): boolean => {
    let [known, unknown, times] = [Math.atan2(im.data[place], re.data[place]), -1, 0];
    for (let rest = place, index = 0; index < 4; index++, rest = Math.floor(rest / n)) {
      const [spinor, sign] = [rest % n, index % 2 === 0 ? 1 : -1];
      if (!Number.isNaN(phases[spinor])) known += sign * phases[spinor];
      else if (unknown >= 0 && unknown !== spinor) return false;
      else [unknown, times] = [spinor, times + sign];
    }
    if (times !== 0) phases[unknown] = -known / times;
    return times !== 0;
  };
  for (let count = 0; count < n; count++)
    if (!largest.some(decides)) phases[free.find((spinor) => Number.isNaN(phases[spinor]))!] = 0;
  const { one, two } = withPhases(hamiltonian, phases);
  return Math.max(largestMagnitude(one.im.data), largestMagnitude(two.im.data)) < NEGLIGIBLE ? phases : undefined;
}
