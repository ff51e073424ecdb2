// Prints the best rate, in GFLOP/s, of an f64 product of order 1000. run.js bundles this file, since it reaches inside.
import { Scope } from "../src/compute/scope.ts";
import { randomVector } from "../src/math/random.ts";

const ORDER = 1000;
const scope = new Scope();
const [a, b] = [1, 2].map((seed) => scope.tensor(randomVector(ORDER ** 2, seed), [ORDER, ORDER]));
const rates = Array.from({ length: 12 }, () => {
  const start = performance.now();
  scope.einsum("ik,kj->ij", a, b);
  return (2 * ORDER ** 3) / (performance.now() - start) / 1e6;
});
console.log(Math.max(...rates));
