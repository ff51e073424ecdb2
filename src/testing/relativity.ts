import type { SpinorActiveHamiltonian } from "../chemistry/relativity/no-pair.ts";
import { SPEED_OF_LIGHT } from "../chemistry/units.ts";
import { type ComplexMatrix, complexMatrix, multiplyComplexMatrices } from "../math/complex.ts";
import { combine, identity, pick, stackRows, transpose } from "../math/matrix.ts";
import { randomVector } from "../math/random.ts";
import { range, sum } from "../math/vector.ts";

/** Basis text with shells of the exponents first, first × ratio, and so on: `counts` of them for s, p, ... */
export function evenTempered(symbol: string, first: number, ratio: number, counts: number[]): { text: string } {
  const shells = counts.flatMap((count, l) =>
    Array.from({ length: count }, (_, k) => `${symbol} ${"SPDF"[l]}\n${first * ratio ** k} 1`),
  );
  return { text: shells.join("\n") };
}

/** Dirac's level of one electron at a point nucleus, less its rest energy. */
export function diracLevel(charge: number, n: number, j: number, c: number = SPEED_OF_LIGHT): number {
  const coupling = (charge / c) ** 2;
  const effective = n - (j + 0.5) + Math.sqrt((j + 0.5) ** 2 - coupling);
  return c * c * ((1 + coupling / effective ** 2) ** -0.5 - 1);
}

/** Integrals with the symmetries of a Hermitian operator and no others. The second index of a pair stops at `inner`. */
export function randomSpinorIntegrals(
  spinors: number,
  seed: number,
): { within(inner: number, outer?: number): SpinorActiveHamiltonian } {
  const hermitian = (own: number): ComplexMatrix => {
    const [re, im] = [0, 1].map((part) => ({
      rows: spinors,
      columns: spinors,
      data: randomVector(spinors ** 2, 100 * seed + 2 * own + part),
    }));
    return { re: combine([0.2, re], [0.2, transpose(re)]), im: combine([0.2, im], [-0.2, transpose(im)]) };
  };
  const [one, ...factors] = range(0, 5).map(hermitian);
  const within = (inner: number, outer = inner): SpinorActiveHamiltonian => {
    const [rows, columns] = [range(0, outer), range(0, inner)];
    const [re, im] = (["re", "im"] as const).map((plane) =>
      stackRows(factors.map((own) => pick(own[plane], rows, columns).data)),
    );
    const two = multiplyComplexMatrices({ re: transpose(re), im: transpose(im) }, { re, im });
    return { constant: 0.7, one: { re: pick(one.re, rows, columns), im: pick(one.im, rows, columns) }, two };
  };
  return { within };
}

/** The matrix among determinants, by applying every term of the operator to bit masks. */
export function bruteForceMatrix(
  { constant, one, two }: SpinorActiveHamiltonian,
  determinants: readonly (readonly number[])[],
): ComplexMatrix {
  const n = one.re.rows;
  const masks = determinants.map((own) => sum(own.map((p) => 1 << p)));
  const matrix = complexMatrix(combine([constant, identity(masks.length)]));
  const add = (
    column: number,
    created: number[],
    removed: number[],
    from: ComplexMatrix,
    place: number,
    factor: number,
  ): void => {
    let mask = masks[column];
    for (const [step, p] of [...removed, ...created].entries()) {
      if (((mask >> p) & 1) !== Number(step < removed.length)) return;
      for (let below = 0; below < p; below++) if ((mask >> below) & 1) factor = -factor;
      mask ^= 1 << p;
    }
    const row = masks.indexOf(mask);
    for (const plane of row < 0 ? [] : (["re", "im"] as const))
      matrix[plane].data[row * masks.length + column] += factor * from[plane].data[place];
  };
  determinants.forEach((occupied, column) => {
    for (const q of occupied) {
      for (let p = 0; p < n; p++) {
        add(column, [p], [q], one, p * n + q, 1);
        for (const s of occupied)
          for (let r = 0; r < n; r++) add(column, [r, p], [q, s], two, ((p * n + q) * n + r) * n + s, 0.5);
      }
    }
  });
  return matrix;
}
