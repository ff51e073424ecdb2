import { Arena } from "../compute/cpu/arena.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { Block, PANEL } from "./block.ts";
import type { Matrix } from "./matrix.ts";

export type Triangle = "lower" | "upper" | "unit lower";

const COLUMNS_PER_PIECE = 128;

function substitute(triangle: Block, kind: Triangle, right: Block): void {
  const { address, rows, rowStride, columnStride } = triangle;
  // prettier-ignore
  cpu().pool.run(
    "substitute", Math.ceil(right.columns / COLUMNS_PER_PIECE), address, rows, 8 * rowStride, 8 * columnStride,
    Number(kind === "upper"), Number(kind === "unit lower"), right.address, right.columns, 8 * right.rowStride,
  );
}

/** Overwrites `right` with T⁻¹ right. Halving the triangle turns nearly all of the work into matrix products. */
export function solveTriangularInPlace(triangle: Block, kind: Triangle, right: Block): void {
  const order = triangle.rows;
  if (order === 0) return;
  if (order <= PANEL && right.columnStride === 1) return substitute(triangle, kind, right);
  if (order === 1) {
    if (kind !== "unit lower") right.assign(right, 1 / triangle.get(0, 0));
    return;
  }
  const half = order > 8 ? 4 * Math.ceil(order / 8) : order >> 1;
  const halves = [[0, half] as const, [half, order] as const];
  const [first, second] = kind === "upper" ? halves.reverse() : halves;
  solveTriangularInPlace(triangle.part(...first, ...first), kind, right.part(...first));
  right.part(...second).addProduct(-1, triangle.part(...second, ...first), right.part(...first));
  solveTriangularInPlace(triangle.part(...second, ...second), kind, right.part(...second));
}

export function solveTriangular(triangle: Matrix, kind: Triangle, right: Matrix): Matrix {
  using arena = new Arena();
  const solution = Block.copyOf(arena, right);
  solveTriangularInPlace(Block.copyOf(arena, triangle), kind, solution);
  return solution.toMatrix();
}
