/** Reads the system that a job names: a geometry with a basis, a Molden file, an FCIDUMP file, or a model. */
import type { ActiveHamiltonian } from "../chemistry/active-hamiltonian.ts";
import { type Basis, type BasisSet, buildBasis, uncontract } from "../chemistry/basis/basis.ts";
import { loadBasisSet } from "../chemistry/basis/library.ts";
import { symbolOf } from "../chemistry/elements.ts";
import { type Atom, electronCount } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { readUserFile } from "../compute/platform.ts";
import { readBasisText } from "../formats/basis-text.ts";
import type { SpinorFcidump } from "../formats/fcidump-spinors.ts";
import { readGeometry } from "../formats/geometry.ts";
import { decodeText } from "../formats/text.ts";
import type { Matrix } from "../math/matrix.ts";
import { sum } from "../math/vector.ts";
import type { VibrationalModel } from "../methods/levels/oscillators.ts";
import type { CompleteJob } from "./schema.ts";

export interface FileOrbitals {
  coefficients: Matrix;
  energies: ArrayLike<number>;
  occupations: ArrayLike<number>;
}

export interface Source {
  /** Empty for an FCIDUMP file or a model, whose `basis` has a size but no shells. */
  atoms: Atom[];
  basis: Basis;
  /** Every geometry in the file. */
  frames: Atom[][];
  /** The Z-matrix's variables, and the geometry for other values of them. */
  variables?: { values: Record<string, number>; geometryAt(values: Record<string, number>): Atom[] };
  /** What the file says, where it says anything. */
  charge?: number;
  multiplicity?: number;
  orbitals?: FileOrbitals[];
  integrals?: { hamiltonian: ActiveHamiltonian; electrons: number };
  /** In place of `integrals`, from a file over spinors. */
  spinors?: SpinorFcidump;
  /** A force field, whose `basis` counts its modes. */
  oscillators?: VibrationalModel;
  notes: string[];
}

export async function textOf({ file, text }: { file?: string; text?: string }, folder?: string): Promise<string> {
  return text ?? decodeText(await readUserFile(file ?? "", folder));
}

async function readBasis(given: NonNullable<CompleteJob["basis"]>, atoms: Atom[]): Promise<Basis> {
  const { name = "", text, uncontracted, cartesian } = given;
  const set: BasisSet =
    text === undefined
      ? await loadBasisSet(
          name,
          atoms.map((atom) => atom.element),
        )
      : readBasisText(text);
  const shellsOf = ({ element }: Atom): NonNullable<BasisSet[number]> => {
    const shells = set[element];
    if (!shells) throw new ResolventError(`The basis text has no functions for ${symbolOf(element)}.`);
    return uncontracted ? uncontract(shells) : shells;
  };
  return buildBasis(atoms, shellsOf, cartesian);
}

async function readMolecule({ molecule, task }: CompleteJob, folder?: string): Promise<Omit<Source, "basis">> {
  const { xyz, file, smiles, units, variables, frame } = molecule;
  if (smiles !== undefined) {
    const built = await (await import("../formats/smiles.ts")).smilesToGeometry(smiles);
    return {
      ...built,
      frames: [built.atoms],
      notes: ["The geometry was built from SMILES with a force field, and is not optimised.", ...built.notes],
    };
  }
  const text = await textOf({ file, text: xyz }, folder);
  const read = (values?: Record<string, number>): ReturnType<typeof readGeometry> =>
    readGeometry(text, { fileName: file, units, variables: values });
  const { frames, charge, multiplicity, variables: values, notes } = read(variables);
  const atoms = frames[(frame ?? 1) - 1];
  if (!atoms)
    throw new ResolventError(
      `molecule.frame is ${frame}, but the geometry has ${frames.length} frame${frames.length > 1 ? "s" : ""}.`,
    );
  if (frames.length > 1 && frame === undefined && (task.name !== "scan" || task.coordinates)) {
    notes.push(
      `The geometry has ${frames.length} frames, and the first was used. molecule.frame picks another; a scan runs them all.`,
    );
  }
  const geometryAt = (changed: Record<string, number>): Atom[] => read({ ...variables, ...changed }).frames[0];
  return { atoms, frames, charge, multiplicity, variables: values && { values, geometryAt }, notes };
}

