/** A random state on a tree, whose charges at each bond are the likely ones. */
import { tabulate } from "../../../math/matrix.ts";
import { qr } from "../../../math/qr.ts";
import { seededRandom } from "../../../math/random.ts";
import { sum } from "../../../math/vector.ts";
import type { Blocks, Leg } from "../blocks.ts";
import { type Distribution, likelyLeg, randomRoots, type RandomStateOptions } from "../random-state.ts";
import { type Charge, MOST_TWICE_SPIN, spinOf, type Symmetry, VACUUM } from "../symmetry.ts";
import { centreLegs, legAt, type TreeFrame, type TreeState } from "./state.ts";
import { LegPair, tripleOf } from "./triples.ts";

/** Joining two distributions costs the square of this. */
const LIKELY_CHARGES = 120;

function joined(symmetry: Symmetry, first: Distribution, second: Distribution, most: number): Distribution {
  const all: Distribution = new Map();
  for (const [a, x] of first) {
    for (const [b, y] of second) {
      for (const charge of symmetry.fuse(a, b))
        if (Math.abs(spinOf(charge)) < MOST_TWICE_SPIN / 2) all.set(charge, (all.get(charge) ?? 0) + x * y);
    }
  }
  return new Map([...all].sort((a, b) => b[1] - a[1]).slice(0, most));
}

/** Considers no more than `most` charges at a bond, and gives up if those cannot make the state's. */
function attempt(frame: TreeFrame, options: RandomStateOptions, most: number): TreeState | undefined {
  const { symmetry, sites, tree, charge } = frame;
  const { dimension, roots = 1, seed = 1, likelihoods = sites.map(({ states }) => states.map(() => 1)) } = options;
  const [random, isometries] = [seededRandom(seed), tree.map((): Blocks => new Map())];
  const state: TreeState = { ...frame, centre: { node: tree.length - 1, port: 2 }, isometries, roots: [] };
  // By node. Once a node has its basis, only the charges in that are left.
  const below: Distribution[] = [];
  const through = (node: number, port: 0 | 1): Distribution => {
    const { neighbours, site } = tree[node];
    if (neighbours[port] !== undefined) return below[neighbours[port]];
    if (port === 0) return new Map([[VACUUM, 1]]);
    const own: Distribution = new Map();
    sites[site!].states.forEach(
      (at, k) => likelihoods[site!][k] > 0 && own.set(at, (own.get(at) ?? 0) + likelihoods[site!][k]),
    );
    return own;
  };
  for (const node of tree.keys()) below[node] = joined(symmetry, through(node, 0), through(node, 1), most);

  const fill = (node: number, outside: Distribution): boolean => {
    for (const port of [0, 1] as const) {
      const child = tree[node].neighbours[port];
      if (child !== undefined && !fill(child, joined(symmetry, outside, through(node, port === 0 ? 1 : 0), most)))
        return false;
    }
    const [first, second] = [through(node, 0), through(node, 1)];
    const inside = joined(symmetry, first, second, Infinity);
    const pair = new LegPair(symmetry, legAt(state, { node, port: 0 }), legAt(state, { node, port: 1 }));
    const leg: Leg = likelyLeg(symmetry, inside, outside, dimension);
    for (const [fused, count] of leg) {
      const sizes = pair.parts.get(fused)!.flatMap(({ firsts, seconds, ...part }) => {
        const weight = (first.get(part.first) ?? 0) * (second.get(part.second) ?? 0);
        return new Array<number>(firsts * seconds).fill(Math.sqrt(weight / (firsts * seconds)));
      });
      const columns = Math.min(count, sum(sizes.map(Math.sign)));
      isometries[node].set(fused, qr(tabulate(sizes.length, columns, (row) => sizes[row] * (2 * random() - 1))).q);
    }
    below[node] = new Map([...leg.keys()].map((own: Charge) => [own, inside.get(own)!]));
    return leg.size > 0;
  };
  if (!fill(tree.length - 1, new Map([[symmetry.dual(charge), 1]]))) return undefined;
  return { ...state, roots: randomRoots(tripleOf(symmetry, centreLegs(state)).layout, roots, random) };
}

/** With its centre at the root. Undefined if the sites cannot have this charge. */
export function randomTreeState(frame: TreeFrame, options: RandomStateOptions): TreeState | undefined {
  return attempt(frame, options, LIKELY_CHARGES) ?? attempt(frame, options, Infinity);
}
