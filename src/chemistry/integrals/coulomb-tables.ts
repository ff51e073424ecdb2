/** The constant tables of the Coulomb kernel, in the layouts that hermite-coulomb.as.ts describes. */
import type { Arena } from "../../compute/cpu/arena.ts";
import { range } from "../../math/vector.ts";
import { monomials } from "../basis/angular.ts";
import { hermiteIndex } from "./hermite.ts";

const ROW_BYTES = 256;
const BOYS_COLUMNS = 32;
const BOYS_STEPS_PER_UNIT = 16;
/** Four h functions and one derivative on each side reach degree 22, and the Taylor series looks six orders higher. */
const BOYS_ORDERS = 29;
const BOYS_ROWS = BOYS_STEPS_PER_UNIT * (36 + 4 * 22) + 1;

let boysTable: Float64Array | undefined;

/** The highest order comes from its series of positive terms, and the rest by the stable downward recurrence. */
function tabulateBoys(): Float64Array {
  const table = new Float64Array(BOYS_ROWS * BOYS_COLUMNS);
  for (let row = 0; row < BOYS_ROWS; row++) {
    const t = row / BOYS_STEPS_PER_UNIT;
    const exponential = (table[row * BOYS_COLUMNS] = Math.exp(-t));
    let value = 0;
    for (let odd = 2 * BOYS_ORDERS + 1, term = exponential / odd; term > 1e-17 * value; term *= (2 * t) / (odd += 2)) {
      value += term;
    }
    for (let n = BOYS_ORDERS - 1; n >= 0; n--) {
      table[row * BOYS_COLUMNS + 1 + n] = value = (2 * t * value + exponential) / (2 * n + 1);
    }
    table[(row + 1) * BOYS_COLUMNS - 1] = 1 / (2 * row + 1);
  }
  return table;
}

/** The interaction: 1/r, or the -r/2 of the Breit operator, which acts only between distributions of no net charge. */
export type Kernel = "coulomb" | "linear";

/** Copies the tables for groups up to the given degree into the arena, and returns the address of their directory. */
export function coulombTables(arena: Arena, degree: number, kernel: Kernel = "coulomb"): number {
  const steps = range(0, 2 * degree + 1)
    .flatMap(monomials)
    .flatMap((t) => {
      // A power of 1 has no second term, which saves work.
      const axis = t.includes(1) ? t.indexOf(1) : t.findIndex((power) => power > 0);
      if (axis < 0) return [0, 0, 0, 0];
      const lowered = (by: number): number => {
        const [x, y, z] = t.with(axis, Math.max(0, t[axis] - by));
        return ROW_BYTES * hermiteIndex(x, y, z);
      };
      return [ROW_BYTES * axis, lowered(1), lowered(2), t[axis] - 1];
    });
  const hermites = range(0, degree + 1).flatMap(monomials);
  const sums = hermites.flatMap((u) =>
    hermites.map((t) => ROW_BYTES * hermiteIndex(t[0] + u[0], t[1] + u[1], t[2] + u[2])),
  );
  const parts = [arena.copyFloat64((boysTable ??= tabulateBoys())), arena.copyInt32(steps), arena.copyInt32(sums)];
  return arena.copyInt32([...parts.map((part) => part.byteOffset), hermites.length, Number(kernel === "linear")])
    .byteOffset;
}
