/**
 * The atomic valence active space (Sayfutyarova, Sun, Chan and Knizia, J. Chem. Theory Comput. 13, 4063, 2017). The
 * doubly occupied and the virtual orbitals are each rotated to overlap as much as they can with the named atomic
 * orbitals, and those that overlap enough become active. Singly occupied orbitals are always active.
 */
import { componentLabels } from "../../chemistry/basis/angular.ts";
import { buildBasis } from "../../chemistry/basis/basis.ts";
import { loadBasisSet } from "../../chemistry/basis/library.ts";
import { findElement, SHELL_LETTERS, symbolOf } from "../../chemistry/elements.ts";
import { overlapMatrix } from "../../chemistry/integrals/one-electron.ts";
import { naturalOrbitals, type Orbitals } from "../../chemistry/orbitals.ts";
import { ResolventError } from "../../compute/errors.ts";
import { matrixFunction } from "../../math/eigen.ts";
import { type Matrix, multiply, pick, pickColumns, transposeTimes } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { System } from "../method.ts";

/** Its contracted functions are the atoms' own orbitals, in order, for every element up to radon. */
const REFERENCE_BASIS = "ANO-RCC-VDZP";
const LABEL = /^([a-z]{1,2})?\s?(\d+)?\s+(\d)([spdf])(\S*)$/i;

/** The overlaps of the orbitals with an orthonormal set spanning the labelled atomic orbitals: [atomic, molecular]. */
async function projections({ atoms, basis }: System, orbitals: Orbitals, labels: readonly string[]): Promise<Matrix> {
  const real = atoms.filter((atom) => !atom.ghost);
  const set = await loadBasisSet(
    REFERENCE_BASIS,
    real.map((atom) => atom.element),
  );
  const reference = buildBasis(atoms, (atom) => (atom.ghost ? [] : set[atom.element]));
  const functions = labels.flatMap((label) => {
    const fault = (problem: string): ResolventError => new ResolventError(`active.avas: "${label}" ${problem}`);
    const [, symbol, number, n, letter, part] = LABEL.exec(label.trim()) ?? [];
    if (!symbol && !number)
      throw fault('is not an atomic orbital such as "C 2pz", "Fe 3d", or "C3 2p" for atom 3 alone.');
    const isNamed = (atom: number): boolean =>
      (!symbol || atoms[atom].element === findElement(symbol)) && (!number || atom + 1 === Number(number));
    if (!range(0, atoms.length).some(isNamed)) {
      const actual = atoms[Number(number) - 1];
      throw fault(`names no atom of this molecule${actual ? `: atom ${number} is ${symbolOf(actual.element)}` : ""}.`);
    }
    const l = SHELL_LETTERS.indexOf(letter.toLowerCase());
    const names = componentLabels(l, false);
    const components = range(0, names.length).filter(
      (m) => !part || names[m] === part.toLowerCase().replace(/[\^_]/g, "").replaceAll("²", "2"),
    );
    if (components.length === 0)
      throw fault(`names no ${letter} orbital: they are ${names.map((name) => letter + name).join(", ")}.`);
    const contraction = Number(n) - l - 1;
    const shells = reference.shells.filter(
      (shell) => isNamed(shell.atom) && shell.l === l && shell.contractions[contraction],
    );
    if (shells.length === 0) throw fault("is not a core, valence or next higher shell of that atom.");
    return shells.flatMap(({ offset }) => components.map((m) => offset + contraction * names.length + m));
  });
  const distinct = [...new Set(functions)];
  const inverseRoot = matrixFunction(pick(overlapMatrix(reference), distinct), (value) =>
    value > 1e-10 ? value ** -0.5 : 0,
  );
  return multiply(
    inverseRoot,
    transposeTimes(pickColumns(overlapMatrix(basis, reference), distinct), orbitals.coefficients),
  );
}

/** The rotated orbitals, and which of them are active. `edges` are where the doubly and singly occupied ones end. */
export async function avas(
  system: System,
  start: Orbitals,
  [frozen, closed, open]: readonly number[],
  labels: readonly string[],
  threshold: number,
): Promise<{ orbitals: Orbitals; active: number[] }> {
  const overlaps = await projections(system, start, labels);
  const size = start.irreps.length;
  const { orbitals, values } = naturalOrbitals(start, transposeTimes(overlaps, overlaps), [
    [frozen, closed],
    [open, size],
  ]);
  const active = range(frozen, size).filter((index) => values[index] > threshold || (index >= closed && index < open));
  if (!active.some((index) => index < open)) {
    throw new ResolventError(
      `active.avas: no occupied orbital has a weight above ${threshold} on ${labels.join(", ")}. Name other atomic ` +
        "orbitals (x, y and z are the axes of your coordinates), or lower active.avasThreshold.",
    );
  }
  return { orbitals, active };
}
