/** DMRG over spinors (Knecht, Legeza and Reiher, J. Chem. Phys. 140, 041101, 2014), on the schedule of the ordinary one. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { realPhases, turnedElements, withPhases } from "../../chemistry/relativity/phases.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { lowerEnergy } from "../../manybody/networks/eigenstates.ts";
import { SCREENING } from "../../manybody/networks/electrons.ts";
import type { Entanglement } from "../../manybody/networks/entanglement.ts";
import { matrixElement } from "../../manybody/networks/measure.ts";
import { buildMpo, type Mpo } from "../../manybody/networks/mpo.ts";
import { type Mps, rootOf } from "../../manybody/networks/mps.ts";
import { randomState } from "../../manybody/networks/random-state.ts";
import { SpinorChain, spinorCharge, spinorDensity, spinorEntanglement } from "../../manybody/networks/spinors.ts";
import { irrepOf } from "../../manybody/networks/symmetry.ts";
import { binomial } from "../../math/combinatorics.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { ascendingOrder, range, sum } from "../../math/vector.ts";
import type { DmrgOptions } from "../dmrg/options.ts";
import type { SweptProblem } from "../dmrg/problem.ts";
import { growingDimensions } from "../dmrg/schedule.ts";
import { ROUGH_DIMENSION } from "../dmrg/solver.ts";
import { candidateOf } from "../dmrg/start.ts";
import type { NetworkRoot, SweptOutcome } from "../dmrg/states.ts";
import { Sweeper } from "../dmrg/sweeper.ts";
import { complexRoots } from "./complex-roots.ts";
import { likelyFilling, likelySectors, pairedOrder, spinorExchange } from "./guess.ts";

export interface SpinorRequest {
  hamiltonian: SpinorActiveHamiltonian;
  electrons: number;
  count: number;
  /** For each spinor, where the Hamiltonian conserves their sum. */
  twiceOmega?: readonly number[];
}

/** The lowest states. Two of opposite Ω are one root listed twice, which serves for all that time reversal leaves alone. */
export class SpinorMpsStates {
  constructor(
    readonly chain: SpinorChain,
    readonly mpo: Mpo,
    /** Of the real network, where a complex state may appear twice. */
    readonly outcome: SweptOutcome<Mps>,
    readonly roots: NetworkRoot<Mps>[],
    /** The chain's spinors are the given ones times these. */
    private readonly phases: readonly number[],
  ) {}

  /** Element [p, q] is ⟨a†q ap⟩. */
  async density(root: number, task: Task): Promise<ComplexMatrix> {
    const { chain, phases, roots } = this;
    return turnedElements(await spinorDensity(chain, roots[root].state, task), (p, q) => phases[p] - phases[q]);
  }

  async entanglement(root: number, task: Task): Promise<Entanglement> {
    return spinorEntanglement(this.chain, this.roots[root].state, await this.density(root, task), task);
  }

  async expectationValues(operator: SpinorActiveHamiltonian, task: Task): Promise<number[]> {
    const mpo = buildMpo(this.chain.operator(withPhases(operator, this.phases), SCREENING));
    const values: number[] = [];
    for (const { state } of this.roots)
      values.push(operator.constant + (await matrixElement({ bra: state, ket: state }, mpo, task)));
    return values;
  }
}

async function orderOf(request: SpinorRequest, options: DmrgOptions, task: Task): Promise<number[]> {
  const { hamiltonian } = request;
  if (options.order === "given") return range(0, hamiltonian.one.re.rows);
  if (options.order !== "mutual-information") return pairedOrder(hamiltonian, spinorExchange(hamiltonian));
  const bondDimension = Math.min(options.bondDimension, ROUGH_DIMENSION);
  const rough = await solveSpinorDmrg(
    request,
    { ...options, order: "auto", bondDimension, tolerance: 1e-5 },
    task.quiet(),
  );
  return pairedOrder(hamiltonian, (await rough.entanglement(0, task)).mutualInformation);
}

