/** Full configuration interaction. Each irrep is solved by itself, so no guess can hide the states of another. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { davidson } from "../../math/davidson.ts";
import { ascendingOrder } from "../../math/vector.ts";
import type { ActiveSpaceSolver, SolveOptions, StateRequest } from "../active-space-solver.ts";
import { availableStates } from "./available.ts";
import { spinCounts } from "./counting.ts";
import { DENSE_DETERMINANTS, startingVectors } from "./guess.ts";
import { hamiltonianDiagonal } from "./matrix-elements.ts";
import { subspaceCapacity } from "./memory.ts";
import type { DeterminantState } from "./response.ts";
import { stringHamiltonian } from "./same-spin.ts";
import { SigmaPlan } from "./sigma.ts";
import { determinantSpace } from "./space.ts";
import { SpinOperator } from "./spin.ts";
import { DeterminantStates } from "./states.ts";
import { buildStrings } from "./strings.ts";

/** A root stops early once its residual is this small and it lies several residuals above the states wanted. */
const SETTLED_RESIDUAL = 0.01;

async function solve(
  integrals: ActiveHamiltonian,
  request: StateRequest,
  options: SolveOptions,
  task: Task,
): Promise<DeterminantStates> {
  const { irreps, constant } = integrals;
  const { tolerance, mostIterations } = options;
  const [alphaCount, betaCount] = spinCounts(request.electrons, request.multiplicity);
  const available = availableStates(irreps, request);
  const previous = options.previous instanceof DeterminantStates ? options.previous.candidates : [];
  const known = previous[0]?.space.alpha.orbitalIrreps.join() === irreps.join() ? previous : [];
  const alpha = known[0]?.space.alpha ?? buildStrings(irreps, alphaCount);
  const beta = known[0]?.space.beta ?? (alphaCount === betaCount ? alpha : buildStrings(irreps, betaCount));
  const hamiltonian = stringHamiltonian(alpha, beta, integrals);
  const problems = [...available.keys()].map((irrep) => {
    const space = determinantSpace(alpha, beta, irrep);
    return { space, diagonal: hamiltonianDiagonal(space, hamiltonian) };
  });

  const found: DeterminantState[] = [];
  let iteration = 0;
  let converged = true;
  for (const index of ascendingOrder(
    problems.map(({ diagonal }) => diagonal.reduce((a, b) => Math.min(a, b))),
    1e-6,
  )) {
    const { space, diagonal } = problems[index];
    const roots = Math.min(request.count, available.get(space.irrep)!);
    const cutoff = found.map(({ energy }) => energy).sort((a, b) => a - b)[request.count - 1] ?? Infinity;
    using scope = task.scope();
    using spin = new SpinOperator(space);
    const earlier = known.filter((state) => state.space.irrep === space.irrep).map(({ vector }) => vector);
    const isFresh = earlier.length < roots || space.size <= DENSE_DETERMINANTS;
    const sigma = new SigmaPlan(scope, space, task).operator(scope, hamiltonian);
    const solution = await davidson(
      { ...sigma, diagonal, project: (vector) => spin.project(vector) },
      isFresh ? startingVectors(space, hamiltonian, diagonal, spin, roots) : earlier,
      {
        roots,
        tolerance,
        mostIterations,
        capacity: subspaceCapacity(space.size, roots),
        isSettled: (value, residual) => residual < SETTLED_RESIDUAL && value + constant - cutoff > 5 * residual,
        onIteration: (_, values, residual) =>
          values[0] + constant < cutoff || found.length === 0
            ? task.iteration({ iteration: ++iteration, energy: values[0] + constant, residual, tolerance })
            : task.checkpoint(),
      },
    );
    converged &&= solution.converged;
    solution.vectors.forEach((vector, root) => {
      found.push({ space, vector, energy: solution.values[root] + constant });
    });
  }
  // Degenerate states are listed by irrep, so that rounding cannot choose among them.
  found.sort((left, right) => left.space.irrep - right.space.irrep);
  const lowest = ascendingOrder(
    found.map(({ energy }) => energy),
    1e-9,
  ).slice(0, request.count);
  return new DeterminantStates(
    hamiltonian,
    lowest.map((index) => found[index]),
    found,
    converged,
  );
}

export const fciSolver: ActiveSpaceSolver = { solve };
