/** Wigner's symbols by Racah's sums (Edmonds, Angular Momentum in Quantum Mechanics, 3.6.11 and 6.3.7). Spins may be halves. */
import { factorial } from "./combinatorics.ts";

/** (-1)^n */
export function phase(n: number): number {
  return n % 2 === 0 ? 1 : -1;
}

function productOfFactorials(...values: number[]): number {
  return values.reduce((product, value) => product * factorial(value), 1);
}

/** Zero unless the three can couple. */
function triangle(a: number, b: number, c: number): number {
  if (c > a + b || c < Math.abs(a - b) || !Number.isInteger(a + b + c)) return 0;
  return Math.sqrt(productOfFactorials(a + b - c, a - b + c, b + c - a) / factorial(a + b + c + 1));
}

export function threeJ(a: number, b: number, c: number, ma: number, mb: number, mc: number): number {
  const scale = triangle(a, b, c);
  if (scale === 0 || ma + mb + mc !== 0 || Math.abs(ma) > a || Math.abs(mb) > b || Math.abs(mc) > c) return 0;
  let total = 0;
  for (let k = Math.max(0, b - c - ma, a - c + mb); k <= Math.min(a + b - c, a - ma, b + mb); k++) {
    total += phase(k) / productOfFactorials(k, a + b - c - k, a - ma - k, b + mb - k, c - b + ma + k, c - a - mb + k);
  }
  return (
    phase(a - b - mc) * scale * Math.sqrt(productOfFactorials(a + ma, a - ma, b + mb, b - mb, c + mc, c - mc)) * total
  );
}

/** {a b c; d e f} */
export function sixJ(a: number, b: number, c: number, d: number, e: number, f: number): number {
  const scale = triangle(a, b, c) * triangle(a, e, f) * triangle(d, b, f) * triangle(d, e, c);
  if (scale === 0) return 0;
  const triads = [a + b + c, a + e + f, d + b + f, d + e + c];
  const tetrads = [a + b + d + e, b + c + e + f, a + c + d + f];
  let total = 0;
  for (let k = Math.max(...triads); k <= Math.min(...tetrads); k++) {
    total +=
      (phase(k) * factorial(k + 1)) / productOfFactorials(...triads.map((t) => k - t), ...tetrads.map((t) => t - k));
  }
  return scale * total;
}

/** A function of whole numbers from 0 to 31 that remembers its values. */
export function remembered<Numbers extends number[]>(
  symbol: (...numbers: Numbers) => number,
): (...numbers: Numbers) => number {
  const known = new Map<number, number>();
  return (...numbers) => {
    const key = numbers.reduce((total, number) => 32 * total + number, 0);
    if (!known.has(key)) known.set(key, symbol(...numbers));
    return known.get(key) as number;
  };
}
