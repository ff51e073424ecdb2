/** The mean field of filled Kramers pairs. */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { transpose } from "../../math/matrix.ts";
import {
  betweenReal,
  projectorOnto,
  type QuaternionMatrix,
  quaternionZeros,
  realTimes,
  UNIT_SIGNS,
} from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import type { SpinorHamiltonian } from "./spinor-hamiltonian.ts";
import { halfTransformed, type SpinorVectors } from "./spinor-vectors.ts";

/** Exchange is Hermitian, so it is made in this many bands of rows, each up to the diagonal. */
const BANDS = 4;

/** Visits each element of A: its place among the parts of a whole matrix, and its signed column. */
function eachElement(
  { functions, matrices }: SpinorVectors,
  order: number,
  visit: (place: number, column: number) => void,
): void {
  for (const { row, column, units, columns } of matrices[0]) {
    for (let mu = row, from = 0; mu < row + functions; mu++) {
      for (let nu = column; nu < column + functions; nu++)
        for (const unit of units) visit(4 * (mu * order + nu) + unit, columns[from++]);
    }
  }
}

function addDirect(field: QuaternionMatrix, vectors: SpinorVectors, pairs: QuaternionMatrix): void {
  using scope = new Scope();
  const density = projectorOnto(pairs).parts;
  const [packed, potential] = range(0, 2).map(() => scope.zeros([vectors.blocks[0].shape[1]]));
  const [source, values] = [packed.data, potential.data];
  eachElement(vectors, field.rows, (place, column) => (source[Math.abs(column)] += Math.sign(column) * density[place]));
  for (const block of vectors.blocks)
    scope.addEinsum(potential, 2, "P,Px->x", scope.einsum("Px,x->P", block, packed), block);
  eachElement(
    vectors,
    field.rows,
    (place, column) => (field.parts[place] += Math.sign(column) * values[Math.abs(column)]),
  );
}

async function subtractExchange(
  field: QuaternionMatrix,
  interactions: SpinorVectors[],
  pairs: QuaternionMatrix,
  task: Task,
): Promise<void> {
  using scope = task.scope();
  const order = field.rows;
  const edges = range(0, BANDS + 1).map((band) => 4 * Math.round((band * order) / BANDS));
  const products = scope.zeros([4 * order, 4 * order]);
  for (const vectors of interactions) {
    const factor = vectors.isHermitian ? vectors.sign : -vectors.sign;
    for (const { half, work } of halfTransformed(scope, vectors, pairs)) {
      const rows = work.copy(half.transpose([1, 3, 0, 2])).reshape([4 * order, half.size / (4 * order)]);
      for (let band = 0; band < BANDS; band++) {
        const [start, end] = [edges[band], edges[band + 1]];
        const target = products.slice(0, start, end).slice(1, 0, end);
        if (end > start) work.addEinsum(target, factor, "mx,nx->mn", rows.slice(0, start, end), rows.slice(0, 0, end));
      }
      await task.checkpoint();
    }
  }
  const values = await scope.view(products);
  for (let mu = 0; mu < order; mu++) {
    for (let nu = 0; nu <= mu; nu++) {
      for (let a = 0; a < 4; a++) {
        for (let b = 0; b < 4; b++) {
          // Unit a times the conjugate of unit b.
          const value = (b ? -1 : 1) * UNIT_SIGNS[a][b] * values[4 * order * (4 * mu + a) + 4 * nu + b];
          field.parts[4 * (mu * order + nu) + (a ^ b)] -= value;
          if (nu < mu) field.parts[4 * (nu * order + mu) + (a ^ b)] -= a === b ? value : -value;
        }
      }
    }
  }
}

/** J - K over the orthonormal basis. A pair that is partly filled comes scaled by the root of its filling. */
export async function meanField(
  { orthonormal, interactions }: SpinorHamiltonian,
  filled: QuaternionMatrix,
  task: Task,
): Promise<QuaternionMatrix> {
  if (filled.columns === 0) return quaternionZeros(orthonormal.columns);
  const pairs = realTimes(orthonormal, filled);
  const field = quaternionZeros(orthonormal.rows);
  // Filled pairs carry no current, so only Coulomb's interaction has a direct part.
  addDirect(field, interactions[0], pairs);
  await subtractExchange(field, interactions, pairs, task);
  return betweenReal(transpose(orthonormal), field);
}
