/** FCIDUMP files (Knowles and Handy, Comput. Phys. Commun. 54, 75, 1989): real integrals in chemists' notation. */
import type { ActiveHamiltonian } from "../chemistry/active-hamiltonian.ts";
import { ResolventError } from "../compute/errors.ts";
import { pairCount, pairIndex } from "../math/combinatorics.ts";
import { at, type Matrix, zeros } from "../math/matrix.ts";
import { range } from "../math/vector.ts";
import { FCIDUMP, type Header, readHeader, readIndices } from "./fcidump-header.ts";
import {
  column,
  eachLine,
  fieldsOf,
  type Line,
  lineError,
  parseNumber,
  requireNumber,
  withoutComment,
} from "./text.ts";

export interface Fcidump {
  hamiltonian: ActiveHamiltonian;
  electrons: number;
  multiplicity: number;
  /** The state's irrep, numbered like the orbitals'. */
  irrep?: number;
}

type Integrals = Omit<ActiveHamiltonian, "irreps">;

/** What rounding may leave in an integral that vanishes by symmetry, or between two that are equal by it. */
const NOISE = 1e-7;
/** Smaller integrals are not written. */
const NEGLIGIBLE = 1e-15;
/** Our irreps by PySCF's number, for groups of up to two, four (C2v and C2h) and eight irreps. */
const FROM_PYSCF = [
  [0, 1],
  [0, 3, 1, 2],
  [0, 3, 5, 6, 7, 4, 2, 1],
];

function store(matrix: Matrix, row: number, place: number, value: number, line: Line): void {
  const known = at(matrix, row, place);
  if (known !== 0 && Math.abs(known - value) > NOISE)
    throw lineError(
      FCIDUMP,
      line,
      `an equivalent integral was given as ${known}. Only real, restricted orbitals in chemists' notation are supported.`,
    );
  matrix.data[row * matrix.columns + place] = matrix.data[place * matrix.columns + row] = value;
}

function readIntegrals(lines: Iterable<Line>, n: number): Integrals {
  const [one, two] = [zeros(n), zeros(pairCount(n))];
  let constant: number | undefined;
  let last: Line | undefined;
  let [hasOne, endsWithConstant] = [false, false];
  for (const line of lines) {
    const words = fieldsOf(withoutComment(line.text));
    if (words.length === 0) continue;
    last = line;
    if (
      words[0].startsWith("(") ||
      (words.length === 6 && words[1].includes(".") && parseNumber(words[1]) !== undefined)
    )
      throw lineError(
        FCIDUMP,
        line,
        "complex integrals must be over spinors, which ITGENERAL=1 or TREL=.TRUE. in the header declares.",
      );
    if (words.length !== 5)
      throw lineError(
        FCIDUMP,
        line,
        `expected an integral and four indices.${words.length < 5 ? " The file may be cut short." : ""}`,
      );
    const value = requireNumber(FCIDUMP, line, words[0], "a number");
    const [p, q, r, s] = readIndices(line, words.slice(1), n);
    endsWithConstant = p + q + r + s === 0;
    if (p && q && r && s) store(two, pairIndex(p - 1, q - 1), pairIndex(r - 1, s - 1), value, line);
    else if (q) {
      store(one, p - 1, q - 1, value, line);
      hasOne = true;
    } else if (!p) {
      if (constant !== undefined)
        throw lineError(
          FCIDUMP,
          line,
          "a second core energy marks an unrestricted (UHF) file, which is not supported.",
        );
      constant = value;
    }
    // What remains, "p 0 0 0", is an orbital energy, which is no part of the Hamiltonian.
  }
  if (!last) throw new ResolventError("The FCIDUMP file is cut short: it has a header but no integrals.");
  if (constant === undefined || (!hasOne && !endsWithConstant))
    throw lineError(FCIDUMP, last, 'the file is cut short: it must end with the core energy, such as "0.0 0 0 0 0".');
  return { constant, one, two };
}

function pairsOf(n: number): [number, number][] {
  return range(0, n).flatMap((p) => range(0, p + 1).map((q): [number, number] => [p, q]));
}

