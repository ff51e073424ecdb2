/** Matrix product states as the reference of the perturbation theories. */
import type { Task } from "../../compute/task.ts";
import { spinFreeDensity, twoBodyDensity } from "../../manybody/networks/densities.ts";
import type { Pair } from "../../manybody/networks/environment.ts";
import { externalBlock, Source, type ZerothOrder, zerothOrder } from "../../manybody/networks/external.ts";
import { expectationOf, fitPerturber, solveFirstOrder } from "../../manybody/networks/first-order.ts";
import { compress } from "../../manybody/networks/fitting.ts";
import { matrixElement } from "../../manybody/networks/measure.ts";
import { bondDimensions, type Mps } from "../../manybody/networks/mps.ts";
import { fourWithFittedOneBody, fourWithOneBody, fourWithTwoBody } from "../../manybody/networks/rank-four.ts";
import type { OperatorSum } from "../../manybody/networks/strings.ts";
import type {
  ExternalHamiltonian,
  FirstOrderSolution,
  PerturbationReference,
  PerturbationSettings,
  PerturberMoments,
  SemiInternalClass,
} from "../../manybody/perturbation.ts";
import { combine, type Matrix } from "../../math/matrix.ts";
import { type NetworkRoot, MpsStates } from "./states.ts";

/** With more orbitals, fitting f on a state is cheaper than the sweep of rank four. */
const MOST_FOR_RANK_FOUR = 10;
/** In hartree. An external orbital with weaker integrals adds less than 1e-14 to the energy. */
const LEAST_STRENGTH = 1e-8;
/** The default bond dimensions, as multiples of the reference's, and their least values. */
const DIMENSIONS = {
  perturber: { times: 2, least: 100 },
  fockProduct: { times: 2, least: 100 },
  dyall: { times: 1, least: 200 },
  fink: { times: 4, least: 500 },
};

const dimensionOf = (state: Mps): number => Math.max(1, ...bondDimensions(state));

class MpsReference implements PerturbationReference {
  private active?: OperatorSum;

  constructor(
    private readonly states: MpsStates,
    private readonly settings: PerturbationSettings,
  ) {}

  one(bra: number, ket: number): Matrix {
    const { alpha, beta } = this.states.oneBody(bra, ket);
    return combine([1, alpha], [1, beta]);
  }

  two(bra: number, ket: number, task: Task): Promise<Float64Array> {
    return twoBodyDensity(this.states.outcome.problem.chain, this.pair(bra, ket), task);
  }

  three(bra: number, ket: number, task: Task): Promise<Float64Array> {
    return spinFreeDensity(this.states.outcome.problem.chain, this.pair(bra, ket), 3, task);
  }

  async fourWithOneBody(bra: number, ket: number, f: Matrix, task: Task): Promise<Float64Array> {
    const [{ chain }, pair] = [this.states.outcome.problem, this.pair(bra, ket)];
    if (f.rows <= MOST_FOR_RANK_FOUR) return fourWithOneBody(chain, pair, f, task);
    const known = { three: await this.three(bra, ket, task), dimension: this.dimension("fockProduct", ket) };
    return fourWithFittedOneBody(chain, pair, f, known, task);
  }

  fourWithTwoBody(state: number, integrals: Float64Array, task: Task): Promise<Float64Array> {
    return fourWithTwoBody(this.states.outcome.problem.chain, this.pair(state, state).ket, integrals, task);
  }

  async moments(state: number, perturbers: SemiInternalClass, task: Task): Promise<PerturberMoments> {
    const { problem, roots } = this.states.outcome;
    const { chain } = problem;
    const [norms, energies] = [0, 1].map(() => new Float64Array(perturbers.irreps.length));
    const { source, orbitals } = this.sourceOf(perturbers);
    if (orbitals.length === 0) return { norms, energies };
    const [hamiltonian, inner] = [this.zerothOrder(), task.forExactWork().quiet()];
    for (const [done, x] of orbitals.entries()) {
      await task.fraction(done / orbitals.length);
      const block = externalBlock(chain, perturbers, [x]);
      const dimension = this.dimension("perturber", state);
      const fitted = await fitPerturber(source.operatorInto(block), block.leg, roots[state].state, dimension, inner);
      norms[x] = fitted.squaredNorm;
      if (norms[x] > 0) energies[x] = await expectationOf(hamiltonian(block, this.energy(state)), fitted.state, inner);
    }
    return { norms, energies };
  }

