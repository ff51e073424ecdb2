/** Electrostatics, induction and the multipole limit: the terms that need a monomer's response to a few fields only. */
import { densityOf } from "../../chemistry/fock.ts";
import { minus, unit, type Vector3 } from "../../chemistry/geometry.ts";
import { positionMatrices } from "../../chemistry/integrals/one-electron.ts";
import { chargeCenter, nuclearRepulsion } from "../../chemistry/molecule.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import {
  combine,
  diagonalOf,
  inBasis,
  joinColumns,
  type Matrix,
  multiply,
  pickColumns,
  place,
  stackRows,
  zeros,
  tabulate,
  transpose,
  transposeTimes,
} from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import type { Dimer } from "./dimer.ts";
import { frequencyGrid } from "./dispersion.ts";
import { operatorsInModes, type Response, toModes } from "./erpa.ts";
import { withGhosts } from "./fragments.ts";
import { type Monomer, weightedOrbitals } from "./monomer.ts";
import { ResponseOperator, ResponseSeries, solveResponse } from "./response-solver.ts";

const C6_NODES = 16;

export interface Electrostatics {
  energy: number;
  /** The repulsion between the two fragments' nuclei. */
  nuclear: number;
  /** What an electron feels from each monomer, over basis functions. */
  potentials: Matrix[];
}

export async function electrostatics(
  { hamiltonian, attractions, fragments, symmetry }: Dimer,
  monomers: Monomer[],
): Promise<Electrostatics> {
  using scope = new Scope();
  const densities = monomers.map((monomer) => combine([2, densityOf(weightedOrbitals(monomer))]));
  const fields = await Promise.all(densities.map((density) => hamiltonian.twoElectron.coulomb(scope, density)));
  const potentials = fields.map((field, side) => combine([1, attractions[side]], [1, field]));
  const nuclear = hamiltonian.constant - sum(fragments.map((own) => nuclearRepulsion(withGhosts(symmetry.atoms, own))));
  const energy = nuclear + dot(densities[0].data, potentials[1].data) + dot(densities[1].data, attractions[0].data);
  return { energy, nuclear, potentials };
}

async function respond(
  response: Response,
  source: Matrix,
  squaredFrequencies: number[],
  task: Task,
  tolerance = 1e-6,
): Promise<Matrix> {
  using scope = new Scope();
  const { solution, converged } = await solveResponse(
    new ResponseOperator(scope, response),
    source,
    squaredFrequencies,
    tolerance,
    task,
  );
  if (!converged)
    task.note("A monomer's response to a field did not converge, so its induction and polarisability are rough.");
  return solution;
}

/** One monomer polarised by the other. */
export interface Induction {
  energy: number;
  uncoupled: number;
  /** The other's potential w and the static response A₋⁻¹ w, as columns over the zeroth-order modes. */
  field: Matrix;
  solution: Matrix;
}

/** -2 wᵀ A₋⁻¹ w by one Krylov solve, whose products cost the fourth power. */
export async function induction(response: Response, potential: Matrix, task: Task): Promise<Induction> {
  const field = operatorsInModes(response, [potential]);
  const solution = await respond(response, field, [0], task, 1e-10);
  const uncoupled = -2 * sum(field.data.map((w, mode) => (w * w) / response.energies[mode]));
  return { energy: -2 * dot(field.data, solution.data), uncoupled, field, solution };
}

/** The same by the expansion: its total through each order. */
export function inductionByOrder(response: Response, { field }: Induction, orders: number): number[] {
  using scope = new Scope();
  const series = new ResponseSeries(scope, new ResponseOperator(scope, response), field, [0]);
  return range(0, orders).map((order) => {
    if (order > 0) series.advance();
    return -2 * dot(field.data, series.sum.data);
  });
}

/** The dipole polarisability α(iω) = 4 μᵀ C(ω) μ: the static one, and then one at each node. */
export async function polarisabilities({ basis }: Dimer, response: Response, task: Task): Promise<Matrix[]> {
  const frequencies = [0, ...frequencyGrid(C6_NODES).map(({ position }) => position)];
  const dipoles = operatorsInModes(response, positionMatrices(basis));
  const source = joinColumns(frequencies.map(() => dipoles));
  const solution = await respond(
    response,
    source,
    frequencies.flatMap((ω) => [ω * ω, ω * ω, ω * ω]),
    task,
  );
  return frequencies.map((_, k) =>
    combine([4, transposeTimes(dipoles, pickColumns(solution, range(3 * k, 3 * k + 3)))]),
  );
}

/** From the centre of A's nuclear charge to that of B's. */
export function separationOf({ symmetry, fragments }: Dimer): Vector3 {
  const [a, b] = fragments.map((own) => chargeCenter(withGhosts(symmetry.atoms, own).filter(({ ghost }) => !ghost)));
  return minus(b, a);
}

/** The Casimir-Polder integrals of two monomers' `polarisabilities`. */
export function dispersionCoefficients([a, b]: Matrix[][], separation: Vector3): { c6: number; c6Oriented: number } {
  const integral = (integrand: (first: Matrix, second: Matrix) => number): number =>
    sum(frequencyGrid(C6_NODES).map(({ weight }, node) => weight * integrand(a[node + 1], b[node + 1])));
  const axis = separation.some(Boolean) ? unit(separation) : [0, 0, 1];
  const dipoleField = tabulate(3, 3, (i, j) => (i === j ? 1 : 0) - 3 * axis[i] * axis[j]);
  return {
    c6: integral((first, second) => sum(diagonalOf(first)) * sum(diagonalOf(second))) / (3 * Math.PI),
    c6Oriented: integral((first, second) => dot(inBasis(first, dipoleField).data, second.data)) / (2 * Math.PI),
  };
}

/**
 * For a downward transition of size w, the frequency integral gives -1 / (ω + w) where 1 / (ω - w) belongs. The
 * difference is the other monomer's response at the real frequency w. Nothing if there is no such transition.
 */
export async function nonCasimirPolder(responses: Response[], task: Task): Promise<number | undefined> {
  let total: number | undefined;
  for (const [side, { monomer, pairVectors }] of responses.entries()) {
    const { downward, inactive, occupied, occupations } = monomer;
    if (downward.length === 0) continue;
    const other = responses[1 - side];
    const overPairs = ({ density }: (typeof downward)[number]): Float64Array =>
      place(zeros(occupied, occupations.length - inactive), range(inactive, occupied), range(0, density.rows), density)
        .data;
    const transitions = multiply(stackRows(downward.map(overPairs)), pairVectors);
    const source = toModes(other, "density", multiply(other.pairVectors, transpose(transitions)));
    const solution = await respond(
      other,
      source,
      downward.map(({ energy }) => -(energy ** 2)),
      task,
    );
    total = (total ?? 0) - 4 * dot(source.data, solution.data);
  }
  return total;
}
