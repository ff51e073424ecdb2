import { Arena } from "../compute/cpu/arena.ts";
import { Block, PANEL } from "./block.ts";
import { copyScaled, Reflections } from "./householder.ts";
import { type Matrix, tabulate, transpose } from "./matrix.ts";

/** The thin factorisation: q has min(rows, columns) orthonormal columns, and r is upper triangular. */
export function qr(matrix: Matrix): { q: Matrix; r: Matrix } {
  using arena = new Arena();
  const { rows, columns } = matrix;
  const rank = Math.min(rows, columns);
  // Stored transposed, so that the columns being reflected are contiguous.
  const [lines, size] = copyScaled(arena, columns, rows, transpose(matrix).data);
  const reflections = new Reflections(arena, rank, rows);
  const overlaps = Block.zeros(arena, PANEL, 1);
  for (let start = 0; start < rank; start += PANEL) {
    const end = Math.min(rank, start + PANEL);
    for (let j = start; j < end; j++) {
      const vector = reflections.vector(j);
      vector.assign(lines.row(j, j));
      lines.set(j, j, reflections.annihilate(j));
      const rest = lines.part(j + 1, end, j);
      overlaps.part(0, rest.rows).setProduct(1, rest, vector.transposed);
      rest.addProduct(-reflections.weights[j], overlaps.part(0, rest.rows), vector);
    }
    reflections.applyRange(start, end, lines.part(end, columns).transposed, true);
  }
  return {
    q: reflections.columnsAsRows(arena, rank).transposed.toMatrix(),
    r: tabulate(rank, columns, (row, column) => (column >= row ? size * lines.get(column, row) : 0)),
  };
}
