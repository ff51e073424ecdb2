/** The shape of a three-legged tree: as a line such as `1 2 (3 4) (5 6)`, and as the network file of the program T3NS. */
import { ResolventError } from "../compute/errors.ts";
import { type Arm, armFrom, type Graph, orbitalsOf } from "../manybody/networks/tree/shape.ts";
import { fieldsOf, type Line, lineError, linesOf, withoutComment } from "./text.ts";

const MOST_NODES = 1000;
/** Begins a line whose numbers are places in an FCIDUMP file. They differ from ours if the file lists its orbitals by irrep. */
const BY_FILE = /^\s*file\b/i;
const EXAMPLE =
  'A tree is written as "1 2 (3 4) (5 6)": a row of orbitals, which may end in two arms that are written in the same way.';

/** Orbitals are counted from 1. */
export function writeTree({ orbitals, arms }: Arm): string {
  return [...orbitals.map((orbital) => orbital + 1), ...(arms ?? []).map((arm) => `(${writeTree(arm)})`)].join(" ");
}

/** `first` is the number that the text gives the first orbital. */
function checked(shape: Arm, first: number): Arm {
  const orbitals = orbitalsOf(shape);
  const twice = orbitals.find((orbital, place) => orbitals.indexOf(orbital) < place);
  if (twice !== undefined) throw new ResolventError(`The tree has orbital ${twice + first} twice.`);
  const missing = orbitals.findIndex((_, orbital) => !orbitals.includes(orbital));
  if (missing >= 0)
    throw new ResolventError(
      `The tree lacks orbital ${missing + first}. It must hold every active orbital, counted from ${first} among themselves.`,
    );
  return shape;
}

function readLine(text: string): Arm {
  const words = text.match(/[()]|[^\s,()]+/g) ?? [];
  if (words.length > 3 * MOST_NODES) throw new ResolventError(`A tree may have no more than ${MOST_NODES} nodes.`);
  if (words.length === 0) throw new ResolventError(`The tree is empty. ${EXAMPLE}`);
  let next = 0;
  const refuse = (wanted: string): never => {
    const found = next < words.length ? `has "${words[next].slice(0, 20)}"` : "ends";
    throw new ResolventError(`The tree ${found} where it needs ${wanted}. ${EXAMPLE}`);
  };
  const bracketed = (): Arm => {
    if (words[next] !== "(") refuse("a second arm");
    next++;
    const arm = readArm();
    if (words[next] !== ")") refuse('")"');
    next++;
    return arm;
  };
  const readArm = (): Arm => {
    const orbitals: number[] = [];
    while (/^\d+$/.test(words[next] ?? "")) orbitals.push(Number(words[next++]) - 1);
    if (orbitals.length === 0) refuse("an orbital, since two branches may not be neighbours");
    return words[next] === "(" ? { orbitals, arms: [bracketed(), bracketed()] } : { orbitals };
  };
  const shape = readArm();
  if (next < words.length) refuse("to end");
  return checked(shape, 1);
}

function readNetworkFile(text: string): Arm {
  const fail = (line: Line, problem: string): ResolventError => lineError("the network file", line, problem);
  const lines = linesOf(text).filter((line) => withoutComment(line.text).trim() !== "");
  const wordsOf = (line: Line): string[] => fieldsOf(withoutComment(line.text));
  const ends = lines.flatMap((line, index) => (/^(\/|\/?END|&END)$/i.test(wordsOf(line).join("")) ? [index] : []));
  if (ends.length < 2)
    throw new ResolventError(
      'The network file needs a line "/" or "&END" after its counts, and another after its orbitals.',
    );
  const orbitals = lines.slice(ends[0] + 1, ends[1]).flatMap((line) =>
    wordsOf(line).map((word) => {
      if (!/^(\*|\d+)$/.test(word)) throw fail(line, 'expected the numbers of orbitals, and "*" for a branch.');
      return word === "*" ? undefined : Number(word);
    }),
  );
  const stated = Number(/NR_SITES\s*=\s*(\d+)/i.exec(text)?.[1] ?? orbitals.length);
  if (stated !== orbitals.length || stated === 0 || stated > MOST_NODES)
    throw new ResolventError(
      `The network file states ${stated} tensors and lists ${orbitals.length}. It may have up to ${MOST_NODES}.`,
    );
  const graph: Graph = { orbitals, neighbours: orbitals.map(() => []) };
  const roots: number[] = [];
  for (const line of lines.slice(ends[1] + 1, ends[2])) {
    const words = wordsOf(line);
    const [from, to] = words.map(Number);
    if (
      words.length !== 2 ||
      !words.every((word) => /^(-1|\d+)$/.test(word)) ||
      from === to ||
      Math.max(from, to) >= stated
    )
      throw fail(line, `expected a bond between two of the tensors 0 to ${stated - 1}, or -1 for a loose end.`);
    if (to < 0) roots.push(from);
    if (from < 0 || to < 0) continue;
    graph.neighbours[from].push(to);
    graph.neighbours[to].push(from);
  }
  if (roots.length !== 1)
    throw new ResolventError(`The network needs one bond that goes out to -1, and has ${roots.length}.`);
  checkGraph(graph, roots[0]);
  return checked(armFrom(graph, roots[0]), 0);
}

function checkGraph({ orbitals, neighbours }: Graph, root: number): void {
  const reached = new Set([root]);
  for (const vertex of reached) for (const next of neighbours[vertex]) reached.add(next);
  if (reached.size < orbitals.length || neighbours.flat().length !== 2 * (orbitals.length - 1))
    throw new ResolventError("The network's bonds do not make a tree: they leave a tensor out, or close a loop.");
  neighbours.forEach((own, vertex) => {
    const bonds = own.length + Number(vertex === root);
    if (orbitals[vertex] !== undefined && bonds > 2)
      throw new ResolventError(`Tensor ${vertex} of the network has an orbital, so it may have only two bonds.`);
    if (
      orbitals[vertex] === undefined &&
      (own.length !== 3 || bonds > 3 || own.some((next) => orbitals[next] === undefined))
    )
      throw new ResolventError(
        `Tensor ${vertex} of the network is a branch, so it needs bonds to three tensors with orbitals.`,
      );
  });
}

export function looksLikeNetworkFile(text: string): boolean {
  return /^\s*NR_\w*SITES\s*=/im.test(text);
}

/** Either form. Its orbitals are those from 0 up, each once. */
export function readTree(text: string): Arm {
  return looksLikeNetworkFile(text) ? readNetworkFile(text) : readLine(text.replace(BY_FILE, ""));
}

export function countsByFile(text: string): boolean {
  return BY_FILE.test(text) || looksLikeNetworkFile(text);
}

/** Either form as a line that means the same. */
export function asTreeLine(text: string): string {
  return `${countsByFile(text) ? "file " : ""}${writeTree(readTree(text))}`;
}