async function readOrbitals(text: string, given: CompleteJob["molecule"]): Promise<Source> {
  const { atoms, basis, sets, notes } = (await import("../formats/molden.ts")).readMolden(text);
  const totals = sets.map(({ occupations }) => sum(occupations));
  const occupations = Array.from(sets[0].occupations);
  // Some programs list a closed shell's occupations for one spin alone.
  const neutral = electronCount({ atoms, charge: given.charge ?? 0 });
  const isHalved =
    sets.length === 1 && occupations.every((n) => n < 1.001) && Math.abs(2 * totals[0] - neutral) < 0.01 && neutral > 2;
  const held = isHalved ? neutral : sum(totals);
  if (given.charge === undefined && (held < 0.5 || Math.abs(held - Math.round(held)) > 0.02)) {
    throw new ResolventError(
      `The Molden file's occupations add up to ${held.toFixed(3)}, which does not fix the charge. Give molecule.charge.`,
    );
  }
  const charge = given.charge ?? neutral - Math.round(held);
  if (given.charge === undefined && charge !== 0)
    notes.push(`The Molden file's occupations give a charge of ${charge}.`);
  const isDeterminant = !isHalved && occupations.every((n) => Math.abs(n - Math.round(n)) < 1e-4);
  const singles = isDeterminant ? occupations.filter((n) => Math.round(n) === 1).length : undefined;
  const unpaired = sets.length === 2 ? Math.round(Math.abs(totals[0] - totals[1])) : singles;
  const fitsCharge = Math.round(held) === electronCount({ atoms, charge });
  if (unpaired === undefined && !isHalved && given.multiplicity === undefined) {
    notes.push(
      "Fractional occupations do not fix the spin, so the lowest multiplicity was taken. molecule.multiplicity gives another.",
    );
  }
  const orbitals = isHalved ? [{ ...sets[0], occupations: occupations.map((n) => 2 * n) }] : sets;
  return {
    atoms,
    basis,
    frames: [atoms],
    charge,
    multiplicity: fitsCharge && unpaired !== undefined ? unpaired + 1 : undefined,
    orbitals,
    notes,
  };
}

function withoutAtoms(given: NonNullable<Source["integrals"]> & Pick<Source, "multiplicity" | "notes">): Source {
  const { hamiltonian, electrons, multiplicity, notes } = given;
  const basis = { shells: [], size: hamiltonian.irreps.length };
  return { atoms: [], basis, frames: [], multiplicity, integrals: { hamiltonian, electrons }, notes };
}

/** Files are looked for from `folder`. */
export async function readSource(job: CompleteJob, folder?: string): Promise<Source> {
  const { fcidump, orbitals, basis, model } = job;
  if (model?.name === "vibrational") return (await import("./model-vibrations.ts")).vibrationalSource(job, folder);
  if (model) return withoutAtoms((await import("./model-source.ts")).modelIntegrals(model, job.molecule));
  if (fcidump !== undefined) {
    const text = await textOf(typeof fcidump === "string" ? { file: fcidump } : fcidump, folder);
    const spinors = (await import("../formats/fcidump-spinors.ts")).readSpinorFcidump(text);
    if (spinors)
      return {
        atoms: [],
        basis: { shells: [], size: spinors.hamiltonian.one.re.rows },
        frames: [],
        spinors,
        notes: [],
      };
    return withoutAtoms((await import("../formats/fcidump.ts")).readFcidump(text));
  }
  if (orbitals) return readOrbitals(await textOf(orbitals, folder), job.molecule);
  if (!basis) throw new ResolventError('The job needs "basis", such as "cc-pVDZ".');
  const molecule = await readMolecule(job, folder);
  return { ...molecule, basis: await readBasis(basis, molecule.atoms) };
}
