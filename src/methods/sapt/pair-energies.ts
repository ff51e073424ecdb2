/** Divides the dispersion energy among pairs of occupied orbitals (eqs. 24 to 26). */
import { pipekMezey } from "../../chemistry/localisation.ts";
import type { Task } from "../../compute/task.ts";
import {
  identity,
  type Matrix,
  multiply,
  pick,
  pickColumns,
  rowOf,
  transpose,
  transposeTimes,
} from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import type { Dimer } from "./dimer.ts";
import { type Response, toPairs } from "./erpa.ts";
import type { Monomer } from "./monomer.ts";

/** The rotation of a monomer's orbitals to those that the energy is divided among. It mixes only inactive ones. */
export async function mapRotation(
  { options, basis, hamiltonian }: Dimer,
  monomer: Monomer,
  task: Task,
): Promise<Matrix> {
  const { orbitals, inactive, occupations } = monomer;
  if (!options.localize) return identity(occupations.length);
  return pipekMezey(basis, hamiltonian.overlap, orbitals.coefficients, [[0, inactive]], task);
}

/** Q[q][s]: each excitation is credited to the orbital that it leaves. `vectors` counts the Cholesky vectors in use. */
export function pairEnergies(
  responses: Response[],
  rotations: Matrix[],
  amplitudes: Matrix,
  vectors: number,
): number[][] {
  const [a, b] = responses.map(({ monomer }) => monomer.occupied);
  const rotated = (side: number, overPairs: Matrix): Matrix => {
    const rows = responses[side].monomer.occupied;
    const byOrbital = { rows, columns: overPairs.data.length / rows, data: overPairs.data };
    return { ...overPairs, data: transposeTimes(pick(rotations[side], range(0, rows)), byOrbital).data };
  };
  const toRows = (side: number, matrix: Matrix): Matrix => rotated(side, toPairs(responses[side], "density", matrix));
  const t = toRows(0, transpose(toRows(1, transpose(amplitudes))));
  const [left, right] = responses.map(({ pairVectors }, side) =>
    rotated(side, pickColumns(pairVectors, range(0, vectors))),
  );
  const g = multiply(left, transpose(right));
  const [height, width] = [g.rows / a, g.columns / b];
  const part = (matrix: Matrix, row: number, s: number): Float64Array =>
    rowOf(matrix, row).subarray(s * width, (s + 1) * width);
  return range(0, a).map((q) =>
    range(0, b).map((s) =>
      sum(range(q * height, (q + 1) * height).map((row) => dot(part(t, row, s), part(g, row, s)))),
    ),
  );
}
