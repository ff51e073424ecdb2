/** Reduced density matrices of selected determinants. Bra and ket may have different lists, and different irreps. */
import { Arena } from "../../compute/cpu/arena.ts";
import type { Task } from "../../compute/task.ts";
import { pairCount } from "../../math/combinatorics.ts";
import { type Matrix, stackRows, tabulate, transpose } from "../../math/matrix.ts";
import { concatenate, range } from "../../math/vector.ts";
import { type Determinants, joinDeterminants } from "./determinants.ts";
import { DOUBLE_MOVES, type Move, SINGLE_MOVES, walkRemnants } from "./remnants.ts";
import { DeterminantTable } from "./table.ts";

/** A density is summed over the pairs of a bra's and a ket's vectors. */
export interface Vectors {
  determinants: Determinants;
  vectors: Float64Array[];
}

/** Both sides over one list. */
function together(bra: Vectors, ket: Vectors): { determinants: Determinants; sides: Float64Array[][] } {
  if (bra.determinants === ket.determinants)
    return { determinants: bra.determinants, sides: [bra.vectors, ket.vectors] };
  const [braZeros, ketZeros] = [bra, ket].map(({ determinants }) => new Float64Array(determinants.size));
  return {
    determinants: joinDeterminants(bra.determinants, ket.determinants),
    sides: [
      bra.vectors.map((vector) => concatenate([vector, ketZeros])),
      ket.vectors.map((vector) => concatenate([braZeros, vector])),
    ],
  };
}

/** Adds to `total`, pausing now and then. */
function* addDensity(bra: Vectors, ket: Vectors, moves: Move[], total: Float64Array): Generator<unknown> {
  const { determinants, sides } = together(bra, ket);
  using arena = new Arena();
  using table = new DeterminantTable(determinants);
  const [left, right] = sides.map((vectors) => arena.copyFloat64(transpose(stackRows(vectors)).data));
  const density = arena.copyFloat64(total);
  for (const move of moves)
    yield* walkRemnants(table, move, { states: bra.vectors.length, bra: left, ket: right, density });
  total.set(density);
}

/** ⟨bra| a†_p a_q |ket⟩ for each spin. */
export function oneBodyDensities(bra: Vectors, ket: Vectors): { alpha: Matrix; beta: Matrix } {
  const n = bra.determinants.orbitals;
  const [alpha, beta] = SINGLE_MOVES.map((move) => {
    const data = new Float64Array(n * n);
    Array.from(addDensity(bra, ket, [move], data));
    return { rows: n, columns: n, data };
  });
  return { alpha, beta };
}

/** [p, q, r, s] = ⟨bra| E_pq E_rs - δ_qr E_ps |ket⟩ */
export async function twoBodyDensity(bra: Vectors, ket: Vectors, task: Task): Promise<Float64Array> {
  const total = new Float64Array(bra.determinants.orbitals ** 4);
  for (const _pause of addDensity(bra, ket, DOUBLE_MOVES, total)) await task.checkpoint();
  return total;
}

/** The part of a state's two-body density that real integrals see, over packed pairs. */
export function packDensity(full: Float64Array, n: number): Matrix {
  const pairs = range(0, n).flatMap((p) => range(0, p + 1).map((q) => [p * n + q, q * n + p]));
  return tabulate(pairCount(n), pairCount(n), (x, y) => {
    const row = pairs[x][0] * n * n;
    return (full[row + pairs[y][0]] + full[row + pairs[y][1]]) / 2;
  });
}
