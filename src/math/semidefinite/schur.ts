/**
 * The Schur matrix A* (W ⊗ W) A. It is assembled over all variables, each of which touches few elements, and only then
 * folded onto the free ones: substituting the equalities first would fill the blocks in.
 */
import { cpu } from "../../compute/cpu/runtime.ts";
import type { SparseMatrix } from "../../compute/operations.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { Block } from "../block.ts";
import { choleskyPanels, solveCholeskyInPlace } from "../cholesky.ts";
import { transposeSparse } from "../sparse.ts";
import type { Operator } from "./operator.ts";
import { forEachElement } from "./program.ts";

const ROWS_PER_PIECE = 16;
const VISIT_WORDS = 5;
const PIVOT_FLOOR = 1e-14;

/** The addresses of the tables that schur.as.ts describes. */
function tabulateEntries({ program, blocks, arena }: Operator): [starts: number, visits: number, entries: number] {
  const { orders, elements } = program;
  const [owners, cells] = [0, 1].map(() => new Int32Array(program.constants.length));
  const earliest = new Int32Array(orders.length + 1);
  forEachElement(program, (element, block, row, column) => {
    owners[element] = block;
    cells[element] = row | (column << 16);
    earliest[block + 1] = elements.starts[element + 1];
  });
  const next = earliest.slice();
  const { starts, indices, values } = transposeSparse(elements);
  const entries = arena.float64(2 * values.length);
  const words = cpu().heap.int32(entries.byteOffset, 4 * values.length);
  const visits: number[] = [];
  const visitStarts = [0];
  for (let variable = 0; variable < elements.columns; variable++) {
    for (let k = starts[variable]; k < starts[variable + 1]; k++) {
      const block = owners[indices[k]];
      const cell = cells[indices[k]];
      const entry = next[block]++;
      if (k === starts[variable] || block !== owners[indices[k - 1]]) {
        visits.push(orders[block], blocks.offsets[block], earliest[block], entry, entry);
      }
      visits[visits.length - 1]++;
      words[4 * entry] = variable;
      words[4 * entry + 1] = cell;
      entries[2 * entry + 1] = cell >>> 16 === (cell & 0xffff) ? values[k] / 2 : values[k];
    }
    visitStarts.push(visits.length / VISIT_WORDS);
  }
  return [arena.copyInt32(visitStarts).byteOffset, arena.copyInt32(visits).byteOffset, entries.byteOffset];
}

export class SchurMatrix {
  private readonly tables: [number, number, number];
  private readonly matrix: Tensor;
  private readonly upper: Block;
  private readonly right: Block;
  private readonly folding: SparseMatrix;

  /** `scope` must work on the CPU alone. */
  constructor(
    operator: Operator,
    private readonly scope: Scope,
  ) {
    const { variables, free, dependents } = operator.program;
    this.tables = tabulateEntries(operator);
    this.matrix = scope.empty([variables.length, variables.length]);
    this.upper = new Block(this.matrix.data, free, free, variables.length);
    this.right = Block.zeros(operator.arena, free, 1);
    this.folding = scope.sparse(transposeSparse(dependents));
  }

  /** Forms and factorises the matrix for a scaling W. False if that held NaN. */
  async factorise(w: Float64Array, task: Task): Promise<boolean> {
    const { matrix, scope, folding } = this;
    const [count, free] = [matrix.shape[0], this.upper.rows];
    const pieces = Math.ceil(count / ROWS_PER_PIECE);
    cpu().pool.run("assembleSchur", pieces, ...this.tables, w.byteOffset, matrix.address, count);
    cpu().pool.run("mirrorSchur", pieces, matrix.address, count);
    await task.checkpoint();
    for (const side of [matrix, matrix.slice(0, 0, free).transpose([1, 0])]) {
      scope.addSparse(side.slice(0, 0, free), folding, side.slice(0, free, count));
    }
    for (const succeeded of choleskyPanels(this.upper, PIVOT_FLOOR)) {
      if (!succeeded) return false;
      await task.checkpoint();
    }
    return true;
  }

  solve(right: Float64Array): Float64Array {
    this.right.data.set(right);
    solveCholeskyInPlace(this.upper, this.right);
    return this.right.data.slice();
  }
}
