/** The integrals of a job's model. */
import type { ActiveHamiltonian } from "../chemistry/active-hamiltonian.ts";
import {
  bcsHamiltonian,
  criticalCoupling,
  evenLevels,
  hubbardHamiltonian,
  kitaevHamiltonian,
  mooreReadCoupling,
} from "../chemistry/models.ts";
import { ResolventError } from "../compute/errors.ts";
import type { Model } from "./model-schema.ts";
import type { CompleteJob } from "./schema.ts";

interface ModelIntegrals {
  hamiltonian: ActiveHamiltonian;
  electrons: number;
  notes: string[];
}

const UNITS = "A model's energies are in the unit of its parameters, wherever hartree is written.";

function pairingIntegrals(
  model: Required<Model>,
  { charge = 0, multiplicity }: CompleteJob["molecule"],
): ModelIntegrals {
  const { name, levels, pairs, energies = evenLevels(levels), relativeCoupling } = model;
  const unit = name === "bcs" ? criticalCoupling(energies, pairs) : mooreReadCoupling(levels, pairs);
  if (model.coupling === undefined && unit === 0)
    throw new ResolventError(
      "The last full and first empty level coincide, so there is no critical coupling. Give model.coupling.",
    );
  const { coupling = relativeCoupling * unit } = model;
  const notes = [`The coupling is G = ${Number(coupling.toPrecision(8))}. ${UNITS}`];
  const spin = multiplicity === undefined ? Math.abs(charge % 2) / 2 : (multiplicity - 1) / 2;
  if (name === "bcs") return { hamiltonian: bcsHamiltonian(energies, coupling, spin), electrons: 2 * pairs, notes };
  if (spin > 0)
    throw new ResolventError("The Richardson-Gaudin-Kitaev model holds only pairs, so its multiplicity must be 1.");
  return { hamiltonian: kitaevHamiltonian(levels, coupling), electrons: 2 * pairs, notes };
}

/** `given` has been through `completeModel`. */
export function modelIntegrals(given: Model, molecule: CompleteJob["molecule"]): ModelIntegrals {
  const model = given as Required<Model>;
  if (model.name !== "hubbard") return pairingIntegrals(model, molecule);
  return {
    hamiltonian: hubbardHamiltonian({ ...model, shape: [model.sites].flat() }),
    electrons: model.electrons,
    notes: [UNITS],
  };
}
