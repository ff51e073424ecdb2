/** Reads the molecule and basis that a job names, and checks the job against them. */
import { type Basis, type BasisSet, buildBasis, uncontract } from "../chemistry/basis/basis.ts";
import { findBasisName, loadBasisSet } from "../chemistry/basis/library.ts";
import { symbolOf } from "../chemistry/elements.ts";
import { type Atom, electronCount, makeMolecule } from "../chemistry/molecule.ts";
import { detectSymmetry, type Symmetry, withoutSymmetry } from "../chemistry/symmetry/detect.ts";
import { findIrrep } from "../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../compute/errors.ts";
import { readUserFile } from "../compute/platform.ts";
import { readBasisText } from "../formats/basis-text.ts";
import { decodeText } from "../formats/text.ts";
import { readXyz } from "../formats/xyz.ts";
import { spinCounts } from "../manybody/determinants/counting.ts";
import type { Method } from "../methods/method.ts";
import type { CompleteJob } from "./schema.ts";

/** A job's system, before any integral. */
export interface PreparedSystem {
  electrons: number;
  multiplicity: number;
  /** Its atoms are the ones to compute with. */
  symmetry: Symmetry;
  basis: Basis;
}

/** Even a minimal basis on more atoms than this has integrals that outgrow the heap. */
const MOST_ATOMS = 1000;

async function readAtoms({ xyz, file, units }: CompleteJob["molecule"], folder?: string): Promise<Atom[]> {
  const atoms = readXyz(xyz ?? decodeText(await readUserFile(file ?? "", folder)), units);
  if (atoms.length <= MOST_ATOMS) return atoms;
  throw new ResolventError(
    `The molecule has ${atoms.length} atoms; memory allows ${MOST_ATOMS} at most. Cut out the part that matters.`,
  );
}

async function readBasis({ name, text, uncontracted, cartesian }: CompleteJob["basis"], atoms: Atom[]): Promise<Basis> {
  const set: BasisSet =
    text === undefined
      ? await loadBasisSet(
          name ?? "",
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

function checkActiveSpace({ electrons, multiplicity, basis }: PreparedSystem, job: CompleteJob): void {
  const { electrons: held, orbitals = 0, indices = [] } = job.active ?? {};
  const outside = indices.find((index) => index > basis.size);
  if (outside)
    throw new ResolventError(`active.indices names orbital ${outside}, but the basis gives only ${basis.size}.`);
  if (held === undefined || job.active?.avas) return;
  if (held > electrons)
    throw new ResolventError(`active.electrons is ${held}, but the molecule has only ${electrons}.`);
  if ((electrons - held) % 2 !== 0) {
    throw new ResolventError(
      `The molecule has ${electrons} electrons, so active.electrons must be ${electrons % 2 ? "odd" : "even"}; ${held} was given.`,
    );
  }
  const [alpha, beta] = spinCounts(held, multiplicity);
  if (beta < 0)
    throw new ResolventError(
      `Multiplicity ${multiplicity} needs at least ${multiplicity - 1} active electrons; ${held} were given.`,
    );
  if (alpha > orbitals) {
    throw new ResolventError(
      `${held} electrons with multiplicity ${multiplicity} need at least ${alpha} active orbitals; ${orbitals} were given.`,
    );
  }
  const inactive = (electrons - held) / 2;
  if (inactive + orbitals > basis.size) {
    throw new ResolventError(
      `With ${inactive} inactive orbitals this basis leaves ${basis.size - inactive} for the active space; ${orbitals} were asked for.`,
    );
  }
  if (job.frozenCore > inactive)
    throw new ResolventError(`frozenCore is ${job.frozenCore}, but only ${inactive} orbitals are inactive.`);
}

function checkJob(system: PreparedSystem, job: CompleteJob, method: Method): void {
  const [alpha, beta] = spinCounts(system.electrons, system.multiplicity);
  if (alpha > system.basis.size) {
    throw new ResolventError(
      `${system.electrons} electrons with multiplicity ${system.multiplicity} need ${alpha} orbitals, but the basis gives ${system.basis.size}.`,
    );
  }
  if (job.frozenCore > beta || 2 * job.frozenCore === system.electrons) {
    throw new ResolventError(
      `frozenCore is ${job.frozenCore}, but only ${beta} orbitals are doubly occupied, and some electrons must be left to correlate.`,
    );
  }
  const { group } = system.symmetry;
  if (job.states.irrep !== undefined) findIrrep(group, job.states.irrep, "states.irrep");
  for (const label of Object.keys(job.scf.occupation ?? {})) findIrrep(group, label, "scf.occupation");
  if (method.needs.active === "no") return;
  for (const label of Object.keys(job.active?.irreps ?? {})) findIrrep(group, label, "active.irreps");
  checkActiveSpace(system, job);
}

/** Also returns the job with the defaults that depend on the system. Files are looked for from `folder`. */
export async function prepareSystem(
  given: CompleteJob,
  method: Method,
  folder?: string,
): Promise<{ system: PreparedSystem; job: CompleteJob }> {
  const molecule = makeMolecule(
    await readAtoms(given.molecule, folder),
    given.molecule.charge,
    given.molecule.multiplicity,
  );
  const { multiplicity } = molecule;
  const symmetry = given.molecule.symmetry ? detectSymmetry(molecule.atoms) : withoutSymmetry(molecule.atoms);
  const system = {
    electrons: electronCount(molecule),
    multiplicity,
    symmetry,
    basis: await readBasis(given.basis, symmetry.atoms),
  };
  const { name } = given.basis;
  const job = {
    ...given,
    molecule: { ...given.molecule, multiplicity },
    basis: { ...given.basis, ...(name && { name: findBasisName(name) }) },
  };
  checkJob(system, job, method);
  return { system, job };
}
