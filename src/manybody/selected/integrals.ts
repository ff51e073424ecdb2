/**
 * A Hamiltonian laid out for selected CI. Its double excitations are sorted by size, so that those above a threshold
 * are found without looking at the rest (Holmes, Tubman and Umrigar, J. Chem. Theory Comput. 12, 3674, 2016).
 */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { binomial, pairCount, pairIndex } from "../../math/combinatorics.ts";
import { at } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { range, sum } from "../../math/vector.ts";
import { type DeterminantTable, orbitalKeys } from "./table.ts";

/** The lists of α doubles come already divided among this many buckets of target strings. */
export const LISTED_BUCKETS = 64;
const SAMPLED_INTEGRALS = 4096;

function singlesTable(hamiltonian: ActiveHamiltonian): Float64Array {
  const n = hamiltonian.irreps.length;
  const table = new Float64Array(pairCount(n) * (2 * n + 1));
  for (let p = 0; p < n; p++) {
    for (let q = 0; q < p; q++) {
      const row = pairIndex(p, q) * (2 * n + 1);
      table[row] = at(hamiltonian.one, p, q);
      for (let k = 0; k < n; k++) {
        table[row + 1 + n + k] = twoElectronIntegral(hamiltonian, p, q, k, k);
        table[row + 1 + k] = table[row + 1 + n + k] - twoElectronIntegral(hamiltonian, p, k, k, q);
      }
    }
  }
  return table;
}

function repulsionTable(hamiltonian: ActiveHamiltonian): Float64Array {
  const n = hamiltonian.irreps.length;
  const table = new Float64Array((2 * n + 1) ** 2);
  for (let first = 0; first < 2 * n; first++) {
    for (let second = 0; second < 2 * n; second++) {
      const [p, q] = [first % n, second % n];
      const exchange = first < n === second < n ? twoElectronIntegral(hamiltonian, p, q, q, p) : 0;
      table[first * (2 * n + 1) + second] = twoElectronIntegral(hamiltonian, p, p, q, q) - exchange;
    }
  }
  return table;
}

/** The diagonal of the spin-averaged Fock matrix of the determinant that fills the first orbitals. */
function fockLevels(hamiltonian: ActiveHamiltonian, counts: readonly number[]): number[] {
  const field = (p: number, k: number): number =>
    twoElectronIntegral(hamiltonian, p, p, k, k) - twoElectronIntegral(hamiltonian, p, k, k, p) / 2;
  const occupied = counts.flatMap((count) => range(0, count));
  return hamiltonian.irreps.map((_, p) => at(hamiltonian.one, p, p) + sum(occupied.map((k) => field(p, k))));
}

function sampleMagnitudes(hamiltonian: ActiveHamiltonian): Float64Array {
  const { irreps } = hamiltonian;
  const random = seededRandom(1);
  return Float64Array.from({ length: SAMPLED_INTEGRALS }, () => {
    const [p, q, r, s] = range(0, 4).map(() => Math.floor(random() * irreps.length));
    const isAllowed = p !== q && r !== s && (irreps[p] ^ irreps[q]) === (irreps[r] ^ irreps[s]);
    return isAllowed ? Math.abs(twoElectronIntegral(hamiltonian, p, q, r, s)) : 0;
  }).sort();
}

/** Turns lengths, each one place after its list, into starts. Returns the total. */
function accumulate(starts: Int32Array): number {
  for (let list = 1; list < starts.length; list++) starts[list] += starts[list - 1];
  return starts[starts.length - 1];
}

export class SortedIntegrals {
  /** Of the record that the kernels call `Integrals`. */
  readonly address: number;
  private readonly magnitudes: Float64Array;
  private readonly doubles: number;

  /** `counts` are the numbers of α and β electrons. The tables belong to the arena. */
  constructor(
    arena: Arena,
    readonly hamiltonian: ActiveHamiltonian,
    readonly counts: readonly [number, number],
  ) {
    const { irreps, one, two } = hamiltonian;
    const n = irreps.length;
    const pairs = pairCount(n);
    const levels = [irreps.map((_, p) => at(one, p, p)), fockLevels(hamiltonian, counts)];
    const numbers = [
      two.data,
      singlesTable(hamiltonian),
      repulsionTable(hamiltonian),
      levels.flatMap((own) => [...own, ...own, 0]),
    ];
    const common = [
      n,
      arena.copyInt32(irreps).byteOffset,
      ...numbers.map((list) => arena.copyFloat64(list).byteOffset),
    ];
    const [mixedStarts, sameStarts, bucketStarts] = [n, 1, LISTED_BUCKETS].map((lists) =>
      arena.int32(pairs * lists + 1).fill(0),
    );
    const record = (mixed: number, same: number): number => {
      const lists = [
        mixedStarts,
        arena.int32(Math.ceil(mixed / 2)),
        arena.zeros(pairs),
        sameStarts,
        arena.int32(3 * same),
        bucketStarts,
        arena.int32(same),
      ];
      return arena.copyInt32([...common, ...lists.map((list) => list.byteOffset)]).byteOffset;
    };
    const { pool } = cpu();
    pool.run("measureHeatBathLists", n, record(0, 0));
    this.address = record(accumulate(mixedStarts), accumulate(sameStarts));
    pool.run("fillHeatBathLists", n, this.address, arena.copyInt32(orbitalKeys(n)).byteOffset);

    const [alpha, beta] = counts;
    this.doubles =
      alpha * (n - alpha) * beta * (n - beta) + sum(counts.map((count) => binomial(count, 2) * binomial(n - count, 2)));
    this.magnitudes = sampleMagnitudes(hamiltonian);
  }

  /** For each determinant: ⟨H⟩ without the Hamiltonian's constant, and the sum of its electrons' Fock levels. */
  diagonals(table: DeterminantTable): { energies: Float64Array; levels: Float64Array } {
    using arena = new Arena();
    const { kernels, pool } = cpu();
    const [energies, levels] = [0, 1].map(() => arena.zeros(table.determinants.size));
    kernels.determinantEnergies(pool.scratch, table.address, this.address, energies.byteOffset, levels.byteOffset);
    return { energies: energies.slice(), levels: levels.slice() };
  }

  /** Roughly how many of a determinant's matrix elements are larger than this. */
  connectionsAbove(least: number): number {
    const { magnitudes } = this;
    let [low, high] = [0, magnitudes.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (magnitudes[middle] > least) high = middle;
      else low = middle + 1;
    }
    return this.doubles * (1 - low / magnitudes.length);
  }
}
