/**
 * Focal-point analysis (Császár, Allen and Schaefer, J. Chem. Phys. 108, 9751, 1998), laid out as by Li and Evangelista
 * (J. Chem. Phys. 155, 114111, 2021). Each level of theory adds an increment to the one before. The higher increments
 * settle in small basis sets, so they are carried over to the large ones that only the cheap levels can afford.
 */
import { ResolventError } from "../../compute/errors.ts";
import { sum } from "../../math/vector.ts";
import { settingsText } from "../../methods/dsrg/wording.ts";
import { basisFamily, correlationLimit, exponentialLimit, limitName, meanFieldLimit } from "../basis-limit.ts";
import { findMethod } from "../registry.ts";
import { openResult, type Result } from "../result.ts";
import { basisOf, type EnergyGrid, energyGrid, levelOf, REFERENCE } from "./energies.ts";
import { type Reaction, reactionOf } from "./reaction.ts";

/** Methods above second order, from the lowest up. All others come before them, in the order given. */
const HIERARCHY = [
  "dsrg-mrpt3",
  "mrlcc3",
  "cisd",
  "ccsd",
  "mr-ldsrg2",
  "mrccsd",
  "cipsi",
  "shci",
  "t3ns",
  "dmrg",
  "fci",
];

interface Cell {
  /** In hartree. */
  value: number;
  /** True if it was extrapolated, or carried over from a smaller basis. */
  isEstimate: boolean;
}

export interface FocalPointTable {
  quantity: Reaction["quantity"];
  title: string;
  /** The best estimate, which is the last row's total. */
  value: number;
  /** False if any of the results is not. */
  converged: boolean;
  /** The reference comes first. */
  levels: { title: string; settings?: string }[];
  /** Each has the reference's value and then each level's increment. The last may be the complete basis. */
  rows: { basis: string; increments: Cell[]; total: Cell }[];
}

function describeLevel(level: string, results: readonly Result[]): FocalPointTable["levels"][number] {
  if (level === REFERENCE) {
    const names = results.map(({ job, active }) =>
      job.active && active ? (job.active.optimize ? "CASSCF" : "CASCI") : "Hartree-Fock",
    );
    return { title: [...new Set(names)].join(" or ") };
  }
  const { title } = findMethod(level);
  const own = results.filter((result) => levelOf(result) === level);
  const [settings, other] = new Set(own.map(({ dsrg, job }) => dsrg && settingsText(job.method)));
  if (other) throw new ResolventError(`The results of ${title} differ in their settings: ${settings}; and ${other}.`);
  return { title, ...(settings && { settings }) };
}

/** A level's increment in each basis, where that was computed. */
type Column = (number | undefined)[];

function columnsOf(grid: EnergyGrid, bases: string[], levels: string[]): Column[] {
  return levels.map((level, k) =>
    bases.map((basis) => {
      const row = grid.get(basis);
      return row?.has(level) ? row.get(level)! - (k > 0 ? row.get(levels[k - 1])! : 0) : undefined;
    }),
  );
}

/** How many of the sets that end at this row are consecutive ones of a family. */
function consecutiveSets(bases: string[], row: number): number {
  const [own, before] = [basisFamily(bases[row]), basisFamily(bases[row - 1])];
  return own && before?.prefix === own.prefix && before.suffix === own.suffix && before.cardinal === own.cardinal - 1
    ? 1 + consecutiveSets(bases, row - 1)
    : 1;
}

/** The reference and the first increment are extrapolated. Any other is taken from its largest basis. */
function limitOf(column: Column, level: number, bases: string[]): number {
  const last = column.findLastIndex((value) => value !== undefined);
  const sets = consecutiveSets(bases, last);
  const [low, middle, high] = [column[last - 2], column[last - 1], column[last]!];
  if (level > 1 || sets < 2 || middle === undefined) return high;
  const { cardinal } = basisFamily(bases[last - 1])!;
  if (level === 1) return correlationLimit(cardinal, middle, high);
  return (sets > 2 ? exponentialLimit(low!, middle, high) : undefined) ?? meanFieldLimit(cardinal, middle, high);
}

/** Every species needs the same results, each with the levels under it, and the smallest basis needs every level. */
function requireComplete(
  { species }: Reaction,
  grids: EnergyGrid[],
  bases: string[],
  levels: string[],
  titles: string[],
): void {
  const missing = bases.flatMap((basis, row) => {
    const highest =
      row === 0
        ? levels.length - 1
        : levels.findLastIndex((level) => grids.some((grid) => grid.get(basis)?.has(level)));
    // A correlated result brings its reference with it.
    const needed = [...levels.keys()].slice(Math.min(1, highest), highest + 1);
    return species.flatMap(({ name }, own) =>
      needed.filter((k) => !grids[own].get(basis)?.has(levels[k])).map((k) => `${name} by ${titles[k]}/${basis}`),
    );
  });
  if (missing.length > 0) throw new ResolventError(`The table still needs ${missing.join("; ")}.`);
}

/**
 * Tabulates one system's energy, the gap between two states or geometries of a molecule, or a molecule's dissociation
 * into its atoms: whichever the results are for. They may come in any order.
 */
export function focalPoint(given: readonly Result[]): FocalPointTable {
  const results = given.map((result) => openResult(result));
  const reaction = reactionOf(results);
  const { quantity, title, species } = reaction;
  const grids = species.map((own) => energyGrid(own, quantity === "D0"));
  const ascending = species.flatMap((own) =>
    own.results.toSorted((left, right) => left.system.basis.size - right.system.basis.size),
  );
  const bases = [...new Set(ascending.map(basisOf))];
  const names = [...new Set([REFERENCE, ...results.map(levelOf)])].sort(
    (left, right) => HIERARCHY.indexOf(left) - HIERARCHY.indexOf(right),
  );
  const levels = names.map((level) => describeLevel(level, results));
  requireComplete(
    reaction,
    grids,
    bases,
    names,
    levels.map((level) => level.title),
  );

  const columns = grids.map((grid) => columnsOf(grid, bases, names));
  const rowOf = (basis: string, cellOf: (column: Column, level: number) => Cell): FocalPointTable["rows"][number] => {
    const total = (cells: Cell[], weight: (k: number) => number = () => 1): Cell => ({
      value: sum(cells.map(({ value }, k) => weight(k) * value)),
      isEstimate: cells.some(({ isEstimate }) => isEstimate),
    });
    const increments = names.map((_, level) =>
      total(
        columns.map((own) => cellOf(own[level], level)),
        (k) => species[k].coefficient,
      ),
    );
    return { basis, increments, total: total(increments) };
  };
  const rows = bases.map((basis, row) =>
    rowOf(basis, (column) => ({
      value: column.slice(0, row + 1).findLast((value) => value !== undefined)!,
      isEstimate: column[row] === undefined,
    })),
  );
  const sets = Math.min(3, consecutiveSets(bases, bases.length - 1));
  if (sets > 1) {
    const name = limitName(basisFamily(bases.at(-sets))!, sets);
    rows.push(rowOf(name, (column, level) => ({ value: limitOf(column, level, bases), isEstimate: true })));
  }
  const converged = results.every((result) => result.converged);
  return { quantity, title, value: rows.at(-1)!.total.value, converged, levels, rows };
}
