/** Hands the two semi-internal classes to the solver, which treats them through wave functions. */
import type { Tensor } from "../../compute/tensor.ts";
import type { ExternalHamiltonian, SemiInternalClass } from "../../manybody/perturbation.ts";
import type { ExcitationClass } from "./classes.ts";
import type { Contraction } from "./contraction.ts";
import type { Correction } from "./correction.ts";
import { CORE_FOCK } from "./functionals.ts";

const spaceOf = ({ holes }: ExcitationClass): string => (holes > 0 ? "c" : "v");

async function read({ task }: Contraction, tensor: Tensor): Promise<Float64Array> {
  using scope = task.scope();
  return await scope.read(tensor);
}

export async function semiInternalClass(
  contraction: Contraction,
  excitation: ExcitationClass,
): Promise<SemiInternalClass> {
  const [{ integrals }, x] = [contraction, spaceOf(excitation)];
  return {
    kind: x === "c" ? "hole" : "particle",
    irreps: integrals.block(x).irreps,
    one: integrals.oneBody(CORE_FOCK.name, `${x}a`),
    two: await read(contraction, integrals.repulsion(`${x}aaa`)),
  };
}

export async function uncontractedCorrection(
  contraction: Contraction,
  excitation: ExcitationClass,
  name: ExternalHamiltonian["name"],
): Promise<Correction> {
  const [{ integrals, densities, states, task }, x] = [contraction, spaceOf(excitation)];
  const zeroth: ExternalHamiltonian =
    name === "dyall"
      ? { name, levels: integrals.block(x).levels }
      : {
          name,
          one: integrals.oneBody(CORE_FOCK.name, x + x),
          coulomb: await read(contraction, integrals.repulsion(`${x}${x}aa`)),
          exchange: await read(contraction, integrals.repulsion(`${x}a${x}a`)),
        };
  const source = await semiInternalClass(contraction, excitation);
  const { energy, norm, converged } = await densities.source.solve(states[0], source, zeroth, task);
  return { classes: { [excitation.name]: energy }, norm, perturbers: [], converged };
}
