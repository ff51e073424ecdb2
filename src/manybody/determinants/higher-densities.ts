/**
 * Densities of rank three, and those of rank four contracted with an operator. Each is an overlap of states that have
 * lost three electrons. Only orbitals that are empty in a string can have been emptied, so there is one small dense
 * product for each α string: a twentieth of the work of inserting determinants between products of generators.
 */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { binomial, pairCount } from "../../math/combinatorics.ts";
import { type Matrix, pick, zeros } from "../../math/matrix.ts";
import { addScaled, range } from "../../math/vector.ts";
import {
  denseHamiltonian,
  type DenseVectors,
  emptyVectors,
  Ladder,
  type Removals,
  removals,
  spinFlipped,
  stringCounts,
  subsetRank,
  vectorAt,
} from "./ladders.ts";

/** Vectors less some electrons of each spin. Its members are numbered [vector, α subset, β subset]. */
class Family {
  readonly size: number;
  readonly alpha: Removals;
  private readonly beta: Removals;
  private readonly subsets: number[];

  constructor(
    private readonly vectors: DenseVectors,
    removed: readonly number[],
  ) {
    const { orbitals, electrons, count } = vectors;
    [this.alpha, this.beta] = removed.map((own, spin) => removals(orbitals, electrons[spin], own));
    this.subsets = removed.map((own) => binomial(orbitals, own));
    this.size = count * this.subsets[0] * this.subsets[1];
  }

  /** Of the members that reach one α string: [member, β string]. */
  get shape(): number[] {
    return [this.vectors.count * this.alpha.ways * this.subsets[1], this.beta.strings];
  }

  /** Writes those members' coefficients, whose zeros lie alike for all strings, and returns their numbers. */
  fill(string: number, out: Float64Array): Int32Array {
    const { alpha, subsets, vectors } = this;
    const { strings, ways, subset, long, sign } = this.beta;
    const [rows, columns] = stringCounts(vectors);
    const members = new Int32Array(this.shape[0]);
    for (let m = 0, row = 0; m < vectors.count; m++) {
      for (let entry = string * alpha.ways; entry < (string + 1) * alpha.ways; entry++) {
        const [source, factor, origin] = [
          vectors.data.subarray((m * rows + alpha.long[entry]) * columns),
          alpha.sign[entry],
          row * strings,
        ];
        for (let short = 0, k = 0; short < strings; short++) {
          for (const end = k + ways; k < end; k++)
            out[origin + subset[k] * strings + short] = factor * sign[k] * source[long[k]];
        }
        for (let own = 0; own < subsets[1]; own++)
          members[row++] = (m * subsets[0] + alpha.subset[entry]) * subsets[1] + own;
      }
    }
    return members;
  }
}

async function overlaps(bras: Family, kets: Family, task: Task): Promise<Matrix> {
  using scope = new Scope();
  const total = zeros(bras.size, kets.size);
  if ([...bras.shape, ...kets.shape].includes(0)) return total;
  const left = scope.zeros(bras.shape);
  const right = bras === kets ? left : scope.zeros(kets.shape);
  for (let string = 0; string < bras.alpha.strings; string++) {
    using work = scope.child();
    const rows = bras.fill(string, left.data);
    const columns = bras === kets ? rows : kets.fill(string, right.data);
    const { data } = work.einsum("xK,yK->xy", left, right);
    for (let row = 0, k = 0; row < rows.length; row++) {
      const origin = rows[row] * kets.size;
      for (let column = 0; column < columns.length; column++) total.data[origin + columns[column]] += data[k++];
    }
    await task.checkpoint();
  }
  return total;
}

/** The place among [α subset, β subset] of the given electrons, and the sign of putting them in that order. */
function locate(n: number, orbitals: readonly number[], spins: readonly number[]): [number, number] {
  const keys = orbitals.map((p, k) => spins[k] * n + p);
  const sign = keys.reduce(
    (own, key, k) => keys.slice(0, k).reduce((all, other) => all * Math.sign(key - other), own),
    1,
  );
  const [alpha, beta] = [0, 1].map((spin) => orbitals.filter((_, k) => spins[k] === spin).sort((p, q) => p - q));
  return sign === 0 ? [0, 0] : [subsetRank(alpha) * binomial(n, beta.length) + subsetRank(beta), sign];
}

/** total[p, q, r, s, t, u] += weight overlap[bra(p, r, t), ket(q, s, u)] */
function addSpinCase(
  total: Float64Array,
  n: number,
  weight: number,
  overlap: Matrix,
  ...places: ((triple: number[]) => [number, number])[]
): void {
  const triples = range(0, n ** 3).map((k) => [Math.floor(k / n ** 2), Math.floor(k / n) % n, k % n]);
  const offsets = Int32Array.from(triples, ([q, s, u]) => q * n ** 4 + s * n ** 2 + u);
  const [bras, kets] = places.map((place) => triples.map(place));
  const [columns, signs] = [0, 1].map((part) => Int32Array.from(kets, (ket) => ket[part]));
  bras.forEach(([row, sign], triple) => {
    if (sign === 0) return;
    const [from, to, factor] = [row * overlap.columns, n * offsets[triple], weight * sign];
    for (let k = 0; k < signs.length; k++) {
      if (signs[k] !== 0) total[to + offsets[k]] += factor * signs[k] * overlap.data[from + columns[k]];
    }
  });
}

