/** Places a tree's nodes on rings round its middle, each part within a wedge as wide as its share of the leaves. */
import type { TreeNodeResult } from "../../methods/t3ns/result.ts";

export type Place = readonly [x: number, y: number];

/** Neighbouring rings are 1 apart, and a chain lies level. */
export function treeLayout(nodes: readonly TreeNodeResult[]): Place[] {
  const neighbours = nodes.map((): number[] => []);
  const sizes = nodes.map(() => 1);
  nodes.forEach(({ bond }, node) => {
    if (!bond) return;
    neighbours[node].push(bond.parent);
    neighbours[bond.parent].push(node);
    sizes[bond.parent] += sizes[node];
  });
  const beyond = (node: number, previous?: number): number[] => neighbours[node].filter((next) => next !== previous);
  const leaves = (node: number, previous?: number): number =>
    beyond(node, previous).reduce((total, next) => total + leaves(next, node), 0) || 1;
  const places: Place[] = [];
  const place = (node: number, previous: number | undefined, ring: number, from: number, width: number): void => {
    places[node] = [ring * Math.sin(from + width / 2), -ring * Math.cos(from + width / 2)];
    let start = from;
    for (const next of beyond(node, previous)) {
      const share = (width * leaves(next, node)) / leaves(node, previous);
      place(next, node, ring + 1, start, share);
      start += share;
    }
  };
  place(
    sizes.findIndex((size) => 2 * size > nodes.length),
    undefined,
    0,
    0,
    2 * Math.PI,
  );
  return places;
}
