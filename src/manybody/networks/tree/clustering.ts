/** A tree in which strongly coupled orbitals share a branch. */
import { at, type Matrix, pick } from "../../../math/matrix.ts";
import { ascendingOrder, range, sum } from "../../../math/vector.ts";
import { fiedlerOrder } from "../entanglement.ts";
import { type Arm, armFrom, type Graph } from "./shape.ts";

/** A smaller arm gains nothing from a branch, since its bonds hardly truncate. */
const LEAST_BRANCHING = 5;
/** How far a part may fall below an even share. */
const LEAST_SHARE = 0.6;
/** Costs that differ by less than this share are equal, so that rounding does not choose the tree. */
const TIE = 1e-7;

function between(couplings: Matrix, first: readonly number[], second: readonly number[]): number {
  return sum(first.flatMap((p) => second.map((q) => Math.abs(at(couplings, p, q)))));
}

/** Cuts about `share` of the orbitals from either end of their Fiedler order, where they are most weakly coupled. */
function bisected(couplings: Matrix, orbitals: readonly number[], share: number): [number[], number[]] {
  const line = fiedlerOrder(pick(couplings, orbitals)).map((place) => orbitals[place]);
  const even = share * line.length;
  const least = Math.min(Math.floor(even), Math.max(2, Math.round(LEAST_SHARE * even)));
  const cuts = [line, line.toReversed()].flatMap((own) =>
    range(least, Math.max(least, Math.floor(2 * even - least)) + 1).map((size): [number[], number[]] => [
      own.slice(0, size),
      own.slice(size),
    ]),
  );
  const costs = cuts.map(([first, second]) => between(couplings, first, second) / (first.length * second.length));
  return cuts[ascendingOrder(costs, TIE * Math.max(...costs))[0]];
}

/** Swaps orbitals while that lowers the sum of their couplings times their squared distances. */
function improve({ orbitals, neighbours }: Graph, couplings: Matrix): void {
  const places = [...orbitals.keys()].filter((vertex) => orbitals[vertex] !== undefined);
  const distances = neighbours.map((_, start) => {
    const found = new Map([[start, 0]]);
    for (const [vertex, distance] of found)
      for (const next of neighbours[vertex]) if (!found.has(next)) found.set(next, distance + 1);
    return neighbours.map((_, vertex) => found.get(vertex)! ** 2);
  });
  const coupling = (u: number, v: number): number => Math.abs(at(couplings, orbitals[u]!, orbitals[v]!));
  const gain = (u: number, v: number): number =>
    sum(
      places.map((w) =>
        w === u || w === v ? 0 : (coupling(u, w) - coupling(v, w)) * (distances[u][w] - distances[v][w]),
      ),
    );
  const least = TIE * sum(couplings.data.map(Math.abs));
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const u of places) {
      for (const v of places) {
        if (v >= u || !(gain(u, v) > least)) continue;
        [orbitals[u], orbitals[v]] = [orbitals[v], orbitals[u]];
        hasChanged = true;
      }
    }
  }
}

/** Three arms round a central branch, each split again and again. Fewer than six orbitals make a chain. */
export function clusteredTree(couplings: Matrix): Arm {
  const all = range(0, couplings.rows);
  if (all.length < 6) return { orbitals: fiedlerOrder(couplings) };
  const graph: Graph = { orbitals: [undefined], neighbours: [[]] };
  const attach = (parent: number, orbital?: number): number => {
    graph.orbitals.push(orbital);
    graph.neighbours[parent].push(graph.neighbours.length);
    return graph.neighbours.push([parent]) - 1;
  };
  const grow = (parent: number, orbitals: number[]): void => {
    const outside = all.filter((own) => !orbitals.includes(own));
    const pulls = orbitals.map((own) => -between(couplings, [own], outside));
    const [nearest] = ascendingOrder(pulls, TIE * -Math.min(...pulls));
    const [vertex, rest] = [attach(parent, orbitals[nearest]), orbitals.toSpliced(nearest, 1)];
    if (orbitals.length >= LEAST_BRANCHING) {
      const branch = attach(vertex);
      for (const half of bisected(couplings, rest, 1 / 2)) grow(branch, half);
    } else if (rest.length > 0) grow(vertex, rest);
  };
  const [third, others] = bisected(couplings, all, 1 / 3);
  for (const part of [third, ...bisected(couplings, others, 1 / 2)]) grow(0, part);
  improve(graph, couplings);
  return armFrom(
    graph,
    graph.neighbours.findIndex(({ length }) => length === 1),
  );
}
