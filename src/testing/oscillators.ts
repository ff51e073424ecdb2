/** Force fields for tests, and their levels by dense diagonalisation. Nothing here uses the network layer. */
import type { Job } from "../jobs/schema.ts";
import { symmetricEigen } from "../math/eigen.ts";
import { type Matrix, zeros } from "../math/matrix.ts";
import { seededRandom } from "../math/random.ts";
import { range } from "../math/vector.ts";

export type Field = NonNullable<Job["model"]> & { frequencies: number[]; constants: number[][]; functions: number };

/** Every cubic constant and those quartic ones that hold a square. A mode in `odd` changes sign under one reflection. */
export function randomField(modes: number, functions: number, seed: number, odd: number[] = []): Field {
  const random = seededRandom(seed);
  const frequencies = range(0, modes).map((mode) => 700 + 330 * mode + 250 * random());
  const longer = (lists: number[][]): number[][] =>
    lists.flatMap((list) => range(list.at(-1) ?? 1, modes + 1).map((mode) => [...list, mode]));
  const cubic = longer(longer(longer([[]])));
  const squares = longer(longer([[]])).map(([i, j]) => [i, i, j, j, 10 + 20 * random()]);
  const allowed = cubic.filter((list) => list.filter((mode) => odd.includes(mode)).length % 2 === 0);
  const constants = [...allowed.map((list) => [...list, 90 * (random() - 0.5)]), ...squares];
  return { name: "vibrational", frequencies, constants, functions };
}

/** The last mode counts fastest. Each q acts by its ladder operators, on a ladder without end. */
export function denseHamiltonian({ frequencies, constants, functions }: Field): Matrix {
  const size = functions ** frequencies.length;
  const matrix = zeros(size);
  for (let column = 0; column < size; column++) {
    const quanta = frequencies.map(
      (_, mode) => Math.floor(column / functions ** (frequencies.length - 1 - mode)) % functions,
    );
    frequencies.forEach((frequency, mode) => (matrix.data[column * size + column] += frequency * (quanta[mode] + 0.5)));
    const climb = (modes: number[], now: number[], amplitude: number): void => {
      if (modes.length > 0) {
        const [mode, n] = [modes[0] - 1, now[modes[0] - 1]];
        const share = amplitude / modes.filter((other) => other === modes[0]).length;
        climb(modes.slice(1), now.with(mode, n + 1), share * Math.sqrt((n + 1) / 2));
        if (n > 0) climb(modes.slice(1), now.with(mode, n - 1), share * Math.sqrt(n / 2));
      } else if (now.every((n) => n < functions))
        matrix.data[now.reduce((row, n) => row * functions + n) * size + column] += amplitude;
    };
    for (const row of constants) climb(row.slice(0, -1), quanta, row[row.length - 1]);
  }
  return matrix;
}

export function denseLevels(field: Field): number[] {
  return [...symmetricEigen(denseHamiltonian(field)).values];
}

/** The ends of a window around `count` levels, halfway to their neighbours. */
export function windowAround(levels: readonly number[], first: number, count: number): number[] {
  return [first, first + count].map((edge) => (levels[edge - 1] + levels[edge]) / 2);
}
