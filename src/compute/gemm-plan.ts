/**
 * Grouped matrix products as data. A plan is a list of products between blocks of three buffers A, B and C. It is made
 * once, knows nothing of the numbers, and runs on either back end in a single call.
 */

/** C (m x n) gains factor A (m x k) B (k x n). Offsets and strides count elements; C's rows are contiguous. */
export interface GemmTask {
  m: number;
  n: number;
  k: number;
  a: number;
  aRow: number;
  aColumn: number;
  b: number;
  bRow: number;
  bColumn: number;
  c: number;
  cRow: number;
  factor?: number;
  /** Where this task's part of the index table starts, in a plan that gathers. */
  table?: number;
}

export interface GemmPlanOptions {
  /** Add to C instead of overwriting the blocks that the tasks name. */
  accumulate?: boolean;
  /** A promise that every product is a symmetric matrix, which lets the CPU skip half of the work. */
  symmetric?: boolean;
  /**
   * Reads operands through an index table, which saves copying them first.
   * - `depth`: A[i, k] = A[a + table[2 k] + i] and B[k, j] = B[b + table[2 k + 1] + j].
   * - `elements`: B[k, j] = B[b + table[j bColumn + k]], which unpacks a packed or screened matrix.
   */
  gather?: "depth" | "elements";
}

/** 32-bit words in a term's record. The layout is shared with gemm.as.ts and gemm-tasks.wgsl. */
const TERM_WORDS = 16;
const TERMS_IN_GROUP = 14;
/** Words in a tile: its group's first term, then its row and column ranges. */
export const TILE_WORDS = 5;

export const GEMM_FLAGS = { accumulate: 1, symmetric: 2, depth: 4, elements: 8 };

function evenPart(total: number, most: number): number {
  return most >= total ? total : 4 * Math.ceil(total / Math.ceil(total / most) / 4);
}

/** Tasks with the same `c` form a group and are summed. Other blocks of C must not overlap. */
export class GemmPlan {
  readonly terms: Int32Array;
  readonly flags: number;
  readonly flops: number;
  /** True if every product has a single row or column. */
  readonly isVector: boolean;
  private readonly tilings = new Map<string, Int32Array>();

  constructor(tasks: readonly GemmTask[], options: GemmPlanOptions = {}) {
    const sorted = tasks.filter((task) => task.m > 0 && task.n > 0).sort((left, right) => left.c - right.c);
    this.terms = new Int32Array(TERM_WORDS * sorted.length);
    const factors = new Float64Array(this.terms.buffer);
    let first = 0;
    let flops = 0;
    sorted.forEach((task, index) => {
      const { m, n, k, a, aRow, aColumn, b, bRow, bColumn, c, cRow } = task;
      if (c !== sorted[first].c) first = index;
      if (m !== sorted[first].m || n !== sorted[first].n || cRow !== sorted[first].cRow) {
        throw new Error("Products that share a block of C must agree on its shape.");
      }
      this.terms.set([m, n, k, a, aRow, aColumn, b, bRow, bColumn, c, cRow, task.table ?? 0], TERM_WORDS * index);
      factors[(TERM_WORDS / 2) * index + 6] = task.factor ?? 1;
      this.terms[TERM_WORDS * first + TERMS_IN_GROUP]++;
      flops += 2 * m * n * k;
    });
    this.flops = options.symmetric ? flops / 2 : flops;
    this.isVector = sorted.every((task) => task.m === 1 || task.n === 1);
    this.flags =
      (options.accumulate ? GEMM_FLAGS.accumulate : 0) |
      (options.symmetric && sorted.every((task) => task.k > 0) ? GEMM_FLAGS.symmetric : 0) |
      (options.gather ? GEMM_FLAGS[options.gather] : 0);
  }

  /** Cuts the blocks of C into tiles of about the given size at most. `lowerOnly` omits those above the diagonal. */
  tiles(mostRows: number, mostColumns: number, lowerOnly = false): Int32Array {
    const key = `${mostRows} ${mostColumns} ${lowerOnly}`;
    const known = this.tilings.get(key);
    if (known) return known;
    const { terms } = this;
    const words: number[] = [];
    for (let term = 0; TERM_WORDS * term < terms.length; term += terms[TERM_WORDS * term + TERMS_IN_GROUP]) {
      const m = terms[TERM_WORDS * term];
      const n = terms[TERM_WORDS * term + 1];
      const rows = Math.min(mostRows, evenPart(m, mostRows));
      const columns = Math.min(mostColumns, evenPart(n, mostColumns));
      for (let i = 0; i < m; i += rows) {
        for (let j = 0; j < (lowerOnly ? Math.min(n, i + rows) : n); j += columns) {
          words.push(term, i, Math.min(m, i + rows), j, Math.min(n, j + columns));
        }
      }
    }
    const tiles = Int32Array.from(words);
    this.tilings.set(key, tiles);
    return tiles;
  }
}
