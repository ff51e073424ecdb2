/** The three operations that a back end provides. Everything else, einsum included, is built from them. */
import type { GemmPlan } from "./gemm-plan.ts";
import type { Storage } from "./storage.ts";
import type { Tensor } from "./tensor.ts";

/** `fast` lets a GPU multiply in f32. Use it only where an exact residual or a stationary functional mends the error. */
export type Precision = "exact" | "fast";

/** The plan's offsets count from each tensor's first element. */
export interface GemmOperation {
  kind: "gemm";
  plan: GemmPlan;
  a: Tensor;
  b: Tensor;
  out: Tensor;
  table?: Storage;
  precision: Precision;
}

export const ELEMENT_FUNCTIONS = ["copy", "multiply", "divide"] as const;

/** out = keep out + factor f(a, b), on views of one shape. With `keep` zero, out need not be initialised. */
export interface ElementwiseOperation {
  kind: "elementwise";
  apply: (typeof ELEMENT_FUNCTIONS)[number];
  a: Tensor;
  b: Tensor;
  out: Tensor;
  keep: number;
  factor: number;
}

/** A matrix in compressed rows: row r holds entries `starts[r]` to `starts[r + 1]`. */
export interface SparseMatrix {
  rows: number;
  columns: number;
  starts: Storage;
  indices: Storage;
  values: Storage;
}

/** out += matrix a, for two-index views. */
export interface SparseOperation {
  kind: "sparse";
  matrix: SparseMatrix;
  a: Tensor;
  out: Tensor;
  precision: Precision;
}

export type Operation = GemmOperation | ElementwiseOperation | SparseOperation;

export function inputsOf(operation: Operation): Storage[] {
  if (operation.kind === "sparse") {
    const { starts, indices, values } = operation.matrix;
    return [operation.a.storage, starts, indices, values];
  }
  const operands = [operation.a.storage, operation.b.storage];
  return operation.kind === "gemm" && operation.table ? [...operands, operation.table] : operands;
}

export interface LoopAxis {
  extent: number;
  out: number;
  a: number;
  b: number;
}

/** The loops of an element-wise operation with their strides, innermost first, merged wherever memory allows. */
export function loopAxes({ out, a, b }: ElementwiseOperation): LoopAxis[] {
  const axes = out.shape
    .map((extent, axis) => ({ extent, out: out.strides[axis], a: a.strides[axis], b: b.strides[axis] }))
    .filter(({ extent }) => extent > 1)
    .sort((left, right) => left.out - right.out);
  const merged: LoopAxis[] = [];
  for (const axis of axes) {
    const inner = merged.at(-1);
    const continues = inner && (["out", "a", "b"] as const).every((name) => axis[name] === inner[name] * inner.extent);
    if (continues) inner.extent *= axis.extent;
    else merged.push(axis);
  }
  return merged;
}
