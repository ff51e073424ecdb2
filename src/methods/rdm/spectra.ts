import { Arena } from "../../compute/cpu/arena.ts";
import { BlockAlgebra } from "../../math/semidefinite/blocks.ts";
import { blockAt, type Problem } from "../../math/semidefinite/problem.ts";
import type { RdmBlock } from "./result.ts";

/** The eigenvalues of every block at a point. A block's label is its matrix, then a space and its symmetry. */
export function blockSpectra({ blocks }: Pick<Problem, "blocks">, x: Float64Array): RdmBlock[] {
  using arena = new Arena();
  const algebra = new BlockAlgebra(
    arena,
    blocks.map(({ order }) => order),
  );
  const matrix = algebra.zeros();
  blocks.forEach((block, index) => matrix.set(blockAt(block, x).data, algebra.offsets[index]));
  const values = algebra.eigenvalues(matrix);
  let first = 0;
  return blocks.map(({ label, weight, order }) => {
    const [name, ...symmetry] = label.split(" ");
    return {
      matrix: name,
      symmetry: symmetry.join(" "),
      degeneracy: weight,
      eigenvalues: [...values.subarray(first, (first += order)).sort()],
    };
  });
}
