/** SMILES to a three-dimensional structure, through OpenChemLib, which is loaded on first use. */
import type * as OpenChemLib from "openchemlib";
import { distance, type Vector3 } from "../chemistry/geometry.ts";
import { type Atom, electronCount, type Molecule } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { range, sum } from "../math/vector.ts";
import { toBohr } from "./atoms.ts";
import { checkCount, MOST_SMILES_ATOMS } from "./limits.ts";
import { linesOf } from "./text.ts";

const SEED = 1;
/** In ångström. A bond that relaxation moves this far from its tabulated length was given the wrong atom types. */
const LARGEST_BOND_CHANGE = 0.2;
let hasTables = false;

async function loadLibrary(): Promise<typeof OpenChemLib> {
  const library = await import("openchemlib");
  if (!hasTables) {
    // The package does not export its torsion and force-field tables, so they are bundled by path.
    const { default: tables } = await import("../../node_modules/openchemlib/dist/resources.json?raw");
    library.Resources.register(tables);
    hasTables = true;
  }
  return library;
}

function bondLengths(shape: OpenChemLib.Molecule): number[] {
  const place = (atom: number): Vector3 => [shape.getAtomX(atom), shape.getAtomY(atom), shape.getAtomZ(atom)];
  return range(0, shape.getAllBonds()).map((bond) =>
    distance(place(shape.getBondAtom(0, bond)), place(shape.getBondAtom(1, bond))),
  );
}

/** A relaxed copy, or nothing if the force field does not cover the molecule. */
function relax(
  { ForceFieldMMFF94 }: typeof OpenChemLib,
  rough: OpenChemLib.Molecule,
): OpenChemLib.Molecule | undefined {
  const shape = rough.getCompactCopy();
  try {
    new ForceFieldMMFF94(shape, "MMFF94s+").minimise();
  } catch {
    return undefined;
  }
  const before = bondLengths(rough);
  return bondLengths(shape).every((length, bond) => Math.abs(length - before[bond]) < LARGEST_BOND_CHANGE)
    ? shape
    : undefined;
}

/** One conformer, always the same, with hydrogens and relaxed by MMFF94s+. Unpaired electrons get parallel spins. */
export async function smilesToGeometry(smiles: string): Promise<Molecule & { notes: string[] }> {
  const lines = linesOf(smiles)
    .map((line) => line.text.trim())
    .filter(Boolean);
  if (lines.length !== 1 || /\s/.test(lines[0]))
    throw new ResolventError('Give one SMILES without spaces, such as "CCO".');
  checkCount(lines[0].match(/\[[^\]]*\]|Cl|Br|[a-z]/gi)?.length ?? 0, MOST_SMILES_ATOMS, "atoms");
  const library = await loadLibrary();
  const { ConformerGenerator, Molecule: Graph } = library;
  const failure = (problem: string): ResolventError =>
    new ResolventError(`The SMILES "${lines[0].slice(0, 70)}" ${problem}.`);
  // The parser would accept a branch that is never closed, or a bond that leads nowhere.
  if (lines[0].split("(").length !== lines[0].split(")").length || /[-=#:/\\.]$/.test(lines[0]))
    throw failure("is incomplete: a parenthesis is unmatched, or a bond leads nowhere");
  let graph: OpenChemLib.Molecule;
  try {
    graph = Graph.fromSmiles(lines[0]);
  } catch (error) {
    throw failure(`cannot be read: ${(error as Error).message.replace(/^Class\$\w+: |\.$/g, "")}`);
  }
  if (graph.getAllAtoms() === 0 || graph.isFragment() || /[*?>]/.test(lines[0]))
    throw failure("does not name one definite molecule");
  graph.addImplicitHydrogens();
  checkCount(graph.getAllAtoms(), MOST_SMILES_ATOMS, "atoms");
  const notes: string[] = [];
  const rough = graph.getAllAtoms() === 1 ? graph : new ConformerGenerator(SEED).getOneConformerAsMolecule(graph);
  if (!rough) throw failure("could not be given a shape. Give coordinates instead");
  const indices = range(0, rough.getAllAtoms());
  const relaxed = indices.length > 1 ? relax(library, rough) : rough;
  const shape = relaxed ?? rough;
  if (!relaxed) notes.push("The force field does not cover this molecule, so its structure is only a rough guess.");
  if (lines[0].includes(".")) notes.push("The SMILES has several parts, and their relative placement is arbitrary.");
  const atoms = indices.map((index): Atom => {
    // OpenChemLib's y and z point down and away: a half turn about x, which keeps chirality.
    const [x, y, z] = [shape.getAtomX(index), -shape.getAtomY(index), -shape.getAtomZ(index)].map((length) =>
      toBohr(length, "angstrom"),
    );
    return { element: shape.getAtomicNo(index), position: [x, y, z] };
  });
  if (!atoms.every(({ position }) => position.every(Number.isFinite)))
    throw failure("could not be given a shape. Give coordinates instead");
  const charge = sum(indices.map((index) => shape.getAtomCharge(index)));
  const unpairedOn = (index: number): number =>
    ({ [Graph.cAtomRadicalStateD]: 1, [Graph.cAtomRadicalStateT]: 2 })[shape.getAtomRadical(index)] ?? 0;
  const [marked, parity] = [sum(indices.map(unpairedOn)), Math.abs(electronCount({ atoms, charge })) % 2];
  const isDioxygen = charge === 0 && atoms.length === 2 && atoms.every(({ element }) => element === 8);
  const multiplicity = isDioxygen ? 3 : 1 + (marked % 2 === parity ? marked : parity);
  if (multiplicity > 2 || atoms.length === 1)
    notes.push(`SMILES does not state the spin; multiplicity ${multiplicity} was taken.`);
  return { atoms, charge, multiplicity, notes };
}
