import type { Arena } from "../compute/cpu/arena.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import type { Block } from "./block.ts";

const COLUMNS_PER_PIECE = 32;

/** Collects plane rotations of a contiguous block's rows and applies them in long runs, on all threads. */
export class RowRotations {
  private readonly list: Float64Array;
  private length = 0;

  constructor(
    arena: Arena,
    private readonly target: Block,
  ) {
    this.list = arena.float64(4 * Math.min(32768, 4 + target.rows ** 2));
  }

  /** (first, second) ← (c first + s second, c second - s first) */
  add(first: number, second: number, cosine: number, sine: number): void {
    const { list } = this;
    list[this.length++] = first;
    list[this.length++] = second;
    list[this.length++] = cosine;
    list[this.length++] = sine;
    if (this.length === list.length) this.finish();
  }

  /** The block with every rotation so far applied. */
  finish(): Block {
    const { address, rows, columns } = this.target;
    const pieces = Math.ceil(columns / COLUMNS_PER_PIECE);
    cpu().pool.run("rotateRows", pieces, this.list.byteOffset, this.length / 4, address, rows, columns);
    this.length = 0;
    return this.target;
  }
}

/** The eigenvalue of [[a, b], [b, c]] nearer to c, which makes the QR iteration converge cubically. */
export function wilkinsonShift(a: number, b: number, c: number): number {
  const half = (a - c) / 2;
  return b === 0 ? c : c - (b * b) / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + b * b));
}
