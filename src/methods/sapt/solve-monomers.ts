/** Hartree-Fock and CASSCF for a fragment in the dimer's basis. */
import { adoptOrbitals } from "../../chemistry/adopt-orbitals.ts";
import { shellSize } from "../../chemistry/basis/basis.ts";
import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { ActiveStates } from "../../manybody/active-space-solver.ts";
import { spinCounts, stateCounts } from "../../manybody/determinants/counting.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { chargeSpinProducts } from "../../manybody/determinants/spin-densities.ts";
import type { DeterminantStates } from "../../manybody/determinants/states.ts";
import { at, combine, identity, type Matrix, place, tabulate, zeros } from "../../math/matrix.ts";
import { addScaled, norm, range, sum } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { activeSpaceCost } from "../casscf/cost.ts";
import { type CasSolution, optimiseOrbitals, solveInOrbitals } from "../casscf/optimise.ts";
import type { CasProblem } from "../casscf/point.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, GivenOrbitals } from "../method.ts";
import { scfState } from "../scf/run.ts";
import { hartreeFock } from "../scf/solve.ts";
import { spinSummed } from "../state-densities.ts";
import { type Dimer, fragmentCalculation } from "./dimer.ts";
import { type ActiveDensities, inNaturalOrbitals, type Monomer } from "./monomer.ts";
import { FRAGMENT_NAMES } from "./result.ts";

/** Energies of states, in hartree, that count as one level. */
const SAME_LEVEL = 2e-5;
/** SAPT terms err in proportion to the orbital gradient, and not to its square. */
const GRADIENT_TOLERANCE = 1e-7;

export function degenerateState(side: number, state: number): ResolventError {
  return new ResolventError(
    `State ${state} of fragment ${FRAGMENT_NAMES[side]} is degenerate, as a P or Π state is. This perturbation theory ` +
      "needs a nondegenerate state: choose another state or multiplicity, or use supermolecular CASSCF.",
  );
}

function fourIndex(n: number, element: (p: number, q: number, r: number, s: number) => number): Float64Array {
  return tabulate(n * n, n * n, (pq, rs) => element(Math.floor(pq / n), pq % n, Math.floor(rs / n), rs % n)).data;
}

/** A fragment's Hartree-Fock state, whatever its active space. */
export async function determinantMonomer(dimer: Dimer, side: number): Promise<Monomer> {
  const own = await fragmentCalculation(dimer, side);
  const { scf, active, states } = own.settings;
  const tight = { ...scf, tolerance: Math.min(scf.tolerance, GRADIENT_TOLERANCE) };
  const calculation = {
    ...own,
    settings: { ...own.settings, scf: tight, states: active ? { ...states, irrep: undefined } : states },
  };
  const solution = await hartreeFock(calculation, "restricted");
  const { energy, irrep } = scfState(solution, calculation);
  const [alpha, inactive] = solution.counts;
  const open = identity(alpha - inactive);
  const cumulant = fourIndex(open.rows, (p, q, r, s) => (p === s && r === q ? -0.5 : 0));
  const { converged, sets } = solution;
  const densities = { density: open, spinDensity: open, cumulant };
  const state = {
    state: 1,
    energy,
    irrep,
    converged,
    kind: "determinant" as const,
    orbitals: sets[0],
    inactive,
    ...densities,
  };
  return inNaturalOrbitals(state, await own.hamiltonian(), own.task);
}

export interface SolvedActiveSpace extends CasSolution {
  problem: CasProblem;
}

/** CASSCF or CASCI as a calculation's settings ask. `start` takes the place of its own choice of orbitals. */
export async function solveActive(
  calculation: Calculation,
  maxIterations: number,
  start?: GivenOrbitals,
): Promise<SolvedActiveSpace> {
  const { system, settings } = calculation;
  const space = (await selectActiveSpace({ ...calculation, system: { ...system, given: start } })).space as ActiveSpace;
  const hamiltonian = await calculation.hamiltonian();
  const { group, twoElectron } = hamiltonian;
  const sizes = {
    ...system,
    functions: system.basis.size,
    choleskyVectors: twoElectron.count,
    irreps: group.irreps.length,
  };
  calculation.requireMemory(activeSpaceCost({ electrons: space.electrons, orbitals: space.active }, sizes, settings));
  const { count, weights, irrep: label } = settings.states;
  const irrep = label === undefined ? undefined : findIrrep(group, label, "states.irrep");
  const request = { electrons: space.electrons, multiplicity: system.multiplicity, count, irrep };
  const problem = { ...space, hamiltonian, solver: fciSolver, request, weights, tolerance: GRADIENT_TOLERANCE };
  const optimises = settings.active?.optimize;
  const inputs = [
    settings.scf,
    settings.active,
    request,
    weights,
    maxIterations,
    norm(space.orbitals.coefficients.data),
  ];
  const solution = await calculation.step(optimises ? "CASSCF" : "CASCI", inputs, (task) =>
    optimises
      ? optimiseOrbitals({ ...problem, task }, space.orbitals, maxIterations)
      : solveInOrbitals({ ...problem, task }, space.orbitals, { tolerance: GRADIENT_TOLERANCE }),
  );
  return { ...solution, problem: { ...problem, task: calculation.task.quiet() } };
}

