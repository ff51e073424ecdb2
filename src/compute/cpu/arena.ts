import { cpu } from "./runtime.ts";

/** Raw blocks of the heap for code that calls kernels itself. They are freed together. */
export class Arena implements Disposable {
  private readonly addresses: number[] = [];

  /** An uninitialised array. Its `byteOffset` is the address to hand to a kernel. */
  float64(length: number): Float64Array {
    return cpu().heap.float64(this.allocate(8 * length), length);
  }

  int32(length: number): Int32Array {
    return cpu().heap.int32(this.allocate(4 * length), length);
  }

  zeros(length: number): Float64Array {
    return this.float64(length).fill(0);
  }

  copyFloat64(values: ArrayLike<number>): Float64Array {
    const copy = this.float64(values.length);
    copy.set(values);
    return copy;
  }

  copyInt32(values: ArrayLike<number>): Int32Array {
    const copy = this.int32(values.length);
    copy.set(values);
    return copy;
  }

  [Symbol.dispose](): void {
    for (const address of this.addresses.splice(0)) cpu().heap.free(address);
  }

  private allocate(bytes: number): number {
    const address = cpu().heap.allocate(bytes);
    this.addresses.push(address);
    return address;
  }
}
