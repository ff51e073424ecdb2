/** Angular-momentum coefficients by Racah's sums. Every argument is twice its spin, and so a whole number. */
import { range, sum } from "./vector.ts";

const FACTORIALS = [1];
for (let n = 1; n <= 170; n++) FACTORIALS.push(n * FACTORIALS[n - 1]);

/** The product of the factorials of half of each number. */
const factorials = (...twice: number[]): number => twice.reduce((product, n) => product * FACTORIALS[n / 2], 1);
const sign = (twice: number): number => (twice % 4 === 0 ? 1 : -1);
const everyOther = (first: number, last: number): number[] =>
  range(0, Math.max(0, (last - first) / 2 + 1)).map((k) => first + 2 * k);

/** The spins that two can couple to. */
export function coupledSpins(a: number, b: number): number[] {
  return everyOther(Math.abs(a - b), a + b);
}

function triangle(a: number, b: number, c: number): number {
  if ((a + b + c) % 2 !== 0 || c < Math.abs(a - b) || c > a + b) return 0;
  return Math.sqrt(factorials(a + b - c, a - b + c, b + c - a) / factorials(a + b + c + 2));
}

/** ⟨a α b β | c α+β⟩, with Condon and Shortley's phases. */
export function clebschGordan(a: number, alpha: number, b: number, beta: number, c: number): number {
  const gamma = alpha + beta;
  if (triangle(a, b, c) === 0 || Math.abs(alpha) > a || Math.abs(beta) > b || Math.abs(gamma) > c) return 0;
  const terms = everyOther(Math.max(0, b - c - alpha, a - c + beta), Math.min(a + b - c, a - alpha, b + beta)).map(
    (k) => sign(k) / factorials(k, a + b - c - k, a - alpha - k, b + beta - k, c - b + alpha + k, c - a - beta + k),
  );
  const projections = factorials(a + alpha, a - alpha, b + beta, b - beta, c + gamma, c - gamma);
  return triangle(a, b, c) * Math.sqrt((c + 1) * projections) * sum(terms);
}

/** {a b c; d e f} */
export function sixJ(a: number, b: number, c: number, d: number, e: number, f: number): number {
  const triangles = triangle(a, b, c) * triangle(a, e, f) * triangle(d, b, f) * triangle(d, e, c);
  if (triangles === 0) return 0;
  const [triads, quads] = [
    [a + b + c, a + e + f, d + b + f, d + e + c],
    [a + b + d + e, b + c + e + f, a + c + d + f],
  ];
  const terms = everyOther(Math.max(...triads), Math.min(...quads)).map(
    (k) => (sign(k) * factorials(k + 2)) / factorials(...triads.map((own) => k - own), ...quads.map((own) => own - k)),
  );
  return triangles * sum(terms);
}

/** By rows. */
export function nineJ([a, b, c, d, e, f, g, h, i]: readonly number[]): number {
  const terms = coupledSpins(a, i).map(
    (x) => sign(2 * x) * (x + 1) * sixJ(a, b, c, f, i, x) * sixJ(d, e, f, b, x, h) * sixJ(g, h, i, x, a, d),
  );
  return sum(terms);
}
