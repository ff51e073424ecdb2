export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let value = 1;
  for (let step = 1; step <= Math.min(k, n - k); step++) value = (value * (n - step + 1)) / step;
  return Math.round(value);
}

/** n (n - 2) (n - 4) ..., which is 1 for n < 2. */
export function doubleFactorial(n: number): number {
  return n < 2 ? 1 : n * doubleFactorial(n - 2);
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The number of unordered pairs of n things, a thing with itself included. */
export function pairCount(n: number): number {
  return (n * (n + 1)) / 2;
}

/** Where the unordered pair (p, q) lies in a packed lower triangle. */
export function pairIndex(p: number, q: number): number {
  return p > q ? ((p * (p + 1)) >> 1) + q : ((q * (q + 1)) >> 1) + p;
}
