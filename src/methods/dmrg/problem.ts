/** An active space as an MPO on a chain. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import type { StateRequest } from "../../manybody/active-space-solver.ts";
import type { ElectronChain } from "../../manybody/networks/electrons.ts";
import { matrixElement } from "../../manybody/networks/measure.ts";
import { buildMpo, type Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { OperatorSum } from "../../manybody/networks/strings.ts";
import type { MpsRoot } from "./states.ts";

/** In hartree. */
const SCREENING = 1e-11;
/** Without spin symmetry, this times S² keeps states of higher spin away. */
const SPIN_PENALTY = 0.25;

export interface ChainProblem {
  chain: ElectronChain;
  integrals: ActiveHamiltonian;
  mpo: Mpo;
  /** What turns an expectation value of the MPO into an energy, for a state of pure spin. */
  offset: number;
  /** A state with its true energy, given the MPO's expectation value. */
  describe(state: Mps, value: number, task: Task): Promise<Omit<MpsRoot, "discardedWeight">>;
}

/** S² = N (4 - N) / 4 - ½ Σ (E_pq E_qp - E_pp), added without its constant. */
function addSpinSquared(sum: OperatorSum, chain: ElectronChain, factor: number): OperatorSum {
  for (const p of chain.irreps.keys()) {
    for (const q of chain.irreps.keys())
      chain.doubleExcitation(p, q, q, p, (weight, product) => sum.add((-factor * weight) / 2, product));
  }
  return sum;
}

export function chainProblem(
  chain: ElectronChain,
  integrals: ActiveHamiltonian,
  { electrons, multiplicity }: StateRequest,
): ChainProblem {
  const [pure, constant] = [(multiplicity ** 2 - 1) / 4, (electrons * (4 - electrons)) / 4];
  const penalty = chain.spin === "su2" ? 0 : SPIN_PENALTY;
  const sum = chain.hamiltonian(integrals, SCREENING);
  const spin = penalty > 0 ? buildMpo(addSpinSquared(new OperatorSum(sum.strings), chain, 1)) : undefined;
  if (spin) addSpinSquared(sum, chain, penalty);
  const offsetFor = (spinSquared: number): number => integrals.constant - penalty * (spinSquared - constant);
  return {
    chain,
    integrals,
    mpo: buildMpo(sum, { screening: SCREENING / 10 }),
    offset: offsetFor(pure),
    async describe(state, value, task): ReturnType<ChainProblem["describe"]> {
      const spinSquared = spin ? constant + (await matrixElement({ bra: state, ket: state }, spin, task)) : pure;
      return { state, spinSquared, energy: value + offsetFor(spinSquared) };
    },
  };
}
