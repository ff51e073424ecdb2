/** Overlaps of states over different orbitals, from their leading determinants (Löwdin, Phys. Rev. 97, 1474, 1955). */
import { at, type Matrix } from "../../math/matrix.ts";
import { norm } from "../../math/vector.ts";
import type { LeadingDeterminants } from "../active-space-solver.ts";

/** The minor of the given rows and columns. Thousands of these tiny determinants are needed, so it is done in place. */
function minor(overlap: Matrix, rows: readonly number[], columns: readonly number[]): number {
  const lines = rows.map((row) => columns.map((column) => at(overlap, row, column)));
  let determinant = 1;
  for (let k = 0; k < lines.length && determinant !== 0; k++) {
    let pivot = k;
    for (let row = k + 1; row < lines.length; row++)
      if (Math.abs(lines[row][k]) > Math.abs(lines[pivot][k])) pivot = row;
    [lines[k], lines[pivot]] = [lines[pivot], lines[k]];
    determinant *= pivot === k ? lines[k][k] : -lines[k][k];
    for (let row = k + 1; row < lines.length; row++) {
      const factor = lines[row][k] / lines[k][k];
      for (let column = k + 1; column < lines.length; column++) lines[row][column] -= factor * lines[k][column];
    }
  }
  return determinant;
}

/** ⟨bra|ket⟩ of the two expansions, each normalised. `overlap` is [bra's orbital, ket's orbital]. */
export function stateOverlap(bra: LeadingDeterminants, ket: LeadingDeterminants, overlap: Matrix): number {
  const minors = bra.strings.map((rows) =>
    ket.strings.map((columns) => (rows.length === columns.length ? minor(overlap, rows, columns) : 0)),
  );
  let total = 0;
  for (const [braAlpha, braBeta, left] of bra.terms) {
    for (const [ketAlpha, ketBeta, right] of ket.terms)
      total += left * right * minors[braAlpha][ketAlpha] * minors[braBeta][ketBeta];
  }
  const length = ({ terms }: LeadingDeterminants): number => norm(terms.map((term) => term[2]));
  return total / (length(bra) * length(ket));
}
