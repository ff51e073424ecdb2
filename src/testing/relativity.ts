import { SPEED_OF_LIGHT } from "../chemistry/units.ts";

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
