/**
 * Pipek-Mezey orbitals (J. Chem. Phys. 90, 4916, 1989), which keep σ and π apart. They maximise the summed squares of
 * each orbital's atomic populations, here Löwdin's, which unlike Mulliken's stay bounded in large bases.
 */
import type { Task } from "../compute/task.ts";
import { identity, type Matrix, multiply, transpose } from "../math/matrix.ts";
import { seededRandom } from "../math/random.ts";
import { range } from "../math/vector.ts";
import type { Basis } from "./basis/basis.ts";
import { functionOwners, overlapRoot } from "./populations.ts";

const MOST_SWEEPS = 200;
/** A sweep that gains less than this for each orbital is the last. */
const LEAST_GAIN = 1e-10;

function rotateRows({ data, columns }: Matrix, i: number, j: number, angle: number): void {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  for (let first = i * columns, second = j * columns; first < (i + 1) * columns; first++, second++) {
    const x = data[first];
    data[first] = c * x + s * data[second];
    data[second] = c * data[second] - s * x;
  }
}

/** The rotation, within each range of orbitals, that localises them. */
export async function pipekMezey(
  basis: Basis,
  overlap: Matrix,
  coefficients: Matrix,
  ranges: readonly (readonly [number, number])[],
  task: Task,
): Promise<Matrix> {
  const owners = functionOwners(basis);
  const atomEnds = range(1, owners.length + 1).filter((f) => owners[f]?.atom !== owners[f - 1].atom);
  const rows = transpose(multiply(overlapRoot(overlap), coefficients));
  const mixing = identity(coefficients.columns);
  const { data, columns } = rows;
  const random = seededRandom(1);

  /** Turns a pair by its best angle, and returns the gain. */
  const improve = (i: number, j: number, isFirstSweep: boolean): number => {
    let [a, b, f] = [0, 0, 0];
    for (const end of atomEnds) {
      let shared = 0;
      let difference = 0;
      for (; f < end; f++) {
        const x = data[i * columns + f];
        const y = data[j * columns + f];
        shared += x * y;
        difference += x * x - y * y;
      }
      a += shared * shared - 0.25 * difference * difference;
      b += shared * difference;
    }
    const gain = a + Math.hypot(a, b);
    if (gain < 1e-12) return 0;
    // Symmetric orbitals start on saddles, where rounding would pick the way down; a seeded nudge picks it instead.
    const angle = Math.atan2(b + (isFirstSweep ? 1e-2 * gain * (random() - 0.5) : 0), -a) / 4;
    rotateRows(rows, i, j, angle);
    rotateRows(mixing, i, j, angle);
    return gain;
  };

  for (const [start, end] of ranges) {
    for (let sweep = 0, gain = Infinity; sweep < MOST_SWEEPS && gain > LEAST_GAIN * (end - start); sweep++) {
      gain = 0;
      for (let i = start; i < end; i++) for (let j = start; j < i; j++) gain += improve(i, j, sweep === 0);
      await task.checkpoint();
    }
  }
  return transpose(mixing);
}
