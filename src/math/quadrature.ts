import { complex, type Complex } from "./complex.ts";
import { symmetricEigen } from "./eigen.ts";
import { at, tabulate } from "./matrix.ts";

export interface QuadratureNode {
  position: number;
  weight: number;
}

/** On (-1, 1), from the eigenvectors of the Legendre recurrence (Golub and Welsch, Math. Comp. 23, 221, 1969). */
export function gaussLegendre(count: number): QuadratureNode[] {
  const recurrence = tabulate(count, count, (row, column) => {
    const k = Math.max(row, column);
    return Math.abs(row - column) === 1 ? k / Math.sqrt(4 * k * k - 1) : 0;
  });
  const { values, vectors } = symmetricEigen(recurrence);
  return Array.from(values, (position, node) => ({ position, weight: 2 * at(vectors, 0, node) ** 2 }));
}

/** On (0, ∞), with half of the nodes below `median`. */
export function halfLineQuadrature(count: number, median: number): QuadratureNode[] {
  return gaussLegendre(count).map(({ position: x, weight }) => ({
    position: (median * (1 + x)) / (1 - x),
    weight: (2 * median * weight) / (1 - x) ** 2,
  }));
}

/**
 * The upper half of the circle around an interval. Σ Re[weight / (z - E)] is then near 1 for E inside the interval, a half
 * at its ends, and near 0 outside (Polizzi, Phys. Rev. B 79, 115112, 2009).
 */
export function contourQuadrature([low, high]: readonly number[], count: number): { z: Complex; weight: Complex }[] {
  const [centre, radius] = [(low + high) / 2, (high - low) / 2];
  return gaussLegendre(count).map(({ position, weight }) => {
    const angle = (Math.PI * (1 - position)) / 2;
    const [x, y] = [radius * Math.cos(angle), radius * Math.sin(angle)];
    return { z: complex(centre + x, y), weight: complex((weight * x) / 2, (weight * y) / 2) };
  });
}
