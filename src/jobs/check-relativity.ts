/** What a relativistic job cannot do, and what a user should know about the Hamiltonian and the basis together. */
import { isRelativisticBasis } from "../chemistry/basis/catalogue.ts";
import { ARGON, KRYPTON, symbolOf } from "../chemistry/elements.ts";
import { type Atom, nuclearCharge } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { hasSpinors, SPINOR_METHODS } from "../methods/relativity/options.ts";
import { findMethod } from "./registry.ts";
import type { CompleteJob } from "./schema.ts";
import type { PreparedSystem } from "./system.ts";

/** The small component has one unit more, and the integrals end at h. */
const HIGHEST_FOUR_COMPONENT_SHELL = 4;

const heaviestOf = (atoms: readonly Atom[]): number => atoms.reduce((z, atom) => Math.max(z, nuclearCharge(atom)), 0);

export function checkRelativity({ relativity, method, scf }: CompleteJob, atoms: readonly Atom[]): void {
  if (scf.openShell && !hasSpinors(relativity))
    throw new ResolventError('scf.openShell is for spinors: a "relativity" of two or four components.');
  if (!relativity) return;
  if (atoms.length === 0)
    throw new ResolventError('An FCIDUMP file or a model brings its own Hamiltonian, so leave out "relativity".');
  const heaviest = heaviestOf(atoms);
  if (relativity.speedOfLight <= heaviest) {
    throw new ResolventError(
      `relativity.speedOfLight must exceed every nuclear charge, or the 1s level collapses; ${symbolOf(heaviest)} has ${heaviest}.`,
    );
  }
  if (method.nuclearCharges)
    throw new ResolventError('"nuclearCharges" scales the Hamiltonian, which holds only without "relativity".');
}

function checkSpinorFile({ method, active, frozenCore }: CompleteJob, { electrons, basis }: PreparedSystem): void {
  if (!["fci", "dmrg"].includes(method.name) || active || frozenCore > 0)
    throw new ResolventError(
      'An FCIDUMP file over spinors is solved whole: use fci or dmrg, without "active" or "frozenCore".',
    );
  if (electrons > basis.size)
    throw new ResolventError(`The file's ${basis.size} spinors cannot hold ${electrons} electrons.`);
}

export function checkSpinors(job: CompleteJob, system: PreparedSystem): void {
  const { method, active, scf, states, relativity } = job;
  if (system.source.spinors) checkSpinorFile(job, system);
  if (!SPINOR_METHODS.includes(method.name)) {
    throw new ResolventError(
      `${findMethod(method.name).title} cannot use spinors. Use ${SPINOR_METHODS.join(", ")}; or "relativity": { "scalar": "x2c" }, which every method can use.`,
    );
  }
  const unusable = {
    solvent: job.solvent,
    orbitals: job.orbitals,
    "states.irrep": states.irrep,
    "scf.occupation": scf.occupation,
    "active.irreps": active?.irreps,
    "active.avas": active?.avas,
    [`active.start "${active?.start}"`]: active?.start && !["hf", "mp2"].includes(active.start),
    [`active.solver "${active?.solver.name}"`]: active && active.solver.name !== "fci",
    'method.reference "uhf"': method.reference === "uhf",
  };
  const key = Object.keys(unusable).find((own) => unusable[own]);
  if (key) throw new ResolventError(`Spinors cannot be used with ${key}. Leave that out, or use scalar relativity.`);
  if (relativity?.interaction && system.basis.shells.some(({ l }) => l > HIGHEST_FOUR_COMPONENT_SHELL))
    throw new ResolventError(
      'Four components take functions up to g. Choose a smaller basis, or "twoComponent": "x2c".',
    );
  if (!scf.openShell) return;
  const { electrons, pairs } = scf.openShell;
  if (
    electrons > Math.min(2 * pairs, system.electrons) ||
    (system.electrons - electrons) % 2 ||
    (pairs > 0 && electrons === 0)
  ) {
    throw new ResolventError(
      `scf.openShell cannot have ${electrons} electrons in ${pairs} pairs: each pair holds two, and the rest of the ${system.electrons} must fill whole pairs.`,
    );
  }
}

export function relativityNotes({ relativity, basis }: CompleteJob, atoms: readonly Atom[]): string[] {
  const heaviest = heaviestOf(atoms);
  if (heaviest <= ARGON) return [];
  const symbol = symbolOf(heaviest);
  const contracted = basis?.uncontracted ? undefined : basis?.name;
  if (relativity?.interaction && basis && !basis.uncontracted && !basis.text)
    return [`A contracted basis cannot balance the small component in the core of ${symbol}. Set basis.uncontracted.`];
  if (relativity) {
    if (!contracted || isRelativisticBasis(contracted)) return [];
    return [
      `${contracted} is contracted for use without relativity, which spoils the core of ${symbol}. Use a -DK, x2c or ANO-RCC set, or basis.uncontracted.`,
    ];
  }
  const advice = 'Add "relativity": { "scalar": "x2c" }.';
  if (heaviest > KRYPTON)
    return [
      `${symbol} is heavy enough for relativity to change its bonds and spectra, and this job has none. ${advice}`,
    ];
  if (!contracted || !isRelativisticBasis(contracted)) return [];
  return [
    `${contracted} is contracted for a relativistic Hamiltonian, and without one it spoils the core of ${symbol}. ${advice}`,
  ];
}
