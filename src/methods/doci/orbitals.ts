/** The four choices of orbitals for the pairs (Alcoba et al., J. Chem. Phys. 148, 024105, 2018). */
import { alignDegenerate } from "../../chemistry/degenerate-orbitals.ts";
import { requirePositiveIntegrals } from "../../chemistry/explicit-integrals.ts";
import { densityOf } from "../../chemistry/fock.ts";
import { pipekMezey } from "../../chemistry/localisation.ts";
import { nudged } from "../../chemistry/nudge.ts";
import { naturalOrbitals, type Orbitals, pickOrbitals } from "../../chemistry/orbitals.ts";
import type { Task } from "../../compute/task.ts";
import type { ActiveSpaceSolver } from "../../manybody/active-space-solver.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { dociSolver } from "../../manybody/pairs/doci.ts";
import { leastSeniority, seniority } from "../../manybody/pairs/seniority.ts";
import { combine, diagonalOf, inBasis, type Matrix, multiply, place, transposeTimes } from "../../math/matrix.ts";
import { ascendingOrder, dot, range } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { type CasSolution, optimiseOrbitals, solveInOrbitals } from "../casscf/optimise.ts";
import { type CasProblem, splitOrbitals } from "../casscf/point.ts";
import type { Calculation } from "../method.ts";
import { occupiedOrbitals } from "../scf/determinant.ts";
import { hartreeFock, type ScfSolution } from "../scf/solve.ts";
import type { OrbitalChoice, PairingResult } from "./result.ts";

export interface ChosenOrbitals extends Pick<PairingResult, "fullCi"> {
  space: ActiveSpace;
  converged: boolean;
}

const SAME_ENERGY = 1e-5;
/** Between logarithms of occupations. */
const SAME_OCCUPATION = 1e-3;
const FULL_CI_TOLERANCE = 1e-8;
const GRADIENT_TOLERANCE = 1e-6;
const MOST_STEPS = 300;

function withActive(space: ActiveSpace, { coefficients, irreps }: Orbitals): ActiveSpace {
  const whole = space.orbitals.coefficients;
  const columns = range(space.inactive, space.inactive + space.active);
  const orbitals = {
    coefficients: place({ ...whole, data: whole.data.slice() }, range(0, whole.rows), columns, coefficients),
    irreps: space.orbitals.irreps.toSpliced(space.inactive, space.active, ...irreps),
  };
  return { ...space, orbitals };
}

function byOccupation(orbitals: Orbitals, density: Matrix): Orbitals {
  return pickOrbitals(
    orbitals,
    ascendingOrder(
      diagonalOf(density).map((occupation) => -occupation),
      1e-7,
    ),
  );
}

async function problemOf(
  calculation: Calculation,
  space: ActiveSpace,
  solver: ActiveSpaceSolver,
  weights: number[],
  task: Task,
): Promise<CasProblem> {
  const request = { electrons: space.electrons, multiplicity: 1, count: weights.length, irrep: 0 };
  return {
    ...space,
    hamiltonian: await calculation.hamiltonian(),
    solver,
    request,
    weights,
    tolerance: GRADIENT_TOLERANCE,
    task,
  };
}

/** The orbitals localised among the first `pairs` of them, and among the rest. */
async function localised(
  { system }: Calculation,
  { coefficients }: Orbitals,
  pairs: number,
  task: Task,
): Promise<Matrix[]> {
  if (system.atoms.length < 2) return [];
  const classes = [
    [0, pairs],
    [pairs, coefficients.columns],
  ] as const;
  return [multiply(coefficients, await pipekMezey(system.basis, system.space.overlap, coefficients, classes, task))];
}

