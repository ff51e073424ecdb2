/** FCIDUMP files over spinors, as block2 writes them: NORB counts spinors, and each integral has two parts. */
import type { SpinorActiveHamiltonian } from "../chemistry/relativity/no-pair.ts";
import { ResolventError } from "../compute/errors.ts";
import { type ComplexMatrix, complexMatrix } from "../math/complex.ts";
import { zeros } from "../math/matrix.ts";
import { FCIDUMP, type Header, readHeader, readIndices } from "./fcidump-header.ts";
import { checkCount } from "./limits.ts";
import { column, eachLine, fieldsOf, type Line, lineError, requireNumber, withoutComment } from "./text.ts";

export interface SpinorFcidump {
  hamiltonian: SpinorActiveHamiltonian;
  electrons: number;
}

/** Their two-electron integrals take 270 MB. */
export const MOST_FCIDUMP_SPINORS = 64;
/** What rounding may leave between two integrals that are equal by symmetry. */
const NOISE = 1e-7;
const NEGLIGIBLE = 1e-14;

/** Sets elements, each to the value or its conjugate. */
function store({ re, im }: ComplexMatrix, places: [number, 1 | -1][], [x, y]: number[], line: Line): void {
  for (const [place, sign] of places) {
    const isKnown = re.data[place] !== 0 || im.data[place] !== 0;
    if (isKnown && Math.hypot(re.data[place] - x, im.data[place] - sign * y) > NOISE)
      throw lineError(
        FCIDUMP,
        line,
        "this integral breaks (pq|rs) = (rs|pq) = (qp|sr)*. Only chemists' notation is supported.",
      );
    re.data[place] = x;
    im.data[place] = sign * y;
  }
}

function readIntegrals(lines: Iterable<Line>, { orbitals: n }: Header): SpinorActiveHamiltonian {
  checkCount(n, MOST_FCIDUMP_SPINORS, "spinors");
  const [one, two] = [complexMatrix(zeros(n)), complexMatrix(zeros(n * n))];
  const place = (p: number, q: number, r: number, s: number): number => ((p * n + q) * n + r) * n + s;
  let [constant, last]: [number?, Line?] = [];
  let hasOne = false;
  for (const line of lines) {
    const words = fieldsOf(withoutComment(line.text).replace(/[()]/g, " "));
    if (words.length === 0) continue;
    last = line;
    if (words.length !== 6 && (words.length !== 5 || /[.e]/i.test(words[1])))
      throw lineError(
        FCIDUMP,
        line,
        "expected an integral's real and imaginary parts, and four indices. The file may be cut short.",
      );
    const [x, y = 0] = words.slice(0, -4).map((word) => requireNumber(FCIDUMP, line, word, "a number"));
    const [p, q, r, s] = readIndices(line, words.slice(-4), n).map((index) => index - 1);
    if (s >= 0) {
      store(
        two,
        [
          [place(p, q, r, s), 1],
          [place(r, s, p, q), 1],
          [place(q, p, s, r), -1],
          [place(s, r, q, p), -1],
        ],
        [x, y],
        line,
      );
    } else if (q >= 0) {
      store(
        one,
        [
          [p * n + q, 1],
          [q * n + p, -1],
        ],
        [x, y],
        line,
      );
      hasOne = true;
    } else if (p < 0) {
      if (constant !== undefined) throw lineError(FCIDUMP, line, "the core energy is given twice.");
      constant = x;
    }
  }
  if (!last) throw new ResolventError("The FCIDUMP file is cut short: it has a header but no integrals.");
  if (constant === undefined || !hasOne)
    throw lineError(
      FCIDUMP,
      last,
      'the file is cut short: it needs one-electron integrals and the core energy, such as "0.0 0.0 0 0 0 0".',
    );
  return { constant, one, two };
}

/** Nothing if the header does not say that the file is over spinors. */
export function readSpinorFcidump(text: string): SpinorFcidump | undefined {
  const lines = eachLine(text);
  const header = readHeader(lines);
  return header.hasSpinors ? { hamiltonian: readIntegrals(lines, header), electrons: header.electrons } : undefined;
}

/** Every integral is written, since some readers fill in none by symmetry. */
export function writeSpinorFcidump({ hamiltonian, electrons }: SpinorFcidump): string {
  const { constant, one, two } = hamiltonian;
  const n = one.re.rows;
  const lines = [
    ` &FCI NORB= ${n},NELEC= ${electrons},MS2= 0,`,
    `  ORBSYM=${"1,".repeat(n)}`,
    "  ISYM=1,",
    "  IGENERAL=1,",
    "  ITGENERAL=1,",
    " &END",
  ];
  const entry = (parts: number[], indices: number[]): string =>
    parts.map((part) => column(part.toExponential(15).toUpperCase(), 24)).join("") +
    indices.map((index) => column(index, 4)).join("");
  const add = ({ re, im }: ComplexMatrix, powers: number[], unused: number[]): void =>
    re.data.forEach((x, place) => {
      const indices = powers.map((power) => 1 + (Math.floor(place / n ** power) % n));
      if (Math.hypot(x, im.data[place]) > NEGLIGIBLE || (unused.length > 0 && place === 0))
        lines.push(entry([x, im.data[place]], [...indices, ...unused]));
    });
  add(two, [3, 2, 1, 0], []);
  add(one, [1, 0], [0, 0]);
  return [...lines, entry([constant, 0], [0, 0, 0, 0]), ""].join("\n");
}