/** One of each complex state, and a second for the opposite Ω, in ascending order. */
async function distinctRoots(
  chain: SpinorChain,
  candidates: { state: Mps; energies: number[]; discardedWeight: number }[],
  task: Task,
): Promise<NetworkRoot<Mps>[]> {
  const roots: NetworkRoot<Mps>[] = [];
  for (const { state, energies, discardedWeight } of candidates) {
    const singles = chain.imaginaryUnit
      ? await complexRoots(state, energies, chain.imaginaryUnit, task)
      : energies.map((energy, root) => ({ state: rootOf(state, root), energy }));
    for (const single of irrepOf(state.charge) === 0 ? singles : [...singles, ...singles])
      roots.push({ ...single, discardedWeight, spinSquared: NaN });
  }
  return ascendingOrder(
    roots.map(({ energy }) => energy),
    1e-9,
  ).map((root) => roots[root]);
}

export async function solveSpinorDmrg(
  request: SpinorRequest,
  options: DmrgOptions,
  task: Task,
): Promise<SpinorMpsStates> {
  const { hamiltonian, electrons, count } = request;
  const spinors = range(0, hamiltonian.one.re.rows);
  const { twiceOmega = spinors.map(() => 0) } = request;
  if (count > binomial(spinors.length, electrons))
    throw new ResolventError(
      `states.count is ${count}, but the space has only ${binomial(spinors.length, electrons)} determinants.`,
    );
  // The two free phases of a linear molecule must go to neighbouring values of Ω.
  const phases = realPhases(hamiltonian, ascendingOrder(twiceOmega.map(Math.abs), 0.5));
  const chain = new SpinorChain(twiceOmega, await orderOf(request, options, task), !phases);
  const mpo = buildMpo(chain.operator(phases ? withPhases(hamiltonian, phases) : hamiltonian, SCREENING));
  const offset = hamiltonian.constant;
  const problem: SweptProblem<Mps> = {
    offset,
    lower: (start, stages, own, stage) => lowerEnergy(start, stages, { ...own, mpo }, stage),
    describe: (state, value) => Promise.resolve({ state, energy: value + offset, spinSquared: NaN }),
  };

  const parts = phases ? 1 : 2;
  const { bondDimension, leastBondDimension, tolerance, seed, start } = options;
  const accuracy = {
    ...options,
    bondDimension: parts * bondDimension,
    leastBondDimension: leastBondDimension && parts * leastBondDimension,
    residual: Math.sqrt(tolerance) / 30,
  };
  const { energies, occupations } = likelyFilling(hamiltonian, electrons);
  const likelihoods = chain.sites.map(() => [1, 1]);
  chain.places.forEach((site, spinor) => (likelihoods[site] = [1 - occupations[spinor], occupations[spinor]]));
  // A single complex state needs only one of its phases.
  const wanted = count > 1 ? parts * count : 1;
  const candidates = likelySectors(twiceOmega, energies, electrons, count).map((sector) => {
    const roots = Math.min(wanted, parts * sector.determinants);
    const dimension = Math.max(roots, growingDimensions(accuracy.bondDimension)[0]);
    const charge = spinorCharge(electrons, sector.twiceOmega);
    return candidateOf(
      randomState(chain.sites, charge, { dimension, roots, seed, likelihoods, inProducts: start === "determinant" })!,
    );
  });
  const progress = { candidates, sweeps: [], lowestByIrrep: new Map<number, number>() };
  const available = Math.min(wanted, sum(candidates.map(({ state }) => state.roots.length)));
  const outcome = { ...(await new Sweeper(problem, progress, accuracy, task).solve(available, false)), problem };
  const roots = (await distinctRoots(chain, progress.candidates, task))
    .slice(0, count)
    .map((root) => ({ ...root, energy: root.energy + offset }));
  if (roots.length < count)
    throw new ResolventError(`A bond dimension of ${bondDimension} is too small to hold ${count} states.`);
  return new SpinorMpsStates(chain, mpo, outcome, roots, phases ?? spinors.map(() => 0));
}
