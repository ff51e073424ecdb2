/** For C += A B, the products that give the derivatives by its operands. */
import type { GemmTask } from "./gemm-plan.ts";

/** By Aᵀ, from B and dC. The columns of A must be contiguous. */
export const byTransposedLeft = ({ m, n, k, a, aColumn, b, bRow, bColumn, c, cRow, factor }: GemmTask): GemmTask => ({
  m: k,
  n: m,
  k: n,
  a: b,
  aRow: bRow,
  aColumn: bColumn,
  b: c,
  bRow: 1,
  bColumn: cRow,
  c: a,
  cRow: aColumn,
  factor,
});

/** By A, from dC and B. The rows of A must be contiguous. */
export const byLeft = ({ m, n, k, a, aRow, b, bRow, bColumn, c, cRow, factor }: GemmTask): GemmTask => ({
  m,
  n: k,
  k: n,
  a: c,
  aRow: cRow,
  aColumn: 1,
  b,
  bRow: bColumn,
  bColumn: bRow,
  c: a,
  cRow: aRow,
  factor,
});

/** By B, from A and dC. The rows of B must be contiguous. */
export const byRight = ({ m, n, k, a, aRow, aColumn, b, bRow, c, cRow, factor }: GemmTask): GemmTask => ({
  m: k,
  n,
  k: m,
  a,
  aRow: aColumn,
  aColumn: aRow,
  b: c,
  bRow: cRow,
  bColumn: 1,
  c: b,
  cRow: bRow,
  factor,
});
