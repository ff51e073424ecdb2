/**
 * A tree tensor network operator from any sum of strings. Each bond takes its labels from a vertex cover, from the leaves to
 * the root (Li, Ren, Yang, Wang and Shuai, J. Chem. Phys. 161, 054116, 2024).
 */
import { CutGraph, type Edge } from "../cover.ts";
import type { LocalOperator, Site } from "../sites.ts";
import { END, type OperatorSum } from "../strings.ts";
import { type Charge, regroup, spinOf, type Symmetry, VACUUM } from "../symmetry.ts";
import { Junction, type JunctionEntry } from "./junction.ts";
import { type Port, PORTS, type Tree } from "./shape.ts";

export interface TreeOperator {
  symmetry: Symmetry;
  sites: readonly Site[];
  tree: Tree;
  charge: Charge;
  /** By node. */
  junctions: Junction[];
  /** By node: the operators that are its site's labels. */
  siteOperators: LocalOperator[][];
  /** By node: the number of labels on its bond towards the root. */
  widths: number[];
}

/**
 * A string part of the way up. Its subtrees that still wait for their siblings are coupled one after another, with `label`
 * last. `total` is the charge of them all.
 */
interface TreeEdge extends Edge {
  total: Charge;
  waiting: Waiting;
}

interface Waiting {
  id: number;
  label: number;
  total: Charge;
  before?: Waiting;
}

/** Charges that can stand at one place of a string differ only in this. */
const spinKey = (rest: number, charge: Charge): number => 32 * rest + (spinOf(charge) & 31);

/** Lets the last label wait, while a new subtree begins with the vacuum. */
function beginLeaf(edges: readonly TreeEdge[], labelCount: number): void {
  const known = new Map<number, Waiting>();
  for (const edge of edges) {
    const { waiting, label, total } = edge;
    const key = spinKey(waiting.id * labelCount + label, total);
    if (!known.has(key)) known.set(key, { id: known.size, label, total, before: waiting });
    edge.waiting = known.get(key)!;
    edge.label = 0;
  }
}

/** For each node and port, which labels are a multiple of the identity on all that lies beyond. */
function idleLabels(tree: Tree, entries: JunctionEntry[][], charges: Charge[][][]): boolean[][][] {
  const idle = charges.map((ports) => ports.map((own) => own.map((_, label) => label === 0)));
  const pass = (node: number, port: Port): void => {
    const next = tree[node].neighbours[port];
    if (next === undefined) return;
    const flags = charges[node][port].map(() => true);
    for (const { labels } of entries[node])
      flags[labels[port]] &&= PORTS.every((other) => other === port || idle[node][other][labels[other]]);
    idle[next][tree[next].neighbours.indexOf(node)] = flags;
  };
  for (const node of tree.keys()) pass(node, 2);
  for (const node of [...tree.keys()].reverse()) for (const port of [0, 1] as const) pass(node, port);
  return idle;
}

/** The sum's sites must be numbered as the tree's are. Strings with a coefficient no larger than `screening` are left out. */
export function buildTreeOperator(tree: Tree, sum: OperatorSum, screening = 0): TreeOperator {
  const { sites, symmetry, links } = sum.strings;
  const start = { label: 0, total: VACUUM, waiting: { id: 0, label: 0, total: VACUUM } };
  let edges: TreeEdge[] = [];
  for (const [string, coefficient] of sum.coefficients)
    if (Math.abs(coefficient) > screening) edges.push({ ...start, string, coefficient, term: string });
  if (edges.length === 0) edges = [{ ...start, string: END, coefficient: 0 }];
  const [upward, entries, siteOperators] = [[] as Charge[][], [] as JunctionEntry[][], [] as LocalOperator[][]];

  tree.forEach(({ neighbours, site }, node) => {
    if (neighbours[0] === undefined && node > 0) beginLeaf(edges, upward[node - 1].length);
    const [firsts, seconds] = neighbours.map((child) => (child === undefined ? [VACUUM] : upward[child]));
    const operators = site === undefined ? [] : [sites[site].identity];
    const graph = new CutGraph<{ first: number; second: number; charge: Charge }, TreeEdge>();
    for (const edge of edges) {
      let [first, second, between] = [edge.label, 0, edge.total];
      if (site === undefined) {
        [first, second, between] = [edge.waiting.label, edge.label, edge.waiting.total];
        edge.waiting = edge.waiting.before!;
      } else if (edge.string !== END && links[edge.string].site === site) {
        const { operator, total, rest } = links[edge.string];
        second = operators.includes(operator) ? operators.indexOf(operator) : operators.push(operator) - 1;
        edge.total = total;
        edge.string = rest;
      }
      const [a, b] = [firsts[first], site === undefined ? seconds[second] : operators[second].charge];
      const { waiting, total, coefficient } = edge;
      let isUsed = false;
      for (const charge of symmetry.fuse(a, b)) {
        const overlap = regroup(symmetry, waiting.total, a, between, b, charge, total);
        if (overlap === 0) continue;
        const own = isUsed ? { ...edge } : edge;
        own.coefficient = coefficient * overlap;
        isUsed = true;
        const [beginning, ending] = [second * firsts.length + first, waiting.id * links.length + edge.string];
        graph.add(own, spinKey(beginning, charge), spinKey(ending, charge), () => ({ first, second, charge }));
      }
    }
    entries.push([]);
    const next = graph.cover(
      node === tree.length - 1 ? "collect" : "smallest",
      ({ first, second }, { to, value, term }) => entries[node].push({ labels: [first, second, to], value, term }),
    );
    upward.push(next.charges);
    siteOperators.push(operators);
    edges = next.edges;
  });

  const charges = tree.map(({ neighbours: [first, second] }, node) => [
    first === undefined ? [VACUUM] : upward[first],
    second === undefined ? siteOperators[node].map(({ charge }) => charge) : upward[second],
    upward[node].map(symmetry.dual),
  ]);
  const idle = idleLabels(tree, entries, charges);
  return {
    symmetry,
    sites,
    tree,
    charge: sum.charge,
    junctions: entries.map((own, node) => new Junction(sites[0], own, charges[node], idle[node])),
    siteOperators,
    widths: upward.map(({ length }) => length),
  };
}
