/**
 * A preconditioner for A* (W ⊗ W) A in the matrix-free solvers. Over all the variables that matrix is taken to be a diagonal D,
 * and the equalities are then imposed exactly, by Woodbury's identity. With a constant D this is the orthogonal projection
 * onto the equalities.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { Block } from "../block.ts";
import { choleskyInPlace, solveCholeskyInPlace } from "../cholesky.ts";
import { sparseProduct, transposeSparse } from "../sparse.ts";
import { range } from "../vector.ts";
import { forEachElement, type Program } from "./program.ts";

function inverseDiagonal(program: Program, scaling: Float64Array): Float64Array {
  const { starts, indices, values, columns } = program.elements;
  const diagonal = new Float64Array(columns);
  forEachElement(program, (element, _block, row, column, first) => {
    const weight = (row === column ? 1 : 2) * scaling[first + row] * scaling[first + column];
    for (let k = starts[element]; k < starts[element + 1]; k++) diagonal[indices[k]] += weight * values[k] ** 2;
  });
  // A variable that no block holds is given the softest of the others' curvatures.
  const least = diagonal.reduce((smallest, value) => (value > 0 ? Math.min(smallest, value) : smallest), 1);
  return diagonal.map((value) => 1 / (value || least));
}

export class Preconditioner implements Disposable {
  private readonly arena = new Arena();
  readonly apply: (residual: Float64Array) => Float64Array;

  /** `scaling` is the diagonal of W. */
  constructor(program: Program, scaling: Float64Array) {
    const { arena } = this;
    const { free, dependents } = program;
    const inverse = inverseDiagonal(program, scaling);
    // Variables that the equalities fix outright take no part.
    const tied = range(0, dependents.starts.length - 1).filter(
      (row) => dependents.starts[row + 1] > dependents.starts[row],
    );
    const ties = { ...dependents, starts: [0, ...tied.map((row) => dependents.starts[row + 1])] };
    const transposed = transposeSparse(ties);
    const { starts, indices, values } = transposed;
    const small = Block.zeros(arena, tied.length, tied.length);
    tied.forEach((row, k) => small.set(k, k, inverse[free + row]));
    for (let variable = 0; variable < free; variable++) {
      for (let i = starts[variable]; i < starts[variable + 1]; i++) {
        for (let j = i; j < starts[variable + 1]; j++) {
          small.data[indices[i] * tied.length + indices[j]] += values[i] * values[j] * inverse[variable];
        }
      }
    }
    choleskyInPlace(small, 1e-14);
    const [forward, back] = [ties, transposed].map((matrix) => sparseProduct(arena, matrix));
    const [long, short] = [arena.float64(free), Block.zeros(arena, tied.length, 1)];
    this.apply = (residual): Float64Array => {
      for (let k = 0; k < free; k++) long[k] = inverse[k] * residual[k];
      forward(long, short.data);
      solveCholeskyInPlace(small, short);
      back(short.data, long);
      const improved = new Float64Array(free);
      for (let k = 0; k < free; k++) improved[k] = inverse[k] * (residual[k] - long[k]);
      return improved;
    };
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}
