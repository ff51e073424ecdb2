/** Singles and doubles CI from an RHF or ROHF determinant. Each irrep has its own eigensolver, so none can be hidden. */
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { pickOrbitals } from "../../chemistry/orbitals.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { davidson, type Eigenpairs } from "../../math/davidson.ts";
import type { Matrix } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import type { LinearOperator } from "../../math/subspace.ts";
import { addScaled, ascendingOrder, dot, norm, range, scale, smallestIndices, sum } from "../../math/vector.ts";
import type { EvaluatedDeterminant } from "../scf/determinant.ts";
import { subspaceCapacity } from "./cost.ts";
import { oneBodyDensities, twoBodyDensity } from "./densities.ts";
import { Excitations } from "./excitations.ts";
import { SharedProducts } from "./shared-products.ts";
import { CisdHamiltonian } from "./sigma.ts";
import { SpinSector } from "./spin-sector.ts";

export interface CisdRequest {
  frozen: number;
  count: number;
  /** Without it, the lowest states of any irrep. */
  irrep?: number;
  /** On the norm of (H - E) Ψ. */
  tolerance: number;
  maxIterations: number;
}

/** States with Ms = S, in ascending order. Densities are over the correlated orbitals. */
export interface CisdStates {
  converged: boolean;
  states: { energy: number; irrep: number; spinSquared: number }[];
  /** ⟨bra| a†_p a_q |ket⟩ for each spin. */
  oneBody(bra: number, ket: number, task: Task): Promise<{ alpha: Matrix; beta: Matrix }>;
  /** [p, q, r, s] = ⟨bra| E_pq E_rs - δ_qr E_ps |ket⟩, for small cases. */
  twoBody(bra: number, ket: number, task: Task): Promise<Float64Array>;
}

/** A root stops early once its residual is this small and it lies several residuals above the states wanted. */
const SETTLED_RESIDUAL = 0.02;
const ADMIXTURE = 0.1;
const ADMIXED_DETERMINANTS = 100;

/** The lowest determinants, each with a little of the next: a state may have a symmetry that the group does not show. */
function startingVectors(sector: SpinSector, diagonal: Float64Array, count: number): Float64Array[] {
  const lowest = smallestIndices(diagonal, ADMIXED_DETERMINANTS + 20 * count);
  const guesses: Float64Array[] = [];
  for (const determinant of lowest) {
    const guess = new Float64Array(diagonal.length);
    guess[determinant] = 1;
    sector.project(guess);
    for (const earlier of guesses) addScaled(guess, -dot(earlier, guess), earlier);
    if (norm(guess) > 1e-3 && guesses.push(scale(guess, 1 / norm(guess))) === count) break;
  }
  const random = seededRandom(1);
  for (const guess of guesses) {
    lowest.forEach((determinant, rank) => {
      guess[determinant] += (ADMIXTURE * (random() < 0.5 ? -1 : 1) * (1 + random())) / (2 + Math.max(0, rank - count));
    });
  }
  return guesses;
}

