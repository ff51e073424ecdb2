import { expect, test } from "vitest";
import { seededRandom } from "./random.ts";
import { range, sum } from "./vector.ts";
import { smallestCover } from "./vertex-cover.ts";

test("a vertex cover touches every edge, and is as small as any that brute force finds", () => {
  const random = seededRandom(3);
  for (let trial = 0; trial < 50; trial++) {
    const neighbours = range(0, 7).map(() => range(0, 7).filter(() => random() < 0.22));
    const { left, right } = smallestCover(neighbours, 7);
    expect(neighbours.every((own, k) => left[k] || own.every((other) => right[other]))).toBe(true);
    const sizes = range(0, 128).map((chosen) => {
      const rest = neighbours.filter((_, k) => !(chosen & (1 << k)));
      return 7 - rest.length + new Set(rest.flat()).size;
    });
    expect(sum(left) + sum(right)).toBe(Math.min(...sizes));
  }
});
