/** The job's two fragments, as the form and the 3D view edit them. */
import { findMolecules } from "../../chemistry/bonds.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { type Draft, isDraft, valueAt } from "../job/draft.ts";
import { editJob, useJob } from "../job/store.ts";

/** Teal and purple stay apart from each other, and from the blue and orange of the maps. */
export const FRAGMENT_COLOURS = [0x14a38b, 0xb0478c];

export function isInteraction(job: Draft): boolean {
  return /^(sapt|dispersion)$/i.test(String(valueAt(job, "method.name")));
}

/** The first molecule against all the others. */
function fromBonds(atoms: readonly Atom[]): Draft[] {
  const [first = [], ...others] = findMolecules(atoms);
  return [first, others.flat().sort((left, right) => left - right)].map((own) => ({
    atoms: own.map((atom) => atom + 1),
  }));
}

export function fragmentsOf(job: Draft, atoms: readonly Atom[]): Draft[] {
  const given = valueAt(job, "method.fragments");
  return Array.isArray(given) && given.length === 2 && given.every(isDraft) ? given : fromBonds(atoms);
}

/** A fragment's atoms that exist, counted from 0. */
export function membersOf(fragment: Draft, atoms: readonly Atom[]): number[] {
  const numbers: unknown[] = Array.isArray(fragment.atoms) ? fragment.atoms : [];
  return atoms.flatMap((_, atom) => (numbers.includes(atom + 1) ? [atom] : []));
}

/** Divides the atoms anew, and keeps each fragment's other settings. */
export function divideByBonds(atoms: readonly Atom[]): void {
  const fragments = fragmentsOf(useJob.getState().job, atoms);
  editJob({ "method.fragments": fromBonds(atoms).map((found, side) => ({ ...fragments[side], ...found })) });
}

/** Moves an atom to the other fragment. Among three or more molecules, its whole molecule goes with it. */
export function moveAtom(atoms: readonly Atom[], atom: number): void {
  const fragments = fragmentsOf(useJob.getState().job, atoms);
  const molecules = findMolecules(atoms);
  const moved = (molecules.length > 2 && molecules.find((members) => members.includes(atom))) || [atom];
  const to = membersOf(fragments[0], atoms).includes(atom) ? 1 : 0;
  const edited = fragments.map((fragment, side) => {
    const members = [
      ...membersOf(fragment, atoms).filter((other) => !moved.includes(other)),
      ...(side === to ? moved : []),
    ];
    return { ...fragment, atoms: members.sort((left, right) => left - right).map((member) => member + 1) };
  });
  editJob({ "method.fragments": edited });
}
