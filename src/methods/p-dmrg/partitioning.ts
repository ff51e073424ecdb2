/** The operators of p-DMRG: H0 = P E0 P + Q H_d Q, and H - E_DMRG, which makes the perturbation v of Ψ0. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { ElectronChain, SCREENING } from "../../manybody/networks/electrons.ts";
import { matrixElement } from "../../manybody/networks/measure.ts";
import { buildMpo, type Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { fromSiteMatrices, siteMatricesOf } from "../../manybody/networks/site-matrices.ts";
import { OperatorStrings, OperatorSum } from "../../manybody/networks/strings.ts";
import { VACUUM } from "../../manybody/networks/symmetry.ts";
import { at } from "../../math/matrix.ts";
import type { PerturbativeDmrgResult } from "./result.ts";

/** A normalised state with its expectation value. */
export interface Reference {
  chain: ElectronChain;
  integrals: ActiveHamiltonian;
  state: Mps;
  energy: number;
}

export interface Partition {
  /** On a chain that H_d suits: Epstein and Nesbet's does not conserve the total spin. */
  reference: Reference;
  diagonalEnergy: number;
  zerothEnergy: number;
  /** H_d - E0 */
  zeroth: Mpo;
}

export function shiftedHamiltonian({ chain, integrals, energy }: Reference): Mpo {
  return buildMpo(chain.hamiltonian(integrals, SCREENING).add(integrals.constant - energy, []));
}

/** The component with Ms = S. */
function withoutTotalSpin(reference: Reference): Reference {
  const chain = new ElectronChain(reference.chain.irreps, "sz", reference.chain.order);
  return { ...reference, chain, state: fromSiteMatrices(siteMatricesOf(reference.state, chain.sites)) };
}

/** The part of H that keeps every orbital's occupation. On a chain with Sz alone, only what also keeps their spins. */
function diagonalPart({ chain, integrals }: Reference): OperatorSum {
  const all = new OperatorSum(new OperatorStrings(chain.sites));
  for (const p of chain.irreps.keys()) {
    chain.excitation(p, p, (weight, product) => all.add(weight * at(integrals.one, p, p), product));
    for (const q of chain.irreps.keys()) {
      const [coulomb, exchange] = [
        twoElectronIntegral(integrals, p, p, q, q),
        twoElectronIntegral(integrals, p, q, q, p),
      ];
      chain.doubleExcitation(p, p, q, q, (weight, product) => all.add((weight * coulomb) / 2, product));
      if (p !== q) chain.doubleExcitation(p, q, q, p, (weight, product) => all.add((weight * exchange) / 2, product));
    }
  }
  for (const string of chain.spin === "sz" ? [...all.coefficients.keys()] : []) {
    if (all.strings.factorsOf(string).some(({ operator }) => operator.charge !== VACUUM))
      all.coefficients.delete(string);
  }
  return all.add(integrals.constant, []);
}

/** Eq. 14 of Guo, Li and Chan, J. Chem. Phys. 148, 221104 (2018). */
export async function partition(
  given: Reference,
  { partitioning, lambda }: Pick<PerturbativeDmrgResult, "partitioning" | "lambda">,
  task: Task,
): Promise<Partition> {
  const reference = partitioning === "spin-free" ? given : withoutTotalSpin(given);
  const [diagonal, { state, energy }] = [diagonalPart(reference), reference];
  const diagonalEnergy = await matrixElement({ bra: state, ket: state }, buildMpo(diagonal), task);
  const zerothEnergy = (1 - lambda) * energy + lambda * diagonalEnergy;
  return { reference, diagonalEnergy, zerothEnergy, zeroth: buildMpo(diagonal.add(-zerothEnergy, [])) };
}
