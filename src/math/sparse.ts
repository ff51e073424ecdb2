/** Sparse matrices in compressed rows, and their products with vectors in the heap. */
import type { Arena } from "../compute/cpu/arena.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import type { CompressedRows } from "../compute/scope.ts";

const ENTRIES_PER_PIECE = 30000;

/** Each row of the result has its entries in ascending order. */
export function transposeSparse({ columns, starts, indices, values }: CompressedRows): CompressedRows {
  const edges = new Int32Array(columns + 1);
  for (let entry = 0; entry < indices.length; entry++) edges[indices[entry] + 1]++;
  for (let column = 0; column < columns; column++) edges[column + 1] += edges[column];
  const next = edges.slice();
  const [rows, moved] = [new Int32Array(indices.length), new Float64Array(indices.length)];
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const to = next[indices[entry]]++;
      rows[to] = row;
      moved[to] = values[entry];
    }
  }
  return { columns: starts.length - 1, starts: edges, indices: rows, values: moved };
}

/** Copies the matrix to the heap, and returns the function out = matrix x. Both vectors must be in the heap. */
export function sparseProduct(arena: Arena, matrix: CompressedRows): (x: Float64Array, out: Float64Array) => void {
  const [starts, indices] = [matrix.starts, matrix.indices].map((list) => arena.copyInt32(list).byteOffset);
  const values = arena.copyFloat64(matrix.values).byteOffset;
  const rows = matrix.starts.length - 1;
  const pieces = Math.max(1, Math.ceil(matrix.values.length / ENTRIES_PER_PIECE));
  const run = Math.ceil(rows / pieces);
  return (x, out) =>
    cpu().pool.run("sparseTimesVector", pieces, run, rows, starts, indices, values, x.byteOffset, out.byteOffset);
}
