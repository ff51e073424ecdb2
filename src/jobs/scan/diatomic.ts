/** Spectroscopic constants from a potential curve, by Dunham's expansion (Phys. Rev. 41, 721, 1932). */
import { distance } from "../../chemistry/geometry.ts";
import { atomicMass } from "../../chemistry/masses.ts";
import { ANGSTROM_PER_BOHR, WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import { tabulate, transposeTimes } from "../../math/matrix.ts";
import { qr } from "../../math/qr.ts";
import { solveTriangular } from "../../math/triangular.ts";
import { range } from "../../math/vector.ts";
import type { DiatomicConstants, ScanPoint } from "./scan-result.ts";

/** Points count as near the minimum while |1 - r0 / r| is below this. */
const FIT_RANGE = 0.3;
const LEAST_POINTS = 4;
/** The curve has reached its asymptote if its last points differ by less than this share of the well's depth. */
const FLAT = 0.02;

/** Least squares in x = 1 - centre / r (Simons, Parr and Finlan, 1973), whose powers follow a bond far better than r's. */
function fit(curve: { r: number; energy: number }[], centre: number, degree: number): Float64Array {
  const { q, r } = qr(tabulate(curve.length, degree + 1, (point, power) => (1 - centre / curve[point].r) ** power));
  return solveTriangular(
    r,
    "upper",
    transposeTimes(
      q,
      tabulate(curve.length, 1, (point) => curve[point].energy - curve[0].energy),
    ),
  ).data;
}

/** For a curve in ascending r (bohr), and a reduced mass in electron masses. Nothing unless several points surround a minimum. */
export function constantsOfCurve(
  curve: { r: number; energy: number }[],
  mass: number,
): Omit<DiatomicConstants, "state"> | undefined {
  const lowest = curve.reduce((best, point) => (point.energy < best.energy ? point : best), curve[0]);
  const [last, beforeLast] = curve.toReversed();
  if (curve.length < 4 || lowest === curve[0] || last.energy - lowest.energy < 1e-6) return undefined;
  const offset = ({ r }: { r: number }): number => Math.abs(1 - lowest.r / r);
  const near = curve.toSorted((a, b) => offset(a) - offset(b)).filter((point) => offset(point) < FIT_RANGE);
  const sides = new Set(near.map(({ r }) => Math.sign(r - lowest.r)));
  if (near.length < LEAST_POINTS || sides.size < 3) return undefined;
  const degree = Math.min(near.length > 10 ? 8 : 6, near.length - 1);
  let re = lowest.r;
  let c = fit(near, re, degree);
  // The same polynomials are fitted about each new centre, so this is Newton's method for the minimum.
  for (let round = 0; round < 30 && Math.abs(c[1] / c[2]) > 1e-11; round++)
    c = fit(near, (re /= 1 + c[1] / (2 * c[2])), degree);
  if (!(c[2] > 0 && re > curve[0].r && re < last.r)) return undefined;
  const [b1, b2] = [c[3] / c[2], c[4] / c[2]];
  const [a1, a2] = [b1 - 2, b2 - 3 * b1 + 3];
  const rotational = 1 / (2 * mass * re * re);
  const minimumEnergy = c[0] + near[0].energy;
  const depth = last.energy - minimumEnergy;
  const isFlat =
    last.r > 2 * re && Math.abs((last.energy - beforeLast.energy) / (last.r - beforeLast.r)) < FLAT * depth;
  return {
    minimumEnergy,
    re: re * ANGSTROM_PER_BOHR,
    omegaE: 2 * Math.sqrt(c[2] * rotational) * WAVENUMBER_PER_HARTREE,
    ...(degree > 4 && { omegaExE: 1.5 * rotational * (1.25 * a1 * a1 - a2) * WAVENUMBER_PER_HARTREE }),
    ...(isFlat && { De: depth }),
  };
}

export function diatomicConstants(points: readonly ScanPoint[], states: number): DiatomicConstants[] {
  const byLength = new Map(
    points
      .filter(({ converged }) => converged)
      .map((point) => [distance(point.atoms[0].position, point.atoms[1].position), point]),
  );
  const sorted = [...byLength]
    .sort(([left], [right]) => left - right)
    .filter(([r], k, all) => k === 0 || r - all[k - 1][0] > 1e-6);
  const [first, second] = sorted[0]?.[1].atoms.map((atom) => (atom.ghost ? undefined : atomicMass(atom.element))) ?? [];
  if (!first || !second) return [];
  return range(0, states).flatMap((state) => {
    const curve = sorted.map(([r, point]) => ({ r, energy: point.energies[point.followed[state] - 1] }));
    const constants = constantsOfCurve(curve, (first * second) / (first + second));
    return constants ? [{ state: state + 1, ...constants }] : [];
  });
}
