/** Doubly occupied configuration interaction: the exact states of a pair Hamiltonian. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { davidson } from "../../math/davidson.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, diagonalMatrix, type Matrix } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { addScaled, dot, range, scale, smallestIndices } from "../../math/vector.ts";
import type {
  ActiveSpaceSolver,
  Configuration,
  LeadingDeterminants,
  SolveOptions,
  StateResponse,
} from "../active-space-solver.ts";
import { subspaceCapacity } from "../determinants/memory.ts";
import { largestCoefficients } from "../determinants/states.ts";
import { electronDensities, type PairHamiltonian, pairHamiltonian } from "./hamiltonian.ts";
import { PairSpace } from "./space.ts";
import { type PairState, PairStates } from "./states.ts";

const DENSE_DETERMINANTS = 150;
const ADMIXTURE = 0.02;
const DETERMINANTS_FOLLOWED = 400;

class DociStates extends PairStates {
  constructor(
    private readonly hamiltonian: PairHamiltonian,
    readonly space: PairSpace,
    readonly vectors: Float64Array[],
    found: PairState[],
    converged: boolean,
  ) {
    super(found, converged);
  }

  override oneBody(bra: number, ket: number): { alpha: Matrix; beta: Matrix } {
    if (bra === ket) return super.oneBody(bra, ket);
    const alpha = diagonalMatrix(this.space.occupations(this.vectors[bra], this.vectors[ket]));
    return { alpha, beta: alpha };
  }

  configurations(state: number, count: number): Configuration[] {
    return largestCoefficients(this.vectors[state], count).map((determinant) => ({
      occupation: range(0, this.space.orbitals)
        .map((p) => (this.space.occupiedIn(determinant).includes(p) ? 2 : 0))
        .join(""),
      weight: this.vectors[state][determinant] ** 2,
    }));
  }

  leadingDeterminants(state: number): LeadingDeterminants {
    const leading = largestCoefficients(this.vectors[state], DETERMINANTS_FOLLOWED);
    return {
      strings: leading.map((determinant) => [...this.space.occupiedIn(determinant)]),
      terms: leading.map((determinant, string) => [string, string, this.vectors[state][determinant]]),
    };
  }

  /** For one state c, which becomes c + y with y orthogonal to it. */
  response(weights: readonly number[], task: Task): StateResponse | undefined {
    if (weights.length > 1) return undefined;
    const { space, hamiltonian } = this;
    const [c] = this.vectors;
    const shifted = space.diagonal(hamiltonian).map((value) => value + hamiltonian.constant - this.found[0].energy);
    const orthogonalised = (vector: Float64Array): Float64Array => addScaled(vector, -dot(c, vector), c);
    const apply: StateResponse["apply"] = async (step, change) => {
      const y = orthogonalised(step.slice());
      const driving = pairHamiltonian(change);
      const [own, driven] = [0, 1].map(() => new Float64Array(space.size));
      await space.apply(hamiltonian, shifted, y, own, task);
      await space.apply(driving, space.diagonal(driving), c, driven, task);
      // Along c itself the curvature is 1, so that nothing moves that way.
      const gradient = addScaled(scale(orthogonalised(addScaled(own, 1, driven)), 2), dot(c, step), c);
      return { gradient, densities: electronDensities(await space.densities(scale(y, 2), c, task)) };
    };
    return {
      diagonal: shifted.map((value) => 2 * Math.max(0.02, Math.abs(value))),
      apply,
      [Symbol.dispose]: () => undefined,
    };
  }
}

/** The lowest states among the lowest determinants. Unless they are exact, a little noise keeps a symmetry from hiding a state. */
function startingVectors(
  space: PairSpace,
  hamiltonian: PairHamiltonian,
  diagonal: Float64Array,
  count: number,
): Float64Array[] {
  const determinants = smallestIndices(diagonal, Math.max(DENSE_DETERMINANTS, 8 * count));
  const { vectors } = symmetricEigen(space.denseHamiltonian(hamiltonian, diagonal, determinants));
  const random = seededRandom(1);
  const noise = determinants.length < space.size ? ADMIXTURE : 0;
  return range(0, count).map((state) => {
    const guess = new Float64Array(space.size);
    determinants.forEach(
      (determinant, row) => (guess[determinant] = at(vectors, row, state) + noise * (random() - 0.5)),
    );
    return guess;
  });
}

export async function solveDoci(
  hamiltonian: PairHamiltonian,
  { pairs, count }: { pairs: number; count: number },
  { tolerance, mostIterations, previous }: SolveOptions,
  task: Task,
): Promise<PairStates> {
  const known = previous instanceof DociStates ? previous : undefined;
  const space = known?.space ?? new PairSpace(hamiltonian.pairing.rows, pairs);
  const diagonal = space.diagonal(hamiltonian);
  const { values, vectors, converged } = await davidson(
    { diagonal, apply: (vector, result) => space.apply(hamiltonian, diagonal, vector, result, task) },
    known?.vectors ?? startingVectors(space, hamiltonian, diagonal, count),
    {
      roots: count,
      tolerance,
      mostIterations,
      capacity: subspaceCapacity(space.size, count),
      onIteration: (iteration, [lowest], residual) =>
        task.iteration({ iteration, energy: lowest + hamiltonian.constant, residual, tolerance }),
    },
  );
  const found: PairState[] = [];
  for (const [root, vector] of vectors.entries())
    found.push({ energy: values[root] + hamiltonian.constant, ...(await space.densities(vector, vector, task)) });
  return new DociStates(hamiltonian, space, vectors, found, converged);
}

/** Its energy depends on every one of the orbitals, so each is a block of its own. */
export function dociSolver(orbitals: number): ActiveSpaceSolver {
  return {
    blocks: range(0, orbitals).map(() => 1),
    solve: (integrals: ActiveHamiltonian, { electrons, count }, options, task) =>
      solveDoci(pairHamiltonian(integrals), { pairs: electrons / 2, count }, options, task),
  };
}
