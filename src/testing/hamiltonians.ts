import { pairCount, pairIndex } from "../math/combinatorics.ts";
import { tabulate } from "../math/matrix.ts";
import { range } from "../math/vector.ts";
import { randomVector } from "./numbers.ts";

export function randomHamiltonian(irreps, strength = 1) {
  const n = irreps.length;
  const pairIrreps = range(0, n).flatMap((p) => range(0, p + 1).map((q) => irreps[p] ^ irreps[q]));
  const numbers = randomVector(pairCount(pairCount(n)), 5);
  return {
    irreps,
    constant: 1.5,
    one: tabulate(n, n, (p, q) =>
      irreps[p] === irreps[q] ? strength * numbers[pairIndex(p, q)] + (p === q ? p : 0) : 0,
    ),
    two: tabulate(pairCount(n), pairCount(n), (x, y) =>
      pairIrreps[x] === pairIrreps[y] ? strength * numbers[pairIndex(x, y)] : 0,
    ),
  };
}
