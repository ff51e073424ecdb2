import { cpu } from "./cpu/runtime.ts";
import type { Storage } from "./storage.ts";

export type Shape = readonly number[];

export function sizeOf(shape: Shape): number {
  return shape.reduce((size, extent) => size * extent, 1);
}

export function rowMajorStrides(shape: Shape): number[] {
  const strides = shape.map(() => 1);
  for (let axis = shape.length - 2; axis >= 0; axis--) strides[axis] = strides[axis + 1] * shape[axis + 1];
  return strides;
}

/**
 * A strided view of f64 numbers. It owns nothing: its scope does, and all arithmetic goes through a scope. The methods
 * here make other views of the same numbers and cost nothing.
 */
export class Tensor {
  constructor(
    readonly storage: Storage,
    readonly shape: Shape,
    readonly strides: Shape = rowMajorStrides(shape),
    readonly offset: number = 0,
  ) {}

  get size(): number {
    return sizeOf(this.shape);
  }

  get isContiguous(): boolean {
    const dense = rowMajorStrides(this.shape);
    return this.size === 0 || this.shape.every((extent, axis) => extent === 1 || this.strides[axis] === dense[axis]);
  }

  /** The heap address of the first element. */
  get address(): number {
    return this.storage.address + 8 * this.offset;
  }

  /** The numbers in the heap, not copied: for filling a new tensor, and for tensors that only the CPU works on. */
  get data(): Float64Array {
    if (!this.isContiguous || this.storage.hostIsStale) throw new Error("Read this tensor through its scope.");
    return cpu().heap.float64(this.address, this.size);
  }

  reshape(shape: Shape): Tensor {
    if (!this.isContiguous || sizeOf(shape) !== this.size) {
      throw new Error(`Cannot view a tensor of shape [${this.shape.join()}] as [${shape.join()}].`);
    }
    return new Tensor(this.storage, shape, undefined, this.offset);
  }

  /** Axis i of the result is axis `order[i]` of this tensor. The default reverses them. */
  transpose(order: Shape = this.shape.map((_, axis) => this.shape.length - 1 - axis)): Tensor {
    const pick = (values: Shape): number[] => order.map((axis) => values[axis]);
    return new Tensor(this.storage, pick(this.shape), pick(this.strides), this.offset);
  }

  slice(axis: number, start: number, end: number): Tensor {
    if (!(start >= 0 && start <= end && end <= this.shape[axis])) {
      throw new Error(`The range ${start} to ${end} lies outside axis ${axis} of [${this.shape.join()}].`);
    }
    const offset = end > start ? this.offset + start * this.strides[axis] : 0;
    return new Tensor(this.storage, this.shape.with(axis, end - start), this.strides, offset);
  }

  /** Fixes the first index. */
  at(index: number): Tensor {
    return new Tensor(this.storage, this.shape.slice(1), this.strides.slice(1), this.slice(0, index, index + 1).offset);
  }

  /** A contiguous run of this tensor, starting at element `start`, in the given shape. */
  block(start: number, shape: Shape): Tensor {
    return this.reshape([this.size])
      .slice(0, start, start + sizeOf(shape))
      .reshape(shape);
  }
}
