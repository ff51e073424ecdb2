/** Fixes the free mixing within degenerate levels, for methods whose energy depends on it. */
import { combine, identity, inBasis, type Matrix, multiply, transposeTimes } from "../math/matrix.ts";
import { range, sum } from "../math/vector.ts";
import type { Basis } from "./basis/basis.ts";
import type { OrbitalSpace } from "./hamiltonian.ts";
import { positionMatrices } from "./integrals/one-electron.ts";
import type { Atom } from "./molecule.ts";
import { diagonaliseWithin, type Orbitals } from "./orbitals.ts";

type Run = readonly [number, number];

const SAME_MOMENT = 1e-4;

/** The runs of equal values that hold two orbitals of one irrep. */
function ambiguousRuns({ irreps }: Orbitals, [start, end]: Run, values: ArrayLike<number>, tie: number): Run[] {
  const edges = range(start, end + 1).filter(
    (p) => p === start || p === end || Math.abs(values[p] - values[p - 1]) > tie,
  );
  const runs = edges.slice(1).map((edge, run): Run => [edges[run], edge]);
  return runs.filter(([first, last]) => new Set(irreps.slice(first, last)).size < last - first);
}

/**
 * Where symmetry has not already done so, turns each degenerate level to the same axes: those of z², then x², then x⁴.
 * `levels` that are within `tie` count as one.
 */
export function alignDegenerate(
  { atoms, basis, space }: { atoms: readonly Atom[]; basis: Basis; space: OrbitalSpace },
  given: Orbitals,
  levels: ArrayLike<number>,
  tie: number,
): Orbitals {
  let runs = ambiguousRuns(given, [0, levels.length], levels, tie);
  if (runs.length === 0 || atoms.length === 0) return given;
  const frame = space.orthonormal.coefficients;
  const [xx, , zz] = positionMatrices(basis).map((position, axis): Matrix => {
    const centre = sum(atoms.map((atom) => atom.position[axis])) / atoms.length;
    const centred = combine([1, inBasis(position, frame)], [-centre, identity(frame.columns)]);
    return multiply(centred, centred);
  });
  let orbitals = given;
  for (const moment of [zz, xx, multiply(xx, xx)]) {
    const turned = diagonaliseWithin(
      orbitals,
      inBasis(moment, transposeTimes(frame, space.overlap, orbitals.coefficients)),
      runs,
    );
    orbitals = turned.orbitals;
    runs = runs.flatMap((run) => ambiguousRuns(turned.orbitals, run, turned.values, SAME_MOMENT));
  }
  return orbitals;
}
