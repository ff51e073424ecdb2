/**
 * The form that every solver works on, with z the steps of the free variables:
 * the primal, minimise c·z with S = C + A z ⪰ 0, and the dual, maximise -C·Z with A* Z = c and Z ⪰ 0.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { sparseProduct, transposeSparse } from "../sparse.ts";
import { addScaled } from "../vector.ts";
import { BlockAlgebra } from "./blocks.ts";
import { type Affine, valueAt } from "./problem.ts";
import { forEachElement, type Program } from "./program.ts";

type Product = ReturnType<typeof sparseProduct>;

export class Operator implements Disposable {
  readonly arena = new Arena();
  readonly blocks: BlockAlgebra;
  /** C */
  readonly constant: Float64Array;
  private readonly products: Record<"elements" | "elementsBack" | "dependents" | "dependentsBack", Product>;
  /** For each element of the lower triangles, where it lies in a matrix. */
  private readonly places: Int32Array;
  /** How many times it lies there. */
  private readonly copies: Uint8Array;
  private readonly packed: Float64Array;
  private readonly all: Float64Array;
  private readonly folded: Float64Array;

  constructor(readonly program: Program) {
    const { arena } = this;
    const { orders, elements, dependents, constants } = program;
    try {
      this.blocks = new BlockAlgebra(arena, orders);
      this.places = new Int32Array(constants.length);
      this.copies = new Uint8Array(constants.length);
      forEachElement(program, (element, block, row, column) => {
        this.copies[element] = row === column ? 1 : 2;
        this.places[element] = this.blocks.offsets[block] + row * orders[block] + column;
      });
      this.products = {
        elements: sparseProduct(arena, elements),
        elementsBack: sparseProduct(arena, transposeSparse(elements)),
        dependents: sparseProduct(arena, dependents),
        dependentsBack: sparseProduct(arena, transposeSparse(dependents)),
      };
      this.packed = arena.copyFloat64(constants);
      this.all = arena.float64(program.variables.length);
      this.folded = arena.float64(program.free);
      this.constant = this.unpack(this.blocks.zeros());
    } catch (error) {
      arena[Symbol.dispose]();
      throw error;
    }
  }

  /** out = A z */
  apply(out: Float64Array, z: Float64Array): Float64Array {
    this.products.elements(this.expand(z), this.packed);
    return this.unpack(out);
  }

  /** out = C + A z */
  evaluate(out: Float64Array, z: Float64Array): Float64Array {
    return this.blocks.add(this.apply(out, z), 1, this.constant);
  }

  /** A* matrix, for a symmetric matrix. */
  adjoint(matrix: Float64Array): Float64Array {
    const { places, packed, copies } = this;
    for (let element = 0; element < places.length; element++)
      packed[element] = copies[element] * matrix[places[element]];
    this.products.elementsBack(packed, this.all);
    return this.fold();
  }

  /** A* A z, without forming the blocks. */
  normal(z: Float64Array): Float64Array {
    const { packed, copies } = this;
    this.products.elements(this.expand(z), packed);
    for (let element = 0; element < packed.length; element++) packed[element] *= copies[element];
    this.products.elementsBack(packed, this.all);
    return this.fold();
  }

  /** The objective as offset + c·z. */
  reduce(objective: Affine): { offset: number; c: Float64Array } {
    const { variables, origin } = this.program;
    const gradient = new Float64Array(variables.length);
    objective.variables.forEach((variable, k) => (gradient[variable] += objective.factors[k]));
    variables.forEach((variable, index) => (this.all[index] = gradient[variable]));
    return { offset: valueAt(objective, origin), c: this.fold() };
  }

  /** The problem's own variables. */
  point(z: Float64Array): Float64Array {
    const x = this.program.origin.slice();
    this.expand(z).forEach((step, index) => (x[this.program.variables[index]] += step));
    return x;
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private expand(z: Float64Array): Float64Array {
    this.all.set(z);
    this.products.dependents(this.all, this.all.subarray(z.length));
    return this.all;
  }

  /** A gradient over all variables, as one over the free ones. */
  private fold(): Float64Array {
    const { free } = this.program;
    this.products.dependentsBack(this.all.subarray(free), this.folded);
    return addScaled(this.all.slice(0, free), 1, this.folded);
  }

  private unpack(out: Float64Array): Float64Array {
    const { places, packed } = this;
    const { mirrors } = this.blocks;
    for (let element = 0; element < places.length; element++) {
      out[places[element]] = out[mirrors[places[element]]] = packed[element];
    }
    return out;
  }
}
