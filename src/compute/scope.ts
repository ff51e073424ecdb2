import { cpu } from "./cpu/runtime.ts";
import { einsum } from "./einsum.ts";
import type { GemmPlan } from "./gemm-plan.ts";
import type { ElementwiseOperation, Precision, SparseMatrix } from "./operations.ts";
import { Queue } from "./queue.ts";
import { Storage } from "./storage.ts";
import { type Shape, sizeOf, Tensor } from "./tensor.ts";

/** A sparse matrix in compressed rows, as plain arrays. */
export interface CompressedRows {
  columns: number;
  starts: ArrayLike<number>;
  indices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/**
 * Makes tensors, computes with them, and frees them all when it ends: `using scope = task.scope()`. Operations return at
 * once, and only `read` is awaited. A scope made without a queue works on the CPU alone, so its tensors' `data` is
 * always current.
 */
export class Scope implements Disposable {
  private readonly owned: Storage[] = [];

  constructor(
    private readonly queue: Queue = new Queue(),
    readonly precision: Precision = "exact",
  ) {}

  /** A shorter-lived scope on the same back end. */
  child(precision: Precision = this.precision): Scope {
    return new Scope(this.queue, precision);
  }

  /** True if work may go to a GPU, which wants few large operations where the CPU wants ones that fit its cache. */
  get mayUseGpu(): boolean {
    return this.queue.gpu !== undefined;
  }

  /** How much sooner than the CPU this back end ends a large `fast` product, for a choice between algorithms. */
  get speedup(): number {
    return this.queue.speedup;
  }

  /** True on a software adapter, which proves shaders right but takes a thousand times longer over an `exact` product. */
  get emulatesGpu(): boolean {
    return this.queue.gpu?.device.isSoftware ?? false;
  }

  /** The most elements in a tensor that the GPU can hold. Work on a larger one falls to the CPU. */
  get largestTensor(): number {
    return (this.queue.gpu?.device.largestBuffer ?? Infinity) / 8;
  }

  /** A tensor of undefined contents. */
  empty(shape: Shape): Tensor {
    return new Tensor(this.own(8 * sizeOf(shape)), shape);
  }

  zeros(shape: Shape): Tensor {
    return this.filled(shape, 0);
  }

  filled(shape: Shape, value: number): Tensor {
    const tensor = this.empty(shape);
    tensor.data.fill(value);
    return tensor;
  }

  /** A copy of `values`, in row-major order. */
  tensor(values: ArrayLike<number>, shape: Shape = [values.length]): Tensor {
    if (values.length !== sizeOf(shape)) throw new Error(`${values.length} numbers do not fill [${shape.join()}].`);
    const tensor = this.empty(shape);
    tensor.data.set(values);
    return tensor;
  }

  matrix({ data, rows, columns }: { data: Float64Array; rows: number; columns: number }): Tensor {
    return this.tensor(data, [rows, columns]);
  }

  /** An index table for a plan that gathers. */
  table(indices: ArrayLike<number>): Storage {
    const storage = this.own(4 * indices.length);
    cpu().heap.int32(storage.address, indices.length).set(indices);
    return storage;
  }

  sparse({ columns, starts, indices, values }: CompressedRows): SparseMatrix {
    return {
      rows: starts.length - 1,
      columns,
      starts: this.table(starts),
      indices: this.table(indices),
      values: this.tensor(values).storage,
    };
  }

  /** A contiguous copy, times a factor. */
  copy(source: Tensor, factor = 1): Tensor {
    const copy = this.empty(source.shape);
    this.assign(copy, source, factor);
    return copy;
  }

  /** target = factor source. The two must not overlap, unless they are the same view. */
  assign(target: Tensor, source: Tensor, factor = 1): void {
    this.elementwise({ apply: "copy", out: target, a: source, b: source, keep: 0, factor });
  }

  /** target += factor source. The two must not overlap, unless they are the same view. */
  add(target: Tensor, source: Tensor, factor = 1): void {
    this.elementwise({ apply: "copy", out: target, a: source, b: source, keep: 1, factor });
  }

  /** The element-wise quotient. Products are written with `einsum`. */
  divide(numerator: Tensor, denominator: Tensor): Tensor {
    const out = this.empty(numerator.shape);
    this.elementwise({ apply: "divide", out, a: numerator, b: denominator, keep: 0, factor: 1 });
    return out;
  }

  elementwise(operation: Omit<ElementwiseOperation, "kind">): void {
    const { out, a, b } = operation;
    for (const { shape } of [a, b]) {
      if (shape.length !== out.shape.length || shape.some((extent, axis) => extent !== out.shape[axis])) {
        throw new Error(`The shapes [${shape.join()}] and [${out.shape.join()}] differ.`);
      }
    }
    this.queue.submit({ kind: "elementwise", ...operation });
  }

  /** A contraction in Einstein notation, such as `einsum("Pia,Pjb->iajb", left, right)`. */
  einsum(subscripts: string, ...operands: Tensor[]): Tensor {
    return einsum(this, subscripts, operands);
  }

  /** target += factor einsum(...). The target may be any view that overlaps no operand. */
  addEinsum(target: Tensor, factor: number, subscripts: string, ...operands: Tensor[]): void {
    einsum(this, subscripts, operands, { target, factor });
  }

  /** Runs a list of matrix products. */
  gemm(plan: GemmPlan, a: Tensor, b: Tensor, out: Tensor, table?: Storage): void {
    this.queue.submit({ kind: "gemm", plan, a, b, out, table, precision: this.precision });
  }

  /** target += matrix source, for two-index views. */
  addSparse(target: Tensor, matrix: SparseMatrix, source: Tensor): void {
    const fits = target.shape[0] === matrix.rows && source.shape[0] === matrix.columns;
    if (!fits || target.shape[1] !== source.shape[1]) throw new Error("The sparse product's shapes do not agree.");
    if (matrix.values.bytes === 0) return;
    this.queue.submit({ kind: "sparse", matrix, a: source, out: target, precision: this.precision });
  }

  /** The tensor's numbers in row-major order, copied into `destination` or a new array. */
  async read(tensor: Tensor, destination: Float64Array = new Float64Array(tensor.size)): Promise<Float64Array> {
    using scope = this.child();
    destination.set(await scope.view(tensor));
    return destination;
  }

  /** The same numbers where they lie in the heap. They last until the tensor changes, or it or this scope ends. */
  async view(tensor: Tensor): Promise<Float64Array> {
    const contiguous = tensor.isContiguous ? tensor : this.copy(tensor);
    await this.queue.bringToHost(contiguous.storage);
    return contiguous.data;
  }

  async scalar(tensor: Tensor): Promise<number> {
    if (tensor.size !== 1) throw new Error(`A tensor of shape [${tensor.shape.join()}] is not one number.`);
    return (await this.read(tensor))[0];
  }

  [Symbol.dispose](): void {
    for (const storage of this.owned.splice(0)) this.queue.free(storage);
  }

  private own(bytes: number): Storage {
    const storage = new Storage(bytes);
    this.owned.push(storage);
    return storage;
  }
}
