import { GemmPlan, type GemmTask } from "./gemm-plan.ts";
import type { Scope } from "./scope.ts";
import type { Tensor } from "./tensor.ts";

/** A small result with a long sum has too few tiles to share out, so the sum is cut into this many parts. */
function depthParts(batches: number, m: number, n: number, k: number): number {
  if (batches > 1 || m * n > 400 ** 2 || m * n * k < 2 ** 19) return 1;
  const parts = m * n <= 4096 ? Math.min(64, k / 2048) : Math.min(8, k / 256);
  return parts < 2 ? 1 : 2 ** Math.floor(Math.log2(parts));
}

function isOwnTranspose(a: Tensor, b: Tensor): boolean {
  const mirrored = b.transpose([0, 2, 1]);
  const same = (axis: number): boolean =>
    a.shape[axis] === mirrored.shape[axis] && a.strides[axis] === mirrored.strides[axis];
  return a.storage === b.storage && a.offset === b.offset && [0, 1, 2].every(same);
}

/** out[p] (+)= factor a[p] b[p], for three-index views. The last index of `out` is contiguous. */
export function multiplyBatches(
  scope: Scope,
  a: Tensor,
  b: Tensor,
  out: Tensor,
  factor: number,
  accumulate: boolean,
): void {
  const [batches, m, k] = a.shape;
  const n = b.shape[2];
  const [aBatch, aRow, aColumn] = a.strides;
  const [bBatch, bRow, bColumn] = b.strides;
  const symmetric = m > 1 && isOwnTranspose(a, b);
  const task = (a: number, b: number, c: number, cRow: number, k: number): GemmTask => {
    return { m, n, k, a, aRow, aColumn, b, bRow, bColumn, c, cRow, factor };
  };
  const parts = depthParts(batches, m, n, k);
  if (parts === 1) {
    const [cBatch, cRow] = out.strides;
    const tasks = Array.from({ length: batches }, (_, p) => task(p * aBatch, p * bBatch, p * cBatch, cRow, k));
    return scope.gemm(new GemmPlan(tasks, { accumulate, symmetric }), a, b, out);
  }
  const partial = scope.empty([parts, m, n]);
  const tasks = Array.from({ length: parts }, (_, part) => {
    const [start, end] = [part, part + 1].map((edge) => Math.floor((edge * k) / parts));
    return task(start * aColumn, start * bRow, part * m * n, n, end - start);
  });
  scope.gemm(new GemmPlan(tasks, { symmetric }), a, b, partial);
  const total = scope.einsum("pij->ij", partial);
  if (accumulate) scope.add(out.at(0), total);
  else scope.assign(out.at(0), total);
}