/** The largest integral that these irreps forbid. */
function largestForbidden({ one, two }: Integrals, irreps: number[]): number {
  const pairs = pairsOf(irreps.length);
  const products = pairs.map(([p, q]) => irreps[p] ^ irreps[q]);
  let largest = 0;
  pairs.forEach(([p, q], pq) => {
    if (products[pq]) largest = Math.max(largest, Math.abs(at(one, p, q)));
    for (let rs = 0; rs < pq; rs++)
      if (products[pq] !== products[rs]) largest = Math.max(largest, Math.abs(at(two, pq, rs)));
  });
  return largest;
}

function readSymmetry(
  { orbitals, labels, stateLabel }: Header,
  integrals: Integrals,
): { irreps: number[]; irrep?: number; notes: string[] } {
  const without = (reason: string): { irreps: number[]; notes: string[] } => ({
    irreps: new Array<number>(orbitals).fill(0),
    notes: [`${reason}, so symmetry is not used.`],
  });
  if (!labels) return without("The file has no ORBSYM");
  if (labels.length !== orbitals) return without(`ORBSYM has ${labels.length} entries for ${orbitals} orbitals`);
  const fromZero = labels.includes(0);
  // For linear molecules PySCF adds multiples of ten to the number of the D2h or C2v irrep.
  const numbers = labels.map((label) => (fromZero ? label % 10 : label - 1));
  if (numbers.some((number) => number < 0 || number > 7))
    return without("ORBSYM does not number the irreps of D2h or a subgroup");
  const table = FROM_PYSCF.find(({ length }) => Math.max(...numbers) < length) ?? [];
  const irreps = fromZero ? numbers.map((number) => table[number]) : numbers;
  const forbidden = largestForbidden(integrals, irreps);
  if (forbidden > NOISE)
    return without(`ORBSYM forbids an integral of size ${forbidden.toExponential(1)} that the file lists`);
  if (fromZero)
    return {
      irreps,
      notes: ["ORBSYM counts from 0, as PySCF writes it. It was renumbered in Molpro's order, and ISYM was not used."],
    };
  if (stateLabel === undefined) return { irreps, notes: [] };
  if (stateLabel >= 1 && stateLabel <= 8) return { irreps, irrep: stateLabel - 1, notes: [] };
  return { irreps, notes: [`ISYM = ${stateLabel} names no irrep and was not used.`] };
}

export function readFcidump(text: string): Fcidump & { notes: string[] } {
  const lines = eachLine(text);
  const header = readHeader(lines);
  if (header.hasSpinors) throw new ResolventError("This FCIDUMP file is over spinors, and orbitals are needed here.");
  const integrals = readIntegrals(lines, header.orbitals);
  const { irreps, ...state } = readSymmetry(header, integrals);
  return {
    hamiltonian: { irreps, ...integrals },
    electrons: header.electrons,
    multiplicity: header.multiplicity,
    ...state,
  };
}

/** In Molpro's layout, which some readers take line by line. Integrals that symmetry forbids are left out. */
export function writeFcidump({ hamiltonian, electrons, multiplicity, irrep = 0 }: Fcidump): string {
  const { irreps, constant, one, two } = hamiltonian;
  const lines = [
    ` &FCI NORB= ${irreps.length},NELEC= ${electrons},MS2= ${multiplicity - 1},`,
    `  ORBSYM=${irreps.map((own) => own + 1).join(",")},`,
    `  ISYM=${irrep + 1},`,
    " /",
  ];
  const entry = (value: number, indices: number[]): string =>
    column(value.toExponential(16).toUpperCase(), 25) + indices.map((index) => column(index + 1, 4)).join("");
  const add = (value: number, indices: number[]): void => {
    const product = indices.reduce((total, index) => total ^ (irreps[index] ?? 0), 0);
    if (product === 0 && Math.abs(value) > NEGLIGIBLE) lines.push(entry(value, indices));
  };
  const pairs = pairsOf(irreps.length);
  pairs.forEach((bra, pq) => range(0, pq + 1).forEach((rs) => add(at(two, pq, rs), [...bra, ...pairs[rs]])));
  for (const [p, q] of pairs) add(at(one, p, q), [p, q, -1, -1]);
  return [...lines, entry(constant, [-1, -1, -1, -1]), ""].join("\n");
}
