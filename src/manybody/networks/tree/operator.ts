/**
 * A tree tensor network operator from any sum of strings. Each bond takes its labels from a vertex cover, from the leaves to
 * the root (Li, Ren, Yang, Wang and Shuai, J. Chem. Phys. 161, 054116, 2024).
 */
import { CutGraph, type Edge } from "../cover.ts";
import type { LocalOperator, Site } from "../sites.ts";
import { END, type OperatorStrings, type OperatorSum } from "../strings.ts";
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

/** Lets the last label wait for that of its sibling. */
function setAside(edges: readonly TreeEdge[], labelCount: number): void {
  const known = new Map<number, Waiting>();
  for (const edge of edges) {
    const { waiting, label, total } = edge;
    const key = spinKey(waiting.id * labelCount + label, total);
    if (!known.has(key)) known.set(key, { id: known.size, label, total, before: waiting });
    edge.waiting = known.get(key)!;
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

/** The identity, with an ending that no string shares. A smallest cover therefore always keeps its label. */
function identityEdge(id: number): TreeEdge {
  const waiting = { id, label: 0, total: VACUUM };
  return { label: 0, string: END, coefficient: 1, term: undefined, total: VACUUM, waiting };
}

/** Takes strings through the tree, and records by node what they make. */
class Climb {
  readonly upward: Charge[][] = [];
  readonly entries: JunctionEntry[][] = [];
  readonly siteOperators: LocalOperator[][] = [];

  constructor(
    private readonly tree: Tree,
    private readonly strings: OperatorStrings,
  ) {}

  /** The edges come back with labels of the node's bond towards the root. */
  take(node: number, given: TreeEdge[]): TreeEdge[] {
    const [first, second] = this.tree[node].neighbours;
    let edges = first === undefined ? given : this.takeTouching(first, given);
    if (second !== undefined) {
      setAside(edges, this.upward[first!].length);
      edges = this.takeTouching(second, edges);
    }
    return this.join(node, edges);
  }

  /** Most strings have no operator in a small subtree, and one edge goes through it for them all. */
  private takeTouching(node: number, edges: TreeEdge[]): TreeEdge[] {
    const { tree, strings } = this;
    const lastSite = tree[node].site ?? tree[node - 1].site!;
    const [touching, idle] = [[] as TreeEdge[], [] as TreeEdge[]];
    for (const edge of edges)
      (edge.string !== END && strings.links[edge.string].site <= lastSite ? touching : idle).push(edge);
    if (idle.length === 0) return this.take(node, touching);
    const proxy = identityEdge(-1);
    const taken = this.take(node, [proxy, ...touching]).filter((edge) => edge !== proxy);
    for (const edge of idle) edge.label = proxy.label;
    return idle.concat(taken);
  }

  private join(node: number, edges: TreeEdge[]): TreeEdge[] {
    const [{ neighbours, site }, { sites, symmetry, links }] = [this.tree[node], this.strings];
    const [firsts, seconds] = neighbours.map((child) => (child === undefined ? [VACUUM] : this.upward[child]));
    const operators = (this.siteOperators[node] = site === undefined ? [] : [sites[site].identity]);
    const graph = new CutGraph<{ first: number; second: number; charge: Charge }, TreeEdge>();
    for (const edge of edges) {
      let first = neighbours[0] === undefined ? 0 : edge.label;
      let second = 0;
      let between = edge.total;
      if (site === undefined) {
        second = edge.label;
        ({ label: first, total: between } = edge.waiting);
        edge.waiting = edge.waiting.before!;
      } else if (edge.string !== END && links[edge.string].site === site) {
        const { operator, total, rest } = links[edge.string];
        second = operators.includes(operator) ? operators.indexOf(operator) : operators.push(operator) - 1;
        edge.total = total;
        edge.string = rest;
      }
      const other = site === undefined ? seconds[second] : operators[second].charge;
      const { waiting, total, coefficient, string } = edge;
      let isUsed = false;
      for (const charge of symmetry.fuse(firsts[first], other)) {
        const overlap = regroup(symmetry, waiting.total, firsts[first], between, other, charge, total);
        if (overlap === 0) continue;
        const own = isUsed ? { ...edge } : edge;
        own.coefficient = coefficient * overlap;
        isUsed = true;
        const beginning = spinKey(second * firsts.length + first, charge);
        graph.add(own, beginning, spinKey(waiting.id * links.length + string, charge), () => ({
          first,
          second,
          charge,
        }));
      }
    }
    const entries: JunctionEntry[] = (this.entries[node] = []);
    const next = graph.cover(
      neighbours[2] === undefined ? "collect" : "smallest",
      ({ first, second }, { to, value, term }) => entries.push({ labels: [first, second, to], value, term }),
    );
    this.upward[node] = next.charges;
    return next.edges;
  }
}

/** The sum's sites must be numbered as the tree's are. Strings with a coefficient no larger than `screening` are left out. */
export function buildTreeOperator(tree: Tree, sum: OperatorSum, screening = 0): TreeOperator {
  const { sites, symmetry } = sum.strings;
  const { waiting } = identityEdge(0);
  const edges: TreeEdge[] = [];
  for (const [string, coefficient] of sum.coefficients)
    if (Math.abs(coefficient) > screening)
      edges.push({ label: 0, string, coefficient, term: string, total: VACUUM, waiting });
  const climb = new Climb(tree, sum.strings);
  climb.take(tree.length - 1, edges.length > 0 ? edges : [{ ...identityEdge(0), coefficient: 0 }]);
  const { upward, entries, siteOperators } = climb;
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
