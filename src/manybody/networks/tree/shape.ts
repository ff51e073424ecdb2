/**
 * Three-legged trees (Gunst, Verstraete and Van Neck, J. Chem. Theory Comput. 15, 2996, 2019). Every node has three ports.
 * Port 2 leads to the root, and from the root to the spare block. At a physical node port 1 is the site, and at a leaf port 0
 * is the vacuum.
 */

export type Port = 0 | 1 | 2;
export type Three<Item> = readonly [Item, Item, Item];
export const PORTS: Three<Port> = [0, 1, 2];

/** A row of orbitals, going away from the root, that may end in a branch. */
export interface Arm {
  orbitals: readonly number[];
  arms?: readonly [Arm, Arm];
}

export interface TreeNode {
  /** By port. A loose end has none. */
  neighbours: (number | undefined)[];
  /** A branch has none. */
  site?: number;
}

/** Children come before their parents, so the root is the last node and the sites of a subtree are consecutive. */
export type Tree = readonly TreeNode[];

export interface Step {
  node: number;
  port: Port;
}

export function mapThree<From, To>(items: Three<From>, change: (item: From, index: Port) => To): Three<To> {
  return [change(items[0], 0), change(items[1], 1), change(items[2], 2)];
}

/** The order of a node's legs when it faces a port: the other two, and then that one. */
export function facingOrder(port: Port): Three<Port> {
  return port === 2 ? PORTS : [port === 0 ? 1 : 0, 2, port];
}

/** `order` is the orbital of each site. */
export function treeOf(shape: Arm): { tree: Tree; order: number[] } {
  const [tree, order] = [[] as TreeNode[], [] as number[]];
  const add = (children: (number | undefined)[], site?: number): number => {
    for (const child of children) if (child !== undefined) tree[child].neighbours[2] = tree.length;
    return tree.push({ neighbours: [children[0], children[1], undefined], site }) - 1;
  };
  const addArm = ({ orbitals, arms }: Arm): number | undefined =>
    orbitals.reduceRight((below, orbital) => add([below], order.push(orbital) - 1), arms && add(arms.map(addArm)));
  addArm(shape);
  return { tree, order };
}

/** The same bond, from its other end. */
export function across(tree: Tree, { node, port }: Step): Step {
  const next = tree[node].neighbours[port]!;
  return { node: next, port: tree[next].neighbours.indexOf(node) as Port };
}

/** From the root and back to it, depth first. It passes each bond once in each direction. */
export function tour(tree: Tree, node: number = tree.length - 1): Step[] {
  return ([0, 1] as const).flatMap((port): Step[] => {
    const child = tree[node].neighbours[port];
    return child === undefined ? [] : [{ node, port }, ...tour(tree, child), { node: child, port: 2 }];
  });
}

/** A tree without a root. A vertex without an orbital is a branch. */
export interface Graph {
  orbitals: (number | undefined)[];
  neighbours: number[][];
}

/** The graph as it is seen from a vertex at one of its ends. */
export function armFrom(graph: Graph, vertex: number, previous?: number): Arm {
  const orbital = graph.orbitals[vertex];
  const [first, second] = graph.neighbours[vertex]
    .filter((next) => next !== previous)
    .map((next) => armFrom(graph, next, vertex));
  if (orbital === undefined) return { orbitals: [], arms: [first, second] };
  return { ...first, orbitals: [orbital, ...(first?.orbitals ?? [])] };
}

export function orbitalsOf({ orbitals, arms }: Arm): number[] {
  return [...orbitals, ...(arms?.flatMap(orbitalsOf) ?? [])];
}

export function renumbered({ orbitals, arms }: Arm, numbers: readonly number[]): Arm {
  const own = orbitals.map((orbital) => numbers[orbital]);
  return { orbitals: own, ...(arms && { arms: [renumbered(arms[0], numbers), renumbered(arms[1], numbers)] }) };
}
