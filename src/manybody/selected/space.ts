/** The selected determinants of one irrep while they grow, with their Hamiltonian and its lowest states. */
import { Arena } from "../../compute/cpu/arena.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { davidson } from "../../math/davidson.ts";
import { randomVector } from "../../math/random.ts";
import { concatenate, scale, smallestIndices, sum } from "../../math/vector.ts";
import { subspaceCapacity } from "../determinants/memory.ts";
import { blankDeterminants, type Determinants, type Expansion, joinDeterminants } from "./determinants.ts";
import type { SortedIntegrals } from "./integrals.ts";
import { Perturbers } from "./perturbers.ts";
import { SparseHamiltonian } from "./sparse-hamiltonian.ts";
import {
  configurationSizes,
  configurationsOf,
  expandConfigurations,
  spinContamination,
  spinFlipped,
  spinProjector,
} from "./spin.ts";
import { DeterminantTable } from "./table.ts";

/** A state whose ⟨S²⟩ is further than this from its due is not counted as one of the wanted spin. */
export const MOST_CONTAMINATION = 0.05;
/** A sweep numbers its sources in 24 bits. */
const MOST_DETERMINANTS = 2 ** 24;
/** Spin completion is given up if it would add more than this, beside a multiple of the space's size. */
const COMPLETION = { extra: 200_000, multiple: 30 };
/** The share of a first guess that is random, so that no hidden symmetry shuts a state out. */
const ADMIXTURE = 0.3;

export interface Accuracy {
  /** On the norm of each residual. */
  tolerance: number;
  mostIterations?: number;
}

export class SelectedSpace implements Disposable {
  expansion: Expansion;
  converged = true;
  /** While this is set, every addition is made spin-complete. It sets itself when a state loses its spin. */
  keepsSpin = true;
  private isComplete = false;
  private table: DeterminantTable;
  private readonly matrix: SparseHamiltonian;
  /** Of α over β electrons. */
  readonly excess: number;

  constructor(
    private readonly integrals: SortedIntegrals,
    irrep: number,
    private readonly task: Task,
  ) {
    const determinants = blankDeterminants(integrals.hamiltonian.irreps.length, 0);
    this.expansion = { irrep, determinants, energies: [], vectors: [] };
    this.table = new DeterminantTable(determinants);
    this.matrix = new SparseHamiltonian(integrals);
    this.excess = integrals.counts[0] - integrals.counts[1];
  }

  get size(): number {
    return this.table.determinants.size;
  }

  /** Valid until the space next changes. */
  perturbers(): Perturbers {
    return new Perturbers(this.integrals, this.table, this.expansion);
  }

  /** Finds `roots` states among the first determinants, or as many as they hold. */
  async start(determinants: Determinants, roots: number, accuracy: Accuracy): Promise<void> {
    await this.append(this.additions(determinants));
    const leaders = smallestIndices(this.matrix.diagonal, this.size);
    const guesses = Array.from({ length: roots }, (_, root) => {
      const guess = scale(randomVector(this.size, root), ADMIXTURE / Math.sqrt(this.size));
      guess[leaders[root % leaders.length]] += 1;
      return guess;
    });
    await this.diagonalise(accuracy, guesses);
  }

  /** Takes over the determinants of a nearby Hamiltonian, in their order, and starts from its states. */
  async resume({ determinants, vectors }: Expansion, accuracy: Accuracy): Promise<void> {
    await this.append(determinants);
    this.isComplete = this.keepsSpin =
      sum(configurationSizes(configurationsOf(determinants).distinct, this.excess)) === this.size;
    await this.diagonalise(accuracy, vectors);
  }

  /** Adds determinants, with those that spin requires beside them, and finds the states again. */
  async grow(candidates: Determinants, accuracy: Accuracy): Promise<void> {
    await this.append(this.additions(candidates));
    await this.diagonalise(accuracy);
  }

  async diagonalise(accuracy: Accuracy, guesses: Float64Array[] = this.expansion.vectors): Promise<void> {
    await this.solve(accuracy, guesses);
    const isPure = (vector: Float64Array): boolean => spinContamination(this.table, vector) < MOST_CONTAMINATION;
    if (this.keepsSpin || this.expansion.vectors.every(isPure)) return;
    this.keepsSpin = true;
    await this.append(this.additions(this.table.determinants));
    if (this.isComplete) await this.solve(accuracy, guesses);
  }

  keepRoots(count: number): void {
    const { energies, vectors } = this.expansion;
    this.expansion = { ...this.expansion, energies: energies.slice(0, count), vectors: vectors.slice(0, count) };
  }

  [Symbol.dispose](): void {
    this.table[Symbol.dispose]();
    this.matrix[Symbol.dispose]();
  }

  /** The candidates and their spin partners, less those in the space. Notes whether that makes it spin-complete. */
  private additions(candidates: Determinants): Determinants {
    const { table, excess } = this;
    const wasComplete = this.isComplete;
    this.isComplete = false;
    if (this.keepsSpin) {
      const { distinct } = configurationsOf(
        wasComplete ? candidates : joinDeterminants(table.determinants, candidates),
      );
      const limit = COMPLETION.extra + COMPLETION.multiple * (this.size + candidates.size);
      this.isComplete = sum(configurationSizes(distinct, excess)) <= (this.size > 0 ? limit : candidates.size);
      if (this.isComplete) return table.missing(expandConfigurations(distinct, excess));
    }
    return table.missing(excess === 0 ? joinDeterminants(candidates, spinFlipped(candidates)) : candidates);
  }

  private async append(more: Determinants): Promise<void> {
    if (more.size === 0) return;
    if (this.size + more.size >= MOST_DETERMINANTS)
      throw new ResolventError('More than 16 million determinants were selected. Raise "epsilon1".');
    const table = new DeterminantTable(joinDeterminants(this.table.determinants, more));
    this.table[Symbol.dispose]();
    this.table = table;
    await this.matrix.extend(table, this.task);
  }

  private async solve(accuracy: Accuracy, guesses: Float64Array[]): Promise<void> {
    const { table, matrix, size } = this;
    using arena = new Arena();
    const roots = guesses.length;
    const { values, vectors, converged } = await davidson(
      {
        diagonal: matrix.diagonal,
        apply: matrix.operator(arena),
        project: spinProjector(table, this.excess, this.isComplete),
      },
      guesses.map((guess) => concatenate([guess, new Float64Array(size - guess.length)])),
      { ...accuracy, roots, capacity: subspaceCapacity(size, roots), onIteration: () => this.task.checkpoint() },
    );
    const energies = Array.from(values, (value) => value + this.integrals.hamiltonian.constant);
    this.expansion = { ...this.expansion, determinants: table.determinants, energies, vectors };
    this.converged = converged;
  }
}
