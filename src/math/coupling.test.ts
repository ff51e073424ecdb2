import { expect, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { clebschGordan, recouplingOverlap } from "./coupling.ts";
import { range, sum } from "./vector.ts";

const projections = (spin) => range(0, 2 * spin + 1).map((k) => k - spin);

test("two spins of a half make the singlet and the triplet", () => {
  const ofHalves = (alpha, beta, total) => clebschGordan(0.5, alpha, 0.5, beta, total);
  expectClose(
    [ofHalves(0.5, -0.5, 0), ofHalves(-0.5, 0.5, 0), ofHalves(0.5, 0.5, 1)],
    [Math.SQRT1_2, -Math.SQRT1_2, 1],
    1e-15,
  );
});

test.each([[[1, 2, 3, 2, 1, 1, 3, 1, 2]], [[4, 1, 5, 2, 2, 2, 4, 3, 3]]])(
  "recoupling twice the spins %j is a sum over projections",
  (twice) => {
    const spins = twice.map((spin) => spin / 2);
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
    expectClose(recouplingOverlap(spins), sum(terms), 1e-13);
  },
);