/** Energies count from `origin`, the reference's. */
async function solveSectors(
  excitations: Excitations,
  sectors: SpinSector[],
  hamiltonian: CisdHamiltonian,
  { count, tolerance, maxIterations, origin }: CisdRequest & { origin: number },
  task: Task,
): Promise<Eigenpairs[]> {
  const products = new SharedProducts(sectors.length, async (requests) => {
    using scope = task.scope(requests[0].isExact ? "exact" : "fast");
    const parts = requests.map(({ sector, vector }) => ({ positions: sector.positions, vector }));
    const sigma = await scope.read(await hamiltonian.apply(scope, excitations.expand(scope, parts), task));
    for (const { sector, result } of requests) {
      sector.positions.forEach((position, index) => (result[index] = sigma[position]));
      // From an open shell, H leads out of the spin-pure part of the singles and doubles.
      sector.project(result);
    }
  });
  using scope = task.scope();
  const determinants = sum(sectors.map(({ positions }) => positions.length));
  const estimates = sectors.map((): number[] => []);
  const cutoff = (): number => estimates.flat().sort((left, right) => left - right)[count - 1] ?? Infinity;
  let reports = 0;

  const solve = async (sector: SpinSector, index: number): Promise<Eigenpairs> => {
    const diagonal = await hamiltonian.diagonal(sector.positions);
    const roots = Math.min(count, sector.states);
    const isWanted = (): boolean => !(estimates[index][0] > cutoff() + SETTLED_RESIDUAL);
    const apply: LinearOperator = (vector, result) => products.request({ sector, vector, result, isExact: isWanted() });
    const applyRoughly: LinearOperator = (vector, result) =>
      products.request({ sector, vector, result, isExact: false });
    return davidson(
      {
        diagonal,
        apply,
        applyRoughly: scope.mayUseGpu || sectors.length > 1 ? applyRoughly : apply,
        project: (vector) => sector.project(vector),
      },
      startingVectors(sector, diagonal, roots),
      {
        roots,
        tolerance,
        mostIterations: maxIterations,
        capacity: subspaceCapacity(determinants, roots),
        isSettled: (value, residual) =>
          residual < SETTLED_RESIDUAL && value - cutoff() > Math.max(5 * residual, SETTLED_RESIDUAL),
        onIteration: async (_, values, residual) => {
          estimates[index] = [...values];
          if (values[0] <= Math.min(...estimates.flat()))
            await task.iteration({ iteration: ++reports, energy: origin + values[0], residual, tolerance });
        },
      },
    );
  };
  const solutions = sectors.map((sector, index) => solve(sector, index).finally(() => products.leave()));
  // If one fails, the integrals must outlive the others.
  await Promise.allSettled(solutions);
  return await Promise.all(solutions);
}

export async function solveCisd(
  { twoElectron }: Hamiltonian,
  { sets: [set], counts, focks, energy }: EvaluatedDeterminant,
  request: CisdRequest,
  task: Task,
): Promise<CisdStates> {
  const { coefficients, irreps } = pickOrbitals(set, range(request.frozen, set.irreps.length));
  const excitations = new Excitations(irreps, counts[1] - request.frozen, counts[0] - counts[1]);
  const sectors = excitations
    .positionsByIrrep()
    .flatMap((positions, irrep) =>
      positions.length > 0 && irrep === (request.irrep ?? irrep) ? [new SpinSector(excitations, irrep, positions)] : [],
    );
  const total = sum(sectors.map(({ states }) => states));
  if (total < request.count) {
    throw new ResolventError(
      `states.count is ${request.count}, but single and double excitations give only ${total}` +
        `${request.irrep === undefined ? "" : " in the irrep asked for"}. Ask for fewer states or another irrep, or use a larger basis.`,
    );
  }
  using scope = task.scope();
  const hamiltonian = new CisdHamiltonian(scope, excitations, { twoElectron, focks, orbitals: coefficients });
  const solutions = await solveSectors(excitations, sectors, hamiltonian, { ...request, origin: energy }, task);
  const found = solutions.flatMap(({ values, vectors }, index) =>
    vectors.map((vector, root) => ({
      sector: sectors[index],
      positions: sectors[index].positions,
      vector,
      value: values[root],
    })),
  );
  // Degenerate states stay in the order of their irreps, so that rounding cannot choose among them.
  const roots = ascendingOrder(
    found.map(({ value }) => value),
    1e-9,
  )
    .slice(0, request.count)
    .map((index) => found[index]);
  return {
    converged: solutions.every(({ converged }) => converged),
    states: roots.map(({ sector, vector, value }) => ({
      energy: energy + value,
      irrep: sector.irrep,
      spinSquared: sector.spinSquared(vector),
    })),
    oneBody: (bra, ket, task) => oneBodyDensities(excitations, roots[bra], roots[ket], task),
    twoBody: (bra, ket, task) => twoBodyDensity(excitations, roots[bra], roots[ket], task),
  };
}
