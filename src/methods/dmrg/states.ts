import type { Task } from "../../compute/task.ts";
import type { ActiveStates, Configuration, SymmetricDensities } from "../../manybody/active-space-solver.ts";
import { leadingProducts } from "../../manybody/networks/coefficients.ts";
import type { NetworkState } from "../../manybody/networks/network.ts";
import { oneBodyDensities, twoBodyDensity } from "../../manybody/networks/densities.ts";
import type { SweepRecord } from "../../manybody/networks/eigenstates.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { fermionsOf, irrepOf } from "../../manybody/networks/symmetry.ts";
import type { PerturbationReference, PerturbationSettings } from "../../manybody/perturbation.ts";
import { pairCount, pairIndex } from "../../math/combinatorics.ts";
import { combine, type Matrix, transpose, zeros } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { ChainProblem, NetworkProblem, SweptProblem } from "./problem.ts";

const PRODUCTS_DESCRIBED = 100;

export interface NetworkRoot<State> {
  /** A single state. */
  state: State;
  /** Its expectation value. */
  energy: number;
  spinSquared: number;
  discardedWeight: number;
}

export interface SweptOutcome<State> {
  problem: SweptProblem<State>;
  roots: NetworkRoot<State>[];
  /** The states of each irrep that may be wanted, as the sweeps left them. The next solution starts from these. */
  candidates: { state: State; discardedWeight: number }[];
  lowestByIrrep: Map<number, number>;
  converged: boolean;
  sweeps: (SweepRecord & { irrep: number })[];
}

export interface NetworkOutcome<State> extends SweptOutcome<State> {
  problem: NetworkProblem<State>;
}

export interface DmrgOutcome extends NetworkOutcome<Mps> {
  problem: ChainProblem;
}

export function leadingConfigurations(chain: ChainProblem["chain"], state: Mps, count: number): Configuration[] {
  const weights = new Map<string, number>();
  for (const { states, coefficient } of leadingProducts(state, PRODUCTS_DESCRIBED)) {
    const occupation = chain.places.map((site) => fermionsOf(chain.sites[site].states[states[site]])).join("");
    weights.set(occupation, (weights.get(occupation) ?? 0) + coefficient ** 2);
  }
  return [...weights]
    .map(([occupation, weight]) => ({ occupation, weight }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, count);
}

type SpinDensities = ReturnType<ActiveStates["oneBody"]>;

/** [bra][ket], for kets up to the bra. */
export async function densitiesOf(
  { roots, problem }: NetworkOutcome<NetworkState>,
  task: Task,
): Promise<SpinDensities[][]> {
  const densities = roots.map((): SpinDensities[] => []);
  for (const [index, { state: bra }] of roots.entries()) {
    for (const { state: ket } of roots.slice(0, index + 1))
      densities[index].push(await oneBodyDensities(problem.chain, { bra, ket }, task));
  }
  return densities;
}

/** The states of any network, seen through the solver interface. */
export class NetworkStates<Outcome extends NetworkOutcome<NetworkState>> implements ActiveStates {
  readonly states: ActiveStates["states"];
  readonly converged: boolean;
  readonly lowestByIrrep: Map<number, number>;
  readonly uncertainty: number;

  constructor(
    readonly outcome: Outcome,
    private readonly densities: SpinDensities[][],
  ) {
    this.states = outcome.roots.map(({ energy, state }) => ({ energy, irrep: irrepOf(state.charge) }));
    ({ converged: this.converged, lowestByIrrep: this.lowestByIrrep } = outcome);
    // The sweeps stop when the energy moves by a tenth of the discarded weight.
    this.uncertainty = 0.1 * Math.max(...outcome.roots.map(({ discardedWeight }) => discardedWeight));
  }

  oneBody(bra: number, ket: number): SpinDensities {
    if (ket <= bra) return this.densities[bra][ket];
    const { alpha, beta } = this.densities[ket][bra];
    return { alpha: transpose(alpha), beta: transpose(beta) };
  }

  twoBody(bra: number, ket: number, task: Task): Promise<Float64Array> {
    const [{ chain }, { roots }] = [this.outcome.problem, this.outcome];
    return twoBodyDensity(chain, { bra: roots[bra].state, ket: roots[ket].state }, task);
  }

  async averagedDensities(weights: readonly number[], task: Task): Promise<SymmetricDensities> {
    const n = this.outcome.problem.chain.irreps.length;
    const [ones, two] = [[] as [number, Matrix][], zeros(pairCount(n))];
    const pairs = range(0, n * n).map((pq) => [Math.floor(pq / n), pq % n]);
    const [places, shares] = [pairs.map(([p, q]) => pairIndex(p, q)), pairs.map(([p, q]) => (p === q ? 1 : 0.5))];
    for (const [state, weight] of weights.entries()) {
      if (weight === 0) continue;
      const { alpha, beta } = this.oneBody(state, state);
      ones.push([weight, alpha], [weight, beta]);
      (await this.twoBody(state, state, task)).forEach((value, pqrs) => {
        const [pq, rs] = [Math.floor(pqrs / n ** 2), pqrs % n ** 2];
        two.data[places[pq] * two.columns + places[rs]] += weight * shares[pq] * shares[rs] * value;
      });
    }
    return { one: combine(...ones), two };
  }

  spinSquared(state: number): number {
    return this.outcome.roots[state].spinSquared;
  }
}

/** A chain also gives its configurations, and can stand under the perturbation theories. */
export class MpsStates extends NetworkStates<DmrgOutcome> {
  static async of(outcome: DmrgOutcome, task: Task): Promise<MpsStates> {
    return new MpsStates(outcome, await densitiesOf(outcome, task));
  }

  async perturbation(settings: PerturbationSettings, task: Task): Promise<PerturbationReference> {
    return (await import("./perturbation.ts")).mpsReference(this, settings, task);
  }

  configurations(root: number, count: number): Configuration[] {
    return leadingConfigurations(this.outcome.problem.chain, this.outcome.roots[root].state, count);
  }
}