/** The states, and their images with the spins exchanged. A singlet is its own image, and counts twice instead. */
function bothSpins(...states: DenseVectors[]): [number, ...DenseVectors[]][] {
  const [alpha, beta] = states[0].electrons;
  return alpha === beta
    ? [[2, ...states]]
    : [
        [1, ...states],
        [1, ...states.map(spinFlipped)],
      ];
}

// prettier-ignore
const MOSTLY_ALPHA = [[[0, 0, 0]], [[0, 0, 1], [0, 1, 0], [1, 0, 0]]];
// prettier-ignore
const FIRST_ALPHA = [[[0, 0, 0]], [[0, 0, 1], [0, 1, 0]], [[0, 1, 1]]];

export async function threeBodyDensity(bra: DenseVectors, ket: DenseVectors, task: Task): Promise<Float64Array> {
  const n = ket.orbitals;
  const total = new Float64Array(n ** 6);
  for (const [weight, ...states] of bothSpins(...new Set([bra, ket]))) {
    for (const [betas, cases] of MOSTLY_ALPHA.entries()) {
      const [bras, kets = bras] = states.map((state) => new Family(state, [3 - betas, betas]));
      const overlap = await overlaps(bras, kets, task);
      for (const spins of cases) {
        const place = (triple: number[]): [number, number] => locate(n, triple, spins);
        addSpinCase(total, n, weight, overlap, place, place);
      }
    }
  }
  return total;
}

/** total -= Σ contraction(operator, three), for the terms that normal order leaves out. */
function lessContractions(
  total: Float64Array,
  three: Float64Array,
  n: number,
  operator: Float64Array,
  subscripts: string[],
): Float64Array {
  using scope = new Scope();
  const shaped = (values: Float64Array, rank: number): Tensor => scope.tensor(values, new Array<number>(rank).fill(n));
  const [target, ...operands] = [shaped(total, 6), shaped(operator, subscripts[0].indexOf(",")), shaped(three, 6)];
  for (const own of subscripts) scope.addEinsum(target, -1, `${own}->pqrstu`, ...operands);
  total.set(target.data);
  return total;
}

/** See `HigherDensities`. `three` is the density of the same two states. */
export async function fourWithOneBody(
  bra: DenseVectors,
  ket: DenseVectors,
  f: Matrix,
  three: Float64Array,
  task: Task,
): Promise<Float64Array> {
  const n = ket.orbitals;
  using scope = new Scope();
  const image = emptyVectors(n, ket.electrons, 1);
  await denseHamiltonian(scope, { one: f, two: zeros(pairCount(n)) }, ket, task).apply(ket.data, image.data);
  return lessContractions(await threeBodyDensity(bra, image, task), three, n, f.data, [
    "qw,pwrstu",
    "sw,pqrwtu",
    "uw,pqrstw",
  ]);
}

/** Σ (uv|wx) w† x v |state⟩ for each u of spin α, as the commutator of u with the repulsion. */
async function repelledHoles(state: DenseVectors, two: Matrix, task: Task): Promise<DenseVectors> {
  using scope = new Scope();
  const ladder = new Ladder(state.orbitals, state.electrons, 0, -1);
  const repelled = emptyVectors(state.orbitals, state.electrons, 1);
  await denseHamiltonian(scope, { two }, state, task).apply(state.data, repelled.data);
  const [holes, total] = [ladder.apply(state), ladder.apply(repelled)];
  const [{ apply }, image] = [denseHamiltonian(scope, { two }, holes, task), vectorAt(holes, 0).slice()];
  for (const u of range(0, state.orbitals)) {
    await apply(vectorAt(holes, u), image);
    addScaled(vectorAt(total, u), -1, image);
  }
  return total;
}

/** See `HigherDensities`. */
export async function fourWithTwoBody(
  given: DenseVectors,
  integrals: Float64Array,
  three: Float64Array,
  task: Task,
): Promise<Float64Array> {
  const n = given.orbitals;
  const pairs = range(0, n).flatMap((p) => range(p * n, p * n + p + 1));
  const two = pick({ rows: n * n, columns: n * n, data: integrals }, pairs);
  const total = new Float64Array(n ** 6);
  for (const [weight, state] of bothSpins(given)) {
    const holes = await repelledHoles(state, two, task);
    for (const [betas, cases] of FIRST_ALPHA.entries()) {
      const kets = new Family(holes, [2 - betas, betas]);
      const overlap = await overlaps(new Family(state, [3 - betas, betas]), kets, task);
      for (const spins of cases) {
        const ket = ([q, s, u]: number[]): [number, number] => {
          const [place, sign] = locate(n, [q, s], spins.slice(1));
          return [(u * kets.size) / n + place, sign];
        };
        addSpinCase(total, n, weight, overlap, ([p, r, t]) => locate(n, [t, p, r], spins), ket);
      }
    }
  }
  return lessContractions(total, three, n, integrals, ["uvqx,pxrstv", "uvsx,pqrxtv"]);
}
