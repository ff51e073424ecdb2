/** An active space as an operator on a network, and as an MPO on a chain. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import type { StateRequest } from "../../manybody/active-space-solver.ts";
import { expectationOf, type NetworkState } from "../../manybody/networks/network.ts";
import { type Eigenstates, lowerEnergy, type Stage, type StageRequest } from "../../manybody/networks/eigenstates.ts";
import { type ElectronChain, SCREENING } from "../../manybody/networks/electrons.ts";
import { buildMpo, type Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { OperatorStrings, OperatorSum } from "../../manybody/networks/strings.ts";
import type { NetworkRoot } from "./states.ts";

/** Without spin symmetry, this times S² keeps states of higher spin away. */
const SPIN_PENALTY = 0.25;

/** What the schedule needs to know of a problem. */
export interface SweptProblem<State> {
  /** What turns an expectation value of the operator into an energy, for a state of pure spin. */
  offset: number;
  lower(
    start: Pick<Eigenstates<State>, "state" | "discardedWeight">,
    stages: readonly Stage[],
    request: StageRequest<State>,
    task: Task,
  ): Promise<Eigenstates<State>>;
  /** A state with its true energy, given the operator's expectation value. */
  describe(state: State, value: number, task: Task): Promise<Omit<NetworkRoot<State>, "discardedWeight">>;
}

export interface NetworkProblem<State> extends SweptProblem<State> {
  chain: ElectronChain;
  integrals: ActiveHamiltonian;
}

export interface ChainProblem extends NetworkProblem<Mps> {
  mpo: Mpo;
}

/** S² = N (4 - N) / 4 - ½ Σ (E_pq E_qp - E_pp), added without its constant. */
function addSpinSquared(sum: OperatorSum, chain: ElectronChain, factor: number): OperatorSum {
  for (const p of chain.irreps.keys()) {
    for (const q of chain.irreps.keys())
      chain.doubleExcitation(p, q, q, p, (weight, product) => sum.add((-factor * weight) / 2, product));
  }
  return sum;
}

/** `build` turns the terms into the network's operator, without those no larger than its second argument. */
export function networkProblem<State extends NetworkState, Built extends Pick<NetworkProblem<State>, "lower">>(
  chain: ElectronChain,
  integrals: ActiveHamiltonian,
  { electrons, multiplicity }: StateRequest,
  build: (terms: OperatorSum, screening: number) => Built,
): NetworkProblem<State> & Built {
  const [pure, constant] = [(multiplicity ** 2 - 1) / 4, (electrons * (4 - electrons)) / 4];
  const penalty = chain.spin === "su2" ? 0 : SPIN_PENALTY;
  const sum = chain.hamiltonian(integrals, SCREENING);
  const spin = penalty > 0 ? addSpinSquared(new OperatorSum(new OperatorStrings(chain.sites)), chain, 1) : undefined;
  if (spin) addSpinSquared(sum, chain, penalty);
  const offsetFor = (spinSquared: number): number => integrals.constant - penalty * (spinSquared - constant);
  const describe: NetworkProblem<State>["describe"] = async (state, value, task) => {
    const spinSquared = spin ? constant + (await expectationOf(state, spin, task)) : pure;
    return { state, spinSquared, energy: value + offsetFor(spinSquared) };
  };
  return { ...build(sum, SCREENING / 10), chain, integrals, offset: offsetFor(pure), describe };
}

export function chainProblem(chain: ElectronChain, integrals: ActiveHamiltonian, request: StateRequest): ChainProblem {
  return networkProblem<Mps, Pick<ChainProblem, "mpo" | "lower">>(chain, integrals, request, (terms, screening) => {
    const mpo = buildMpo(terms, { screening });
    return { mpo, lower: (start, stages, own, task) => lowerEnergy(start, stages, { ...own, mpo }, task) };
  });
}
