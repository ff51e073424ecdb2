/** Which job a saved matrix product state belongs to. Later releases must work out the same fingerprints. */
import { readStateFile, SavedStateError, writeStateFile } from "../formats/state-file.ts";
import type { StateKeeper } from "../methods/method.ts";
import { fingerprint } from "./fingerprint.ts";
import type { Plan } from "./plan.ts";
import type { RunOptions } from "./run.ts";
import { savesState } from "./saves-state.ts";

const ACTIVE_KEYS = "electrons orbitals irreps indices avas avasThreshold occupations inactive start optimize".split(
  " ",
);
const METHOD_KEYS = ["name", "orbitals", "order", "spin", "excitedStates", "start", "seed"];

/** All that must not change before a restart, by the name that an error gives it. */
function identityOf({ job, system }: Plan): Record<string, string> {
  const { symmetry, basis, source } = system;
  const pick = (from: object | undefined, keys: string[]): unknown[] =>
    keys.map((key) => (from as Record<string, unknown> | undefined)?.[key]);
  const integrals = source.integrals?.hamiltonian;
  const parts = {
    geometry: symmetry.atoms.map(({ element, position }) => [element, ...position.map((x) => Math.round(1e6 * x))]),
    basis: basis.shells.map(({ l, cartesian, exponents, contractions }) => [
      l,
      cartesian,
      exponents,
      contractions.length,
    ]),
    Hamiltonian: integrals && [integrals.one, integrals.two].map(({ data }) => data.map(Math.fround)),
    "charge or multiplicity": [system.electrons, system.multiplicity],
    symmetry: symmetry.group.name,
    relativity: job.relativity,
    solvent:
      job.solvent && pick(job.solvent, ["name", "epsilon", "ionicStrength", "repulsion", "radii", "scale", "points"]),
    "active space": [job.frozenCore, job.scf.occupation, ...pick(job.active, ACTIVE_KEYS)],
    "choice of states": pick(job.states, ["count", "weights", "irrep"]),
    "method, or its choice of orbitals, order, spin or start": pick(job.method, METHOD_KEYS),
  };
  return Object.fromEntries(Object.entries(parts).map(([name, value]) => [name, fingerprint(value)]));
}

/** Refuses a state that cannot serve the job, before any integral is computed. */
export function stateKeeper(plan: Plan, { restart, onState }: RunOptions): StateKeeper | undefined {
  const saves = savesState(plan.job) && !plan.system.source.spinors;
  if (restart && !saves) {
    throw new SavedStateError(
      "A saved state can restart only dmrg, or casci and casscf with the solver dmrg, at a single geometry and without spinors.",
    );
  }
  if (!saves || !(restart ?? onState)) return undefined;
  const identity = identityOf(plan);
  const saved = restart && (readStateFile(restart) as { identity: typeof identity; state: unknown });
  const different =
    saved && Object.keys(identity).find((part) => (saved.identity[part] ?? fingerprint(undefined)) !== identity[part]);
  if (different) throw new SavedStateError(`The saved state belongs to a calculation with another ${different}.`);
  return {
    restart: saved?.state,
    async save(state, isFinal): Promise<void> {
      await onState?.({ isFinal, bytes: () => writeStateFile({ identity, state }) });
    },
  };
}