/** The ground state's natural orbitals, or those in which it has the fewest unpaired electrons. */
async function fromFullCi(
  calculation: Calculation,
  space: ActiveSpace,
  choice: OrbitalChoice,
  task: Task,
): Promise<ChosenOrbitals> {
  const { system } = calculation;
  const problem = await problemOf(calculation, space, fciSolver, [1], task);
  const { states, converged } = await solveInOrbitals(problem, space.orbitals, {
    tolerance: FULL_CI_TOLERANCE,
    mostIterations: 1000,
  });
  const densities = await states.averagedDensities([1], task);
  const [, given] = splitOrbitals(space);
  const rotationTo = (coefficients: Matrix): Matrix =>
    transposeTimes(given.coefficients, system.space.overlap, coefficients);
  const natural = naturalOrbitals(given, densities.one);
  const levels = natural.values.map((n) => Math.log(Math.max(n, 1e-12) / Math.max(2 - n, 1e-12)));
  let orbitals = alignDegenerate(system, natural.orbitals, levels, SAME_OCCUPATION);
  if (choice === "seniority") {
    const minima: Matrix[] = [];
    for (const start of [orbitals.coefficients, ...(await localised(calculation, orbitals, space.electrons / 2, task))])
      minima.push(await leastSeniority(densities, nudged(rotationTo(start)), task));
    const best =
      minima[
        ascendingOrder(
          minima.map((rotation) => seniority(densities, rotation)),
          1e-8,
        )[0]
      ];
    orbitals = byOccupation(
      { ...given, coefficients: multiply(given.coefficients, best) },
      inBasis(densities.one, best),
    );
  }
  const fullCi = {
    energy: states.states[0].energy,
    seniority: seniority(densities, rotationTo(orbitals.coefficients)),
  };
  return { space: withActive(space, orbitals), converged, fullCi };
}

/** The natural orbitals of UHF, if that breaks a bond. They show which orbitals share its pair. */
async function unrestrictedNatural(calculation: Calculation, given: Orbitals): Promise<Matrix[]> {
  const solution = await hartreeFock(calculation, "unrestricted");
  const density = combine(...[0, 1].map((spin) => [1, densityOf(occupiedOrbitals(solution, spin))] as const));
  const { orbitals, values } = naturalOrbitals(
    given,
    inBasis(density, multiply(calculation.system.space.overlap, given.coefficients)),
  );
  return values.some((occupation) => Math.abs(occupation - 1) < 0.99) ? [orbitals.coefficients] : [];
}

/** The DOCI energy has many minima, so the lowest is kept of those that several starts lead to. */
async function optimised(calculation: Calculation, space: ActiveSpace, task: Task): Promise<ChosenOrbitals> {
  const { weights } = calculation.settings.states;
  const problem = await problemOf(calculation, space, dociSolver(space.active), weights, task);
  requirePositiveIntegrals(problem.hamiltonian);
  const [, given] = splitOrbitals(space);
  const starts = [
    given.coefficients,
    ...(await localised(calculation, given, space.electrons / 2, task)),
    ...(await unrestrictedNatural(calculation, given)),
  ];
  const solutions: CasSolution[] = [];
  for (const start of starts)
    solutions.push(
      await optimiseOrbitals(
        problem,
        withActive(space, { ...given, coefficients: nudged(start) }).orbitals,
        MOST_STEPS,
      ),
    );
  const merit = ({ states, converged }: CasSolution): number =>
    dot(
      weights,
      states.states.map(({ energy }) => energy),
    ) + (converged ? 0 : SAME_ENERGY);
  const { orbitals, states, converged } = solutions[ascendingOrder(solutions.map(merit), 1e-8)[0]];
  const best = { ...space, orbitals };
  return {
    space: withActive(best, byOccupation(splitOrbitals(best)[1], (await states.averagedDensities(weights, task)).one)),
    converged,
  };
}

export async function chooseOrbitals(
  calculation: Calculation,
  given: ActiveSpace,
  reference: ScfSolution | undefined,
  choice: OrbitalChoice,
): Promise<ChosenOrbitals> {
  const { system, settings } = calculation;
  const [, active] = splitOrbitals(given);
  const isCanonical = reference && (settings.active?.start ?? "hf") === "hf" && !settings.active?.avas;
  const space = isCanonical
    ? withActive(
        given,
        alignDegenerate(system, active, diagonalOf(inBasis(reference.focks[0], active.coefficients)), SAME_ENERGY),
      )
    : given;
  if (choice === "canonical") return { space, converged: reference?.converged ?? true };
  if (choice === "optimized")
    return calculation.step("DOCI orbitals", settings, (task) => optimised(calculation, space, task));
  return calculation.step("Full CI orbitals", [settings, choice], (task) =>
    fromFullCi(calculation, space, choice, task),
  );
}
