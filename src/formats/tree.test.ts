import fc from "fast-check";
import { expect, test } from "vitest";
import { ResolventError } from "../compute/errors.ts";
import { clusteredTree } from "../manybody/networks/tree/clustering.ts";
import { tabulate } from "../math/matrix.ts";
import { randomVector } from "../testing/numbers.ts";
import { readTree, writeTree } from "./tree.ts";

const FILE = `NR_SITES = 6
NR_PHYS_SITES = 5
NR_BONDS = 8
/
4 2 0 * 1 3
&END
-1 0
0 1
1 3
-1 2
2 3
3 4
4 5
5 -1
`;

test("a network file is seen from the end whose bond goes out", () => {
  expect(writeTree(readTree(FILE))).toBe("4 2 (3 5) (1)");
  expect(readTree(FILE.replaceAll("\n", "\r\n"))).toEqual(readTree("4, 2(3,5)(1)"));
});

test.each([
  ["1 2 (3 4)", /ends where it needs a second arm/],
  ["1 ((2) (3)) (4)", /two branches may not be neighbours/],
  ["1 (2) (3) (4)", /has "\(" where it needs to end/],
  ["1 2 2", /orbital 2 twice/],
  ["0 1 2", /lacks orbital 3/],
  [FILE.replace("4 5\n", "4 1\n"), /do not make a tree/],
  [FILE.replace("0 * 1", "0 5 1"), /Tensor 3 .* only two bonds/],
  [FILE.replace("* 1 3", "* * 1"), /is a branch/],
  [FILE.replace("4 5\n", "4 9\n"), /Line 13 .* tensors 0 to 5/],
  [FILE.replace("5 -1\n", ""), /one bond that goes out/],
])("%j is refused", (text, reason) => expect(() => readTree(text)).toThrow(reason));

test("every built tree is valid, and reads back as it was written", () => {
  const roundTrip = (size, seed) => {
    const numbers = randomVector(size * size, seed);
    const shape = clusteredTree(tabulate(size, size, (p, q) => numbers[p * size + q] * numbers[q * size + p]));
    expect(readTree(writeTree(shape))).toEqual(shape);
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 99 }), roundTrip), {
    seed: 3,
    numRuns: 30,
  });
});

test("three clusters of orbitals get an arm each", () => {
  const text = writeTree(clusteredTree(tabulate(9, 9, (p, q) => (p % 3 === q % 3 ? 1 : 0.01))));
  const arms = text.split("(").map((arm) => new Set(arm.match(/\d/g).map((orbital) => orbital % 3)).size);
  expect(arms).toEqual([1, 1, 1]);
});

test("a damaged file is read or refused, and nothing else", () => {
  const damage = (at, length, put) => {
    try {
      readTree(FILE.slice(0, at) + put + FILE.slice(at + length));
    } catch (error) {
      expect(error).toBeInstanceOf(ResolventError);
    }
  };
  const put = fc.constantFrom("", "*", "-1", "3", "\n", "/\n", "x");
  fc.assert(fc.property(fc.nat(FILE.length), fc.nat(4), put, damage), { seed: 4, numRuns: 500 });
});
