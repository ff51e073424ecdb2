import { distance } from "./geometry.ts";
import type { Atom } from "./molecule.ts";
import { ANGSTROM_PER_BOHR } from "./units.ts";

/** In picometres, H to Cm (Cordero and others, Dalton Trans. 2832, 2008; low spin for Mn, Fe and Co). */
const COVALENT_RADII = [
  31, 28, 128, 96, 84, 76, 71, 66, 57, 58, 166, 141, 121, 111, 107, 105, 102, 106, 203, 176, 170, 160, 153, 139, 139,
  132, 126, 124, 132, 122, 122, 120, 119, 120, 120, 116, 220, 195, 190, 175, 164, 154, 147, 146, 142, 139, 145, 144,
  142, 139, 139, 138, 139, 140, 244, 215, 207, 204, 203, 201, 199, 198, 198, 196, 194, 192, 192, 189, 190, 187, 187,
  175, 170, 162, 151, 144, 141, 136, 136, 132, 145, 146, 148, 140, 150, 150, 260, 221, 215, 206, 200, 196, 190, 187,
  180, 169,
];
const HEAVY_ATOM_RADIUS = 150;
const BOND_SLACK = 1.25;

/** In bohr. */
export function covalentRadius(element: number): number {
  return (COVALENT_RADII[element - 1] ?? HEAVY_ATOM_RADIUS) / 100 / ANGSTROM_PER_BOHR;
}

/** The pairs of atoms that are close enough to count as bonded, the smaller index first. */
export function findBonds(atoms: readonly Atom[]): [number, number][] {
  const isBonded = (a: Atom, b: Atom): boolean =>
    distance(a.position, b.position) < BOND_SLACK * (covalentRadius(a.element) + covalentRadius(b.element));
  return atoms.flatMap((atom, second) =>
    atoms
      .slice(0, second)
      .flatMap((other, first): [number, number][] => (isBonded(atom, other) ? [[first, second]] : [])),
  );
}

/** The atoms bonded, directly or not, to `start` by paths that avoid `barrier`. */
export function reachable(bonds: readonly [number, number][], start: number, barrier?: number): Set<number> {
  const found = new Set([start]);
  for (const atom of found) {
    for (const bond of bonds) {
      const other = bond[1 - bond.indexOf(atom)];
      if (bond.includes(atom) && other !== barrier) found.add(other);
    }
  }
  return found;
}

/** The atoms of each separate molecule, counted from 0. Ghosts belong to none. */
export function findMolecules(atoms: readonly Atom[]): number[][] {
  const bonds = findBonds(atoms).filter((bond) => bond.every((atom) => !atoms[atom].ghost));
  const molecules: number[][] = [];
  atoms.forEach(({ ghost }, atom) => {
    if (!ghost && !molecules.some((known) => known.includes(atom)))
      molecules.push([...reachable(bonds, atom)].sort((left, right) => left - right));
  });
  return molecules;
}
