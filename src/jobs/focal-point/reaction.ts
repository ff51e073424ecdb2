/** Which energy difference a set of results is about: a total energy, a gap, or a dissociation into atoms. */
import { type Atom, haveOneShape } from "../../chemistry/molecule.ts";
import { multiplicityName } from "../../chemistry/spin-names.ts";
import { ResolventError } from "../../compute/errors.ts";
import { sum } from "../../math/vector.ts";
import type { Result } from "../result.ts";

/** One state of one system, by any methods and in any basis sets. */
export interface Species {
  name: string;
  /** Its weight in the difference. */
  coefficient: number;
  results: Result[];
}

export interface Reaction {
  /** A dissociation energy is D0 if the molecule was scanned, which gives its zero-point energy. */
  quantity: "energy" | "gap" | "De" | "D0";
  title: string;
  species: Species[];
}

const nucleiOf = ({ system }: Result): Atom[] => system.atoms.filter(({ ghost }) => !ghost);

function isSameSpecies(left: Result, right: Result): boolean {
  const kind = ({ system, job, states, scan }: Result): string =>
    JSON.stringify([
      [system.formula, system.electrons, system.multiplicity],
      [job.states.target, job.states.count > 1 && states.length, job.states.irrep?.toLowerCase(), job.solvent],
      job.relativity,
      Boolean(scan),
    ]);
  return kind(left) === kind(right) && (Boolean(left.scan) || haveOneShape(nucleiOf(left), nucleiOf(right)));
}

function nameOf({ system, job: { molecule, states } }: Result): string {
  const { charge } = molecule;
  const sign = charge ? `(${Math.abs(charge) > 1 ? Math.abs(charge) : ""}${charge > 0 ? "+" : "−"})` : "";
  const state = [states.irrep, states.target > 1 && `state ${states.target}`].filter(Boolean);
  return [multiplicityName(system.multiplicity), system.formula + sign, ...state].join(" ");
}

/** In the order in which they were first given. */
function speciesOf(results: readonly Result[]): Species[] {
  const groups: Result[][] = [];
  for (const result of results) {
    const group = groups.find(([first]) => isSameSpecies(first, result));
    if (group) group.push(result);
    else groups.push([result]);
  }
  const names = groups.map(([first]) => nameOf(first));
  return groups.map((own, k) => {
    const isAmbiguous = names.indexOf(names[k]) !== names.lastIndexOf(names[k]);
    return { name: isAmbiguous ? `${names[k]} (system ${k + 1})` : names[k], coefficient: 1, results: own };
  });
}

const systemOf = ({ results }: Species): Result["system"] => results[0].system;

/** The higher spin less the lower, or else the second less the first. */
function gap(pair: Species[]): Reaction | undefined {
  if (pair.length !== 2 || systemOf(pair[0]).formula !== systemOf(pair[1]).formula) return undefined;
  const [from, to] = pair.toSorted((left, right) => systemOf(left).multiplicity - systemOf(right).multiplicity);
  return { quantity: "gap", title: `Gap: ${to.name} − ${from.name}`, species: [to, { ...from, coefficient: -1 }] };
}

/** Several atoms of one element, such as N and N⁺, share its nuclei equally. */
function dissociation(all: Species[]): Reaction | undefined {
  const elementsOf = ({ results }: Species): number[] => nucleiOf(results[0]).map(({ element }) => element);
  const [molecule, ...others] = all.toSorted((left, right) => elementsOf(right).length - elementsOf(left).length);
  if (others.some((own) => elementsOf(own).length > 1)) return undefined;
  const [nuclei, offered] = [elementsOf(molecule), others.flatMap(elementsOf)];
  const count = (list: number[], element: number): number => list.filter((own) => own === element).length;
  const atoms = others.map((own, k) => ({
    ...own,
    coefficient: count(nuclei, offered[k]) / count(offered, offered[k]),
  }));
  const species = [...atoms, { ...molecule, coefficient: -1 }];
  const isBalanced =
    nuclei.every((element) => offered.includes(element)) &&
    atoms.every(({ coefficient }) => coefficient > 0 && Number.isInteger(coefficient)) &&
    sum(species.map((own) => own.coefficient * systemOf(own).electrons)) === 0;
  if (!isBalanced) return undefined;
  const quantity = molecule.results[0].scan ? "D0" : "De";
  const products = atoms.map(({ coefficient, name }) => (coefficient > 1 ? `${coefficient} × ${name}` : name));
  return { quantity, title: `Dissociation energy ${quantity}: ${molecule.name} → ${products.join(" + ")}`, species };
}

export function reactionOf(results: readonly Result[]): Reaction {
  if (results.length === 0) throw new ResolventError("A focal-point table needs at least one result.");
  if (results.some(({ system, interaction }) => interaction || system.atoms.length === 0))
    throw new ResolventError("A focal-point table needs total energies of molecules or atoms.");
  const species = speciesOf(results);
  if (species.length === 1) return { quantity: "energy", title: `Total energy of ${species[0].name}`, species };
  const reaction = gap(species) ?? dissociation(species);
  if (reaction) return reaction;
  throw new ResolventError(
    "A focal-point table is for one system, for two states or geometries of one molecule, or for a molecule and " +
      `all of its atoms. These results are for ${species.map(({ name }) => name).join(", ")}.`,
  );
}
