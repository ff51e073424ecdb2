/** erf(x), from its series of positive terms (Abramowitz and Stegun, 7.1.6). Beyond 6 it is ±1 to double precision. */
export function errorFunction(x: number): number {
  if (Math.abs(x) > 6) return Math.sign(x);
  let total = 0;
  for (let term = x, n = 1; Math.abs(term) > 1e-17 * Math.abs(total); term *= (2 * x * x) / (n += 2)) total += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}
