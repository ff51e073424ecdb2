import { type Basis, basisOfAtom, moveBasis } from "../chemistry/basis/basis.ts";
import { findBasisName } from "../chemistry/basis/library.ts";
import { checkMultiplicity, electronCount, makeMolecule } from "../chemistry/molecule.ts";
import { detectSymmetry, type Symmetry, withoutSymmetry } from "../chemistry/symmetry/detect.ts";
import { groupOfNumberedIrreps, NO_SYMMETRY } from "../chemistry/symmetry/point-group.ts";
import { hasSpinors } from "../methods/relativity/options.ts";
import { checkRelativity, checkSpinors, relativityNotes } from "./check-relativity.ts";
import { fingerprint } from "./fingerprint.ts";
import { findMethod } from "./registry.ts";
import type { CompleteJob } from "./schema.ts";
import { readSource, type Source } from "./sources.ts";

/** A job's system, before any integral. */
export interface PreparedSystem {
  electrons: number;
  multiplicity: number;
  /** Its atoms are the ones to compute with. */
  symmetry: Symmetry;
  basis: Basis;
  source: Source;
}

/** Symmetry is of use only if like atoms carry like functions, and the orbitals are not to be localised. */
export function usesSymmetry({ molecule, active, method }: CompleteJob, { atoms, basis, orbitals }: Source): boolean {
  const shellsOn = (atom: number): string =>
    fingerprint(basisOfAtom(basis, atom).basis.shells.map(({ l, contractions }) => [l, contractions]));
  const isUniform = (): boolean =>
    atoms.every(
      ({ element }, atom) => shellsOn(atom) === shellsOn(atoms.findIndex((other) => other.element === element)),
    );
  const localises = active?.start === "localized" || findMethod(method.name).localises?.(method);
  return molecule.symmetry && !localises && (!orbitals || isUniform());
}

export function usesSpinors({ relativity }: CompleteJob, { spinors }: Source): boolean {
  return hasSpinors(relativity) || spinors !== undefined;
}

/** The same system with its atoms elsewhere. */
export function withGeometry(system: PreparedSystem, symmetry: Symmetry): PreparedSystem {
  return { ...system, symmetry, basis: moveBasis(system.basis, symmetry.atoms) };
}

function systemOf(job: CompleteJob, source: Source): PreparedSystem {
  const { atoms, basis, integrals, spinors, oscillators } = source;
  if (oscillators) {
    const symmetry = { group: oscillators.group, generators: [], atoms };
    return { electrons: 0, multiplicity: job.molecule.multiplicity ?? 1, symmetry, basis, source };
  }
  const isSymmetric = usesSymmetry(job, source);
  const charge = job.molecule.charge ?? source.charge ?? 0;
  // The file's multiplicity belongs to the file's charge.
  const wanted = job.molecule.multiplicity ?? (charge === (source.charge ?? 0) ? source.multiplicity : undefined);
  const listed = integrals ?? spinors;
  if (listed) {
    const group = isSymmetric && integrals ? groupOfNumberedIrreps(integrals.hamiltonian.irreps) : NO_SYMMETRY;
    const electrons = listed.electrons - charge;
    return {
      electrons,
      multiplicity: checkMultiplicity("The system", electrons, wanted),
      symmetry: { group, generators: [], atoms },
      basis,
      source,
    };
  }
  const molecule = makeMolecule(atoms, charge, wanted);
  const system = {
    electrons: electronCount(molecule),
    multiplicity: molecule.multiplicity,
    symmetry: withoutSymmetry(atoms),
    basis,
    source,
  };
  return isSymmetric ? withGeometry(system, detectSymmetry(atoms)) : system;
}

/** Also returns the job with the defaults that depend on the system. Files are looked for from `folder`. */
export async function prepareSystem(
  given: CompleteJob,
  folder?: string,
): Promise<{ system: PreparedSystem; job: CompleteJob }> {
  const source = await readSource(given, folder);
  const system = systemOf(given, source);
  const molecule = {
    ...given.molecule,
    charge: given.molecule.charge ?? source.charge ?? 0,
    multiplicity: system.multiplicity,
  };
  const { basis } = given;
  const job = { ...given, molecule, ...(basis?.name && { basis: { ...basis, name: findBasisName(basis.name) } }) };
  checkRelativity(job, source.atoms);
  if (usesSpinors(job, source)) checkSpinors(job, system);
  source.notes.push(...relativityNotes(job, source.atoms));
  return { system, job };
}
