import { activeIntegrals } from "../chemistry/active-hamiltonian.ts";
import { splitOrbitals } from "../methods/casscf/point.ts";
import { selectActiveSpace } from "../methods/casscf/starting-orbitals.ts";
import { tightJob } from "./calculation.ts";

export const hydrogenChain = (count, spacing) =>
  Array.from({ length: count }, (_, atom) => `H 0 0 ${atom * spacing}`).join("\n");

export const rdmJob = (molecule, basis, options = {}, more = {}) =>
  tightJob("v2rdm", molecule, basis, { method: { name: "v2rdm", ...options }, ...more });

export const atomJob = (symbol, multiplicity, basis, options = {}, more = {}) =>
  rdmJob({ xyz: `${symbol} 0 0 0`, multiplicity }, basis, { atomic: true, ...options }, more);

export const fullCiJob = (job) => ({ ...job, method: { name: "fci", tolerance: 1e-7 } });

/** The Hamiltonian of a calculation's Hartree-Fock orbitals. */
export async function orbitalHamiltonian(calculation) {
  const { space } = await selectActiveSpace(calculation);
  using scope = calculation.task.scope();
  return (await activeIntegrals(scope, await calculation.hamiltonian(), ...splitOrbitals(space))).hamiltonian;
}