/** Looks among all irreps, and one state further than the job does. */
async function isDegenerate({ problem, orbitals, states }: SolvedActiveSpace, target: number): Promise<boolean> {
  const { inactive, active, request } = problem;
  const irreps = orbitals.irreps.slice(inactive, inactive + active);
  const available = sum(stateCounts(irreps, ...spinCounts(request.electrons, request.multiplicity)));
  const wider = { ...request, irrep: undefined, count: Math.min(available, request.count + 1) };
  const found = await solveInOrbitals({ ...problem, request: wider }, orbitals, { tolerance: 1e-4 });
  const { energy } = states.states[target - 1];
  return found.states.states.filter((other) => Math.abs(other.energy - energy) < SAME_LEVEL).length > 1;
}

/** Ghost functions can lure CASSCF into another active space, so it is chosen for the fragment alone and carried over. */
async function isolatedOrbitals(dimer: Dimer, side: number): Promise<GivenOrbitals> {
  using scope = new Scope();
  const alone = await fragmentCalculation(dimer, side, scope);
  const solution = await solveActive(alone, dimer.options.maxIterations);
  const { target } = alone.settings.states;
  if (await isDegenerate(solution, target)) throw degenerateState(side, target);
  const functions = dimer.basis.shells
    .filter(({ atom }) => !alone.system.atoms[atom].ghost)
    .flatMap((shell) => range(shell.offset, shell.offset + shellSize(shell)));
  const { coefficients } = solution.orbitals;
  const padded = place(
    zeros(dimer.basis.size, coefficients.columns),
    functions,
    range(0, coefficients.columns),
    coefficients,
  );
  const { inactive, active } = solution.problem;
  const edges = [inactive, inactive + active];
  return { origin: "neighbour", sets: [adoptOrbitals(dimer.hamiltonian, padded, edges)], edges };
}

async function densitiesOf(
  states: ActiveStates,
  root: number,
  withSpin: boolean,
  task: Task,
): Promise<ActiveDensities> {
  const one = states.oneBody(root, root);
  const [density, spinDensity] = [spinSummed(one), combine([1, one.alpha], [-1, one.beta])];
  const n = density.rows;
  const crossed = (x: Matrix, y: Matrix): Float64Array => fourIndex(n, (p, q, r, s) => at(x, p, s) * at(y, r, q));
  const meanField = (x: Matrix): Float64Array => {
    const direct = fourIndex(n, (p, q, r, s) => at(density, p, q) * at(x, r, s));
    return addScaled(direct, -0.5, crossed(density, x));
  };
  const cumulant = addScaled(await states.twoBody(root, root, task), -1, meanField(density));
  if (!withSpin) return { density, spinDensity, cumulant };
  const spinCumulant = addScaled(
    chargeSpinProducts((states as DeterminantStates).roots[root]),
    -1,
    meanField(spinDensity),
  );
  addScaled(spinCumulant, -1, crossed(spinDensity, combine([1, identity(n)], [-0.5, density])));
  return { density, spinDensity, cumulant, spinCumulant };
}

/** The state that the job asks for, and then the lowest if that is another. */
export async function solveMonomer(dimer: Dimer, side: number): Promise<Monomer[]> {
  const { active, states: wanted } = dimer.fragments[side];
  if (!active) return [await determinantMonomer(dimer, side)];
  const calculation = await fragmentCalculation(dimer, side);
  const start = active.optimize ? await isolatedOrbitals(dimer, side) : undefined;
  const solution = await solveActive(calculation, dimer.options.maxIterations, start);
  if (!start && (await isDegenerate(solution, wanted.target))) throw degenerateState(side, wanted.target);
  const { orbitals, states, converged, problem } = solution;
  const withSpin = dimer.options.name === "sapt" && dimer.fragments.every(({ multiplicity }) => multiplicity > 1);
  const kind = active.optimize && wanted.count === 1 ? "optimised" : "other";
  const monomers: Monomer[] = [];
  for (const state of new Set([wanted.target, 1])) {
    const densities = await densitiesOf(states, state - 1, withSpin, problem.task);
    const { energy, irrep } = states.states[state - 1];
    const found = {
      state,
      energy,
      irrep,
      converged,
      kind,
      orbitals,
      inactive: problem.inactive,
      ...densities,
    } as const;
    monomers.push(await inNaturalOrbitals(found, problem.hamiltonian, problem.task));
  }
  return monomers;
}
