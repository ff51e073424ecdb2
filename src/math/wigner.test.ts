import { expect, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { range, sum } from "./vector.ts";
import { clebschGordan, coupledSpins, nineJ, sixJ } from "./wigner.ts";

const projections = (spin) => range(0, spin + 1).map((k) => 2 * k - spin);

test("two spins of a half make the singlet and the triplet, and 6j symbols are orthogonal", () => {
  expectClose(
    [clebschGordan(1, 1, 1, -1, 0), clebschGordan(1, -1, 1, 1, 0), clebschGordan(1, 1, 1, 1, 2)],
    [Math.SQRT1_2, -Math.SQRT1_2, 1],
    1e-15,
  );
  const product = (f, g) =>
    sum(coupledSpins(3, 5).map((x) => (x + 1) * (f + 1) * sixJ(3, 5, x, 4, 6, f) * sixJ(3, 5, x, 4, 6, g)));
  expectClose([product(5, 5), product(5, 7)], [1, 0], 1e-13);
});

test.each([[[1, 2, 3, 2, 1, 1, 3, 1, 2]], [[4, 1, 5, 2, 2, 2, 4, 3, 3]]])(
  "the 9j symbol %j is an overlap of two couplings",
  (spins) => {
    const [a, b, ab, c, d, cd, ac, bd, total] = spins;
    const terms = projections(a).flatMap((w) =>
      projections(b).flatMap((x) =>
        projections(c).map((y) => {
          const z = total - w - x - y;
          const first =
            clebschGordan(a, w, b, x, ab) * clebschGordan(c, y, d, z, cd) * clebschGordan(ab, w + x, cd, y + z, total);
          return (
            first *
            clebschGordan(a, w, c, y, ac) *
            clebschGordan(b, x, d, z, bd) *
            clebschGordan(ac, w + y, bd, x + z, total)
          );
        }),
      ),
    );
    expect(Math.abs(sum(terms))).toBeGreaterThan(0.01);
    expectClose(nineJ(spins) * Math.sqrt((ab + 1) * (cd + 1) * (ac + 1) * (bd + 1)), sum(terms), 1e-13);
  },
);