  async solve(
    state: number,
    perturbers: SemiInternalClass,
    zeroth: ExternalHamiltonian,
    task: Task,
  ): Promise<FirstOrderSolution> {
    const { problem, roots } = this.states.outcome;
    const [reference, dimension] = [roots[state].state, this.dimension(zeroth.name, state)];
    const total = { energy: 0, norm: 0, converged: true };
    const { source, orbitals } = this.sourceOf(perturbers);
    if (orbitals.length === 0) return total;
    // Dyall's Hamiltonian leaves each external orbital alone, so only as many share a state as it has room for.
    const room = Math.max(1, Math.floor(dimension / (2 * dimensionOf(reference))));
    const groups = zeroth.name === "fink" ? [[...perturbers.irreps.keys()]] : inGroups(orbitals, room);
    const hamiltonian = this.zerothOrder(zeroth);
    for (const [done, group] of groups.entries()) {
      const block = externalBlock(problem.chain, perturbers, group);
      let iteration = 0;
      const part = await solveFirstOrder(
        {
          zeroth: hamiltonian(block, this.energy(state)),
          source: source.operatorInto(block),
          entrance: block.leg,
          reference,
          dimension,
          onSweep: (energy, change, tolerance, discardedWeight) =>
            groups.length > 1
              ? task.fraction(done / groups.length)
              : task.iteration({
                  iteration: ++iteration,
                  energy,
                  residual: Math.min(1, change),
                  tolerance,
                  discardedWeight,
                }),
        },
        task.forExactWork().quiet(),
      );
      total.energy += part.energy;
      total.norm += part.norm;
      total.converged &&= part.converged;
    }
    return total;
  }

  private pair(bra: number, ket: number): Pair<Mps> {
    const { roots } = this.states.outcome;
    return { bra: roots[bra].state, ket: roots[ket].state };
  }

  /** Without the Hamiltonian's constant. */
  private energy(state: number): number {
    const { roots, problem } = this.states.outcome;
    return roots[state].energy - problem.integrals.constant;
  }

  private dimension(use: keyof typeof DIMENSIONS, state: number): number {
    const { times, least } = DIMENSIONS[use];
    return this.settings.bondDimension ?? Math.max(least, times * dimensionOf(this.pair(state, state).ket));
  }

  private zerothOrder(external?: ExternalHamiltonian): ZerothOrder {
    const { chain, integrals } = this.states.outcome.problem;
    return zerothOrder(chain, (this.active ??= chain.hamiltonian(integrals)), external);
  }

  /** With the external orbitals that it reaches, those of each irrep together. */
  private sourceOf(perturbers: SemiInternalClass): { source: Source; orbitals: number[] } {
    const [source, { irreps }] = [new Source(this.states.outcome.problem.chain, perturbers), perturbers];
    const orbitals = [...irreps.keys()].filter((x) => source.strength(x) > LEAST_STRENGTH);
    return { source, orbitals: orbitals.sort((x, y) => irreps[x] - irreps[y]) };
  }
}

/** The fewest groups of about one size, none with more than `most` members. */
function inGroups(members: readonly number[], most: number): number[][] {
  const count = Math.ceil(members.length / most);
  const edge = (group: number): number => Math.round((group * members.length) / count);
  return Array.from({ length: count }, (_, group) => members.slice(edge(group), edge(group + 1)));
}

/** Each state alone, with its own expectation value as its energy. */
async function compressed(states: MpsStates, dimension: number, task: Task): Promise<MpsStates> {
  const [{ problem }, inner, roots] = [states.outcome, task.forExactWork().quiet(), [] as NetworkRoot<Mps>[]];
  for (const root of states.outcome.roots) {
    await task.fraction(roots.length / states.outcome.roots.length);
    const state = await compress(root.state, dimension, inner);
    const value = await matrixElement({ bra: state, ket: state }, problem.mpo, inner);
    roots.push({ ...root, ...(await problem.describe(state, value, inner)) });
  }
  return MpsStates.of({ ...states.outcome, roots }, inner);
}

export async function mpsReference(
  states: MpsStates,
  settings: PerturbationSettings,
  task: Task,
): Promise<PerturbationReference> {
  const { compression = Infinity } = settings;
  const isLarger = states.outcome.roots.some(({ state }) => dimensionOf(state) > compression);
  return new MpsReference(isLarger ? await compressed(states, compression, task) : states, settings);
}
