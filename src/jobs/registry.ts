import { ResolventError } from "../compute/errors.ts";
import { nearestName } from "../compute/spelling.ts";
import { casci, casscf, fci } from "../methods/casscf/index.ts";
import { cisd } from "../methods/cisd/index.ts";
import { dmrg } from "../methods/dmrg/index.ts";
import { t3ns } from "../methods/t3ns/index.ts";
import { perturbativeDmrg } from "../methods/p-dmrg/index.ts";
import { hilbertSpaceMps } from "../methods/hs-mps/index.ts";
import { apsg } from "../methods/geminals/index.ts";
import { LEVEL_METHODS } from "../methods/levels/index.ts";
import { mcpt, upt } from "../methods/mcpt/index.ts";
import type { Method } from "../methods/method.ts";
import { mp2 } from "../methods/mp2/index.ts";
import { PERTURBATION_METHODS } from "../methods/mrpt/index.ts";
import { hf, uhf } from "../methods/scf/index.ts";
import { INTERACTION_METHODS } from "../methods/sapt/index.ts";
import { RDM_METHODS } from "../methods/rdm/index.ts";
import { PAIRING_METHODS } from "../methods/doci/index.ts";
import { HYPERVIRIAL_METHODS } from "../methods/ghv/index.ts";
import { SELECTED_METHODS } from "../methods/selected-ci/index.ts";
import { STOCHASTIC_METHODS } from "../methods/stochastic-nevpt2/index.ts";
import { DSRG_METHODS } from "../methods/dsrg/index.ts";
import { CLUSTER_METHODS } from "../methods/coupled-cluster/index.ts";
import { gmcQdpt } from "../methods/gmc-qdpt/index.ts";
import { series } from "../methods/series/index.ts";

/** Every method, in the order that lists show them. */
export const METHODS: readonly Method[] = [
  hf,
  uhf,
  mp2,
  cisd,
  fci,
  casci,
  casscf,
  ...SELECTED_METHODS,
  dmrg,
  t3ns,
  ...LEVEL_METHODS,
  perturbativeDmrg,
  hilbertSpaceMps,
  ...PERTURBATION_METHODS,
  ...STOCHASTIC_METHODS,
  gmcQdpt,
  ...DSRG_METHODS,
  ...CLUSTER_METHODS,
  apsg,
  series,
  mcpt,
  upt,
  ...INTERACTION_METHODS,
  ...RDM_METHODS,
  ...PAIRING_METHODS,
  ...HYPERVIRIAL_METHODS,
];

export function findMethod(name: string): Method {
  const method = METHODS.find((known) => known.name === name.toLowerCase());
  if (method) return method;
  const names = METHODS.map((known) => known.name);
  throw new ResolventError(
    `There is no method "${name}". Did you mean "${nearestName(name, names)}"? The methods are ${names.join(", ")}.`,
  );
}
