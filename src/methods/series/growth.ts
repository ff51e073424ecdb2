/** What the late terms of a series say of its nearest singularity. A square root at z makes term n go as n^(-3/2) z^(-n). */
import { type Complex, magnitude } from "../../math/complex.ts";
import { polynomialRoots } from "../../math/general-eigen.ts";
import { solveLinear } from "../../math/lu.ts";
import { type Matrix, tabulate } from "../../math/matrix.ts";
import { dot, norm, range, scale, sum } from "../../math/vector.ts";

const LEAST_TERMS = 8;

/** A fit to the later half of the terms. */
export function radiusFromGrowth(terms: readonly Matrix[]): number | null {
  if (terms.length < LEAST_TERMS) return null;
  const orders = range(Math.floor(terms.length / 2), terms.length);
  const logarithms = orders.map((n) => Math.log(Math.hypot(norm(terms[n].data), norm(terms[n - 1].data)) * n ** 1.5));
  const middle = sum(orders) / orders.length;
  const centred = orders.map((n) => n - middle);
  const radius = Math.exp(-dot(centred, logarithms) / dot(centred, centred));
  return Number.isFinite(radius) ? radius : null;
}

/** Points in the upper half plane near the circle of convergence: the roots of a recurrence that the last terms obey. */
export function singularitiesFromGrowth(terms: readonly Matrix[]): Complex[] {
  const radius = radiusFromGrowth(terms);
  if (!radius || terms.length < 4 * LEAST_TERMS) return [];
  const level = terms.map(({ data }, n) => scale(data.slice(), n ** 1.5 * radius ** n));
  const overlap = (i: number, j: number): number =>
    sum(range(terms.length - LEAST_TERMS, terms.length).map((n) => dot(level[n - i], level[n - j])));
  return [2, 4].flatMap((depth) => {
    const { data } = solveLinear(
      tabulate(depth, depth, (i, j) => overlap(i + 1, j + 1)),
      tabulate(depth, 1, (i) => -overlap(i + 1, 0)),
    );
    return (data.every(Number.isFinite) ? polynomialRoots([1, ...data]) : [])
      .filter((root) => root.im > 1e-6 && Math.abs(magnitude(root) - 1) < 0.1)
      .map(({ re, im }) => ({ re: re * radius, im: im * radius }));
  });
}
