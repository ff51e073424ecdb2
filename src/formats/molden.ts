/**
 * Molden files. Programs disagree on normalisation and signs and do not say which they used, so each known dialect is
 * tried, and the one under which the orbitals are orthonormal is taken.
 */
import type { Basis } from "../chemistry/basis/basis.ts";
import { overlapMatrix } from "../chemistry/integrals/one-electron.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { combine, identity, inBasis, type Matrix, zeros } from "../math/matrix.ts";
import { largestMagnitude } from "../math/vector.ts";
import { checkCount, MOST_BASIS_FUNCTIONS } from "./limits.ts";
import {
  type FileShell,
  functionCount,
  placeBasis,
  type PlacedBasis,
  readShells,
  statedCartesian,
} from "./molden-basis.ts";
import { type Dialect, DIALECTS, ORCA } from "./molden-dialects.ts";
import { MOLDEN, readMoldenAtoms, requireSection, type Sections, sectionsOf } from "./molden-sections.ts";
import { fieldsOf, type Line, lineError, requireNumber } from "./text.ts";

export { writeMolden } from "./molden-writer.ts";

export interface OrbitalSet {
  /** One orbital a column, in the file's order. */
  coefficients: Matrix;
  energies: Float64Array;
  occupations: Float64Array;
}

export interface MoldenFile {
  atoms: Atom[];
  basis: Basis;
  /** One set, or α and β. */
  sets: OrbitalSet[];
  notes: string[];
}

/** Errors in the orbitals' overlap: one that needs no further search, and the most that rounding is allowed to explain. */
const CLEAN = 1e-5;
const ACCEPTABLE = 1e-3;

interface FileOrbital {
  line: Line;
  keys: Map<string, string>;
  energy?: number;
  occupation?: number;
  /** By the file's function, from 0. Zeros may be left out. */
  values: number[];
  listed: number;
}

function readOrbitals(sections: Sections, mostFunctions: number): FileOrbital[] {
  const orbitals: FileOrbital[] = [];
  for (const line of requireSection(sections, "MO").lines) {
    let orbital = orbitals.at(-1);
    const entry = /^\s*(\w+)\s*=(.*)/.exec(line.text);
    if (entry) {
      const key = entry[1].toLowerCase().slice(0, 3);
      if (!orbital || orbital.listed > 0 || orbital.keys.has(key)) {
        checkCount(
          orbitals.push((orbital = { line, keys: new Map(), values: [], listed: 0 })),
          2 * MOST_BASIS_FUNCTIONS,
          "orbitals",
        );
      }
      const word = entry[2]
        .trim()
        .replace(/[,;]+$/, "")
        .replace(",", ".")
        .toLowerCase();
      orbital.keys.set(key, word);
      if (key === "ene") orbital.energy = requireNumber(MOLDEN, line, word, "an energy");
      if (key === "occ") orbital.occupation = requireNumber(MOLDEN, line, word, "an occupation");
      if (key === "spi" && word !== "alpha" && word !== "beta")
        throw lineError(MOLDEN, line, "the spin must be Alpha or Beta.");
      continue;
    }
    const words = fieldsOf(line.text);
    const index = Number(words[0]) - 1;
    if (!orbital || words.length !== 2 || !Number.isInteger(index) || index < 0)
      throw lineError(
        MOLDEN,
        line,
        'expected a function\'s number and its coefficient, after lines such as "Ene=" and "Occup=".',
      );
    if (index >= mostFunctions) throw lineError(MOLDEN, line, `[GTO] defines at most ${mostFunctions} functions.`);
    if (index in orbital.values)
      throw lineError(MOLDEN, line, "this orbital already has a coefficient for this function.");
    orbital.values[index] = requireNumber(MOLDEN, line, words[1], "a coefficient");
    orbital.listed++;
  }
  const broken = orbitals.find(({ listed, occupation }) => listed === 0 || occupation === undefined);
  if (broken)
    throw lineError(
      MOLDEN,
      broken.line,
      "the orbital that starts here has no coefficients or no occupation. The file may be cut short.",
    );
  const [last, others] = [orbitals[orbitals.length - 1], orbitals.slice(0, -1)];
  const full = others[0]?.listed;
  const writesZeros =
    others.length > 1 && others.every(({ listed, values }) => listed === full && values.length === full);
  if (writesZeros && last.listed < full && last.listed === last.values.length)
    throw lineError(
      MOLDEN,
      last.line,
      `the orbital that starts here is cut short: it has ${last.listed} of ${full} coefficients.`,
    );
  return orbitals;
}

function toSet(orbitals: FileOrbital[], { basis, functions }: PlacedBasis): OrbitalSet {
  const coefficients = zeros(basis.size, orbitals.length);
  orbitals.forEach(({ values }, column) =>
    values.forEach(
      (value, index) =>
        (coefficients.data[functions[index].row * orbitals.length + column] = value * functions[index].factor),
    ),
  );
  return {
    coefficients,
    energies: Float64Array.from(orbitals, ({ energy = 0 }) => energy),
    occupations: Float64Array.from(orbitals, ({ occupation = 0 }) => occupation),
  };
}

