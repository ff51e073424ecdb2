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
const [C, TERMS_IN_GROUP] = [9, 14];
/** Words in a tile: its group's first term, then its row and column ranges. */
export const TILE_WORDS = 5;

export const GEMM_FLAGS = { accumulate: 1, symmetric: 2, depth: 4, elements: 8 };

function evenPart(total: number, most: number): number {
  return most >= total ? total : 4 * Math.ceil(total / Math.ceil(total / most) / 4);
}

function enlarged(words: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(4 * words.length);
  larger.set(words);
  return larger;
}

/** Tasks written down as they come. A tensor network's step has millions, too many to keep as objects. */
export class GemmTaskList {
  words = new Int32Array(4 * TERM_WORDS);
  count = 0;
  flops = 0;
  isVector = true;
  hasEmptySum = false;
  longestSum = 0;
  private factors = new Float64Array(this.words.buffer);

  add({ m, n, k, a, aRow, aColumn, b, bRow, bColumn, c, cRow, factor = 1, table = 0 }: GemmTask): void {
    if (m <= 0 || n <= 0) return;
    const at = TERM_WORDS * this.count++;
    if (at === this.words.length) {
      this.words = enlarged(this.words);
      this.factors = new Float64Array(this.words.buffer);
    }
    const { words } = this;
    words[at] = m;
    words[at + 1] = n;
    words[at + 2] = k;
    words[at + 3] = a;
    words[at + 4] = aRow;
    words[at + 5] = aColumn;
    words[at + 6] = b;
    words[at + 7] = bRow;
    words[at + 8] = bColumn;
    words[at + C] = c;
    words[at + C + 1] = cRow;
    words[at + 11] = table;
    this.factors[at / 2 + 6] = factor;
    this.flops += 2 * m * n * k;
    this.isVector &&= m === 1 || n === 1;
    this.hasEmptySum ||= k === 0;
    if (k > this.longestSum) this.longestSum = k;
  }

  /** Makes room for the tasks of another plan. */
  clear(): void {
    Object.assign(this, { count: 0, flops: 0, isVector: true, hasEmptySum: false, longestSum: 0 });
  }
}

/** The records with those of each block of C together, and the first of them counting the others. */
function inGroups({ words, count }: GemmTaskList): Int32Array {
  const slots = 2 ** Math.ceil(Math.log2(2 * count + 2));
  // An open hash table from a block's offset to its first task, counted from 1.
  const [table, leaders, places] = [slots, count, count].map((length) => new Int32Array(length));
  for (let task = 0, shift = 32 - Math.log2(slots); task < count; task++) {
    const at = TERM_WORDS * task;
    let slot = Math.imul(words[at + C], 0x9e3779b1) >>> shift;
    while (table[slot] > 0 && words[TERM_WORDS * (table[slot] - 1) + C] !== words[at + C])
      slot = (slot + 1) & (slots - 1);
    const leader = (leaders[task] = (table[slot] ||= task + 1) - 1);
    const first = TERM_WORDS * leader;
    if (words[at] !== words[first] || words[at + 1] !== words[first + 1] || words[at + C + 1] !== words[first + C + 1])
      throw new Error("Products that share a block of C must agree on its shape.");
    places[leader]++;
  }
  const terms = new Int32Array(TERM_WORDS * count);
  for (let task = 0, taken = 0; task < count; task++) {
    if (leaders[task] === task) {
      terms[TERM_WORDS * taken + TERMS_IN_GROUP] = places[task];
      taken += places[task];
      places[task] = taken - places[task];
    }
    const to = TERM_WORDS * places[leaders[task]]++;
    for (let word = 0; word < TERMS_IN_GROUP; word++) terms[to + word] = words[TERM_WORDS * task + word];
  }
  return terms;
}

/** Tasks with the same `c` form a group and are summed. Other blocks of C must not overlap. */
export class GemmPlan {
  readonly terms: Int32Array;
  readonly flags: number;
  readonly flops: number;
  /** True if every product has a single row or column. */
  readonly isVector: boolean;
  /** The number of products, and the largest k among them. */
  readonly count: number;
  readonly longestSum: number;
  private readonly tilings = new Map<string, Int32Array>();

  constructor(tasks: readonly GemmTask[] | GemmTaskList, options: GemmPlanOptions = {}) {
    const list = tasks instanceof GemmTaskList ? tasks : new GemmTaskList();
    if (!(tasks instanceof GemmTaskList)) for (const task of tasks) list.add(task);
    this.terms = inGroups(list);
    this.flops = options.symmetric ? list.flops / 2 : list.flops;
    this.isVector = list.isVector;
    this.count = list.count;
    this.longestSum = list.longestSum;
    this.flags =
      (options.accumulate ? GEMM_FLAGS.accumulate : 0) |
      (options.symmetric && !list.hasEmptySum ? GEMM_FLAGS.symmetric : 0) |
      (options.gather ? GEMM_FLAGS[options.gather] : 0);
  }

  /** If all that the plan does is to write zeros into one stretch of C, that stretch. */
  get clears(): { start: number; length: number } | undefined {
    const [m, n, k] = this.terms;
    const isOneStretch = this.count === 1 && m === 1 && k === 0 && !(this.flags & GEMM_FLAGS.accumulate);
    return isOneStretch ? { start: this.terms[C], length: n } : undefined;
  }

  /** The operations that it would take to compute whole tiles of this size. */
  paddedFlops(rows: number, columns: number): number {
    const { terms } = this;
    let tileSteps = 0;
    for (let at = 0; at < terms.length; at += TERM_WORDS)
      tileSteps += Math.ceil(terms[at] / rows) * Math.ceil(terms[at + 1] / columns) * terms[at + 2];
    return 2 * rows * columns * tileSteps;
  }

  /** Cuts the blocks of C into tiles of about the given size at most. `lowerOnly` omits those above the diagonal. */
  tiles(mostRows: number, mostColumns: number, lowerOnly = false): Int32Array {
    const key = `${mostRows} ${mostColumns} ${lowerOnly}`;
    const known = this.tilings.get(key);
    if (known) return known;
    const { terms } = this;
    let words = new Int32Array((TILE_WORDS * terms.length) / TERM_WORDS);
    let used = 0;
    for (let term = 0; TERM_WORDS * term < terms.length; term += terms[TERM_WORDS * term + TERMS_IN_GROUP]) {
      const m = terms[TERM_WORDS * term];
      const n = terms[TERM_WORDS * term + 1];
      const rows = Math.min(mostRows, evenPart(m, mostRows));
      const columns = Math.min(mostColumns, evenPart(n, mostColumns));
      for (let i = 0; i < m; i += rows) {
        for (let j = 0; j < (lowerOnly ? Math.min(n, i + rows) : n); j += columns) {
          if (used === words.length) words = enlarged(words);
          words[used++] = term;
          words[used++] = i;
          words[used++] = Math.min(m, i + rows);
          words[used++] = j;
          words[used++] = Math.min(n, j + columns);
        }
      }
    }
    const tiles = words.subarray(0, used);
    this.tilings.set(key, tiles);
    return tiles;
  }
}