interface Reading extends Pick<MoldenFile, "basis" | "sets"> {
  dialect: Dialect;
  error: number;
}

/** The first dialect that is clean, or else the best. A later one must be clearly better to displace an earlier. */
function bestReading(
  atoms: Atom[],
  shells: FileShell[],
  cartesian: (l: number) => boolean,
  spins: FileOrbital[][],
  dialects: Dialect[],
): Reading {
  const overlaps = new Map<boolean | undefined, Matrix>();
  const readings: Reading[] = [];
  for (const dialect of dialects) {
    const placed = placeBasis(atoms, shells, cartesian, dialect);
    const overlap = overlaps.get(dialect.barePrimitives) ?? overlapMatrix(placed.basis);
    overlaps.set(dialect.barePrimitives, overlap);
    const sets = spins.map((orbitals) => toSet(orbitals, placed));
    const deviations = sets.map(
      ({ coefficients: c }) => combine([1, inBasis(overlap, c)], [-1, identity(c.columns)]).data,
    );
    const error = Math.max(
      ...deviations.map((data) => (data.every(Number.isFinite) ? largestMagnitude(data) : Infinity)),
    );
    if (readings.length === 0 || error < readings[0].error / 2)
      readings[0] = { basis: placed.basis, sets, dialect, error };
    if (error < CLEAN) break;
  }
  return readings[0];
}

function refuseUnsupported(sections: Sections, atoms: Atom[], reduced?: Line): void {
  const slater = sections.get("sto");
  if (slater) throw lineError(MOLDEN, slater.heading, "Slater-type orbitals are not supported.");
  const removesElectrons = (name: string, whole: (index: number) => number): Line | undefined =>
    sections.get(name)?.lines.find((line) => {
      const words = fieldsOf(line.text.replace(":", " "));
      return Number(words.at(-1)) !== whole(Number(words.at(-2)) - 1);
    });
  const core =
    reduced ?? removesElectrons("core", () => 0) ?? removesElectrons("pseudo", (index) => atoms[index]?.element);
  if (core)
    throw lineError(MOLDEN, core, "effective core potentials are not supported. Use an all-electron basis set.");
}

export function readMolden(text: string): MoldenFile {
  const sections = sectionsOf(text);
  const { atoms, numbers, reduced } = readMoldenAtoms(sections);
  refuseUnsupported(sections, atoms, reduced);
  const shells = readShells(sections, numbers);
  const notes: string[] = [];
  let cartesian = statedCartesian(sections);
  checkCount(functionCount(shells, cartesian), MOST_BASIS_FUNCTIONS, "basis functions");
  const orbitals = readOrbitals(
    sections,
    functionCount(shells, (l) => l < 5),
  );
  const [stated, used] = [functionCount(shells, cartesian), Math.max(...orbitals.map(({ values }) => values.length))];
  const spins = [false, true]
    .map((beta) => orbitals.filter(({ keys }) => (keys.get("spi") === "beta") === beta))
    .filter((set) => set.length > 0);
  // Where functions overlap with nothing, orthonormality cannot reveal their signs, so ORCA's title decides.
  const isOrca = sections.get("title")?.lines.some((line) => /orca_2mkl/i.test(line.text));
  const dialects = isOrca ? [ORCA, ...DIALECTS] : DIALECTS;
  let reading = used <= stated ? bestReading(atoms, shells, cartesian, spins, dialects) : undefined;
  if (used !== stated && !(reading && reading.error <= ACCEPTABLE)) {
    const fitting = [
      (): boolean => false,
      (l: number): boolean => l < 5,
      (l: number): boolean => cartesian(l) || l === 4,
    ].find((choice) => functionCount(shells, choice) === used);
    if (fitting) {
      cartesian = fitting;
      reading = bestReading(atoms, shells, cartesian, spins, dialects);
      notes.push(
        `The file's [5D], [7F] and [9G] tags imply ${stated} functions, but its orbitals have ${used}; the orbitals were followed.`,
      );
    }
  }
  if (!reading)
    throw new ResolventError(
      `The Molden file's orbitals have ${used} coefficients, but its basis has ${stated} functions.`,
    );
  const { basis, sets, dialect, error } = reading;
  if (error > ACCEPTABLE) {
    throw new ResolventError(
      `The Molden file's orbitals are not orthonormal under any known convention: at best their overlap is off by ` +
        `${error.toExponential(1)}, and ${ACCEPTABLE} is allowed. The file may be cut short or edited.`,
    );
  }
  if (dialect.correction) notes.push(`The orbitals were corrected for ${dialect.correction}.`);
  if (error > CLEAN) notes.push(`The file's orbitals are orthonormal only to ${error.toExponential(1)}.`);
  const counts = sets.map((set) => set.coefficients.columns);
  if (counts.some((count) => count < basis.size))
    notes.push(`The file holds ${counts.join(" and ")} orbitals for ${basis.size} basis functions.`);
  return { atoms, basis, sets, notes };
}
