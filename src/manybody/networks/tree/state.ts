/** A tree tensor network state in canonical form. As on a chain, a spare block couples the whole to the vacuum. */
import { transposeTimes } from "../../../math/matrix.ts";
import { qr } from "../../../math/qr.ts";
import { type Blocks, columnLeg, exchanged, type Leg, mapBlocks, unfolded } from "../blocks.ts";
import type { Site } from "../sites.ts";
import { type Charge, type Symmetry, VACUUM } from "../symmetry.ts";
import { across, facingOrder, mapThree, type Port, PORTS, type Step, type Three, type Tree } from "./shape.ts";
import { Reordering, tripleOf } from "./triples.ts";

/** Its tensors are never changed, only replaced, so a shallow copy is a state of its own. */
export interface TreeState {
  symmetry: Symmetry;
  sites: readonly Site[];
  charge: Charge;
  tree: Tree;
  /** The node of the centre, and the port that it faces. Between sweeps it is at the root. */
  centre: Step;
  /** By node: the basis of its bond towards the centre, as columns over its other two legs. The centre's means nothing. */
  isometries: readonly Blocks[];
  /** The centre's tensor, for each of the states that share the bases. */
  roots: readonly Blocks[];
}

export type TreeFrame = Pick<TreeState, "symmetry" | "sites" | "charge" | "tree">;

export function siteLeg({ states }: Site): Leg {
  return new Map(states.map((charge) => [charge, states.filter((own) => own === charge).length]));
}

/** The leg of a port that has no neighbour. */
export function looseLeg({ symmetry, sites, charge, tree }: TreeFrame, { node, port }: Step): Leg {
  return port === 1 ? siteLeg(sites[tree[node].site!]) : new Map([[port === 0 ? VACUUM : symmetry.dual(charge), 1]]);
}

/** Of a port that leads away from the centre. */
export function legAt(state: TreeState, step: Step): Leg {
  const next = state.tree[step.node].neighbours[step.port];
  return next === undefined ? looseLeg(state, step) : columnLeg(state.isometries[next]);
}

export function centreLegs(state: TreeState): Three<Leg> {
  return mapThree(PORTS, (port) => legAt(state, { node: state.centre.node, port }));
}

/** The same states, facing another port of the centre. */
export function facing(state: TreeState, port: Port): TreeState {
  const { symmetry, centre } = state;
  if (centre.port === port) return state;
  const [legs, from] = [centreLegs(state), facingOrder(centre.port)];
  const source = tripleOf(
    symmetry,
    mapThree(from, (own) => legs[own]),
  );
  const turn = new Reordering(symmetry, legs, source, { from, to: facingOrder(port) });
  const roots = state.roots.map((root) => turn.layout.blocksOf(turn.forward(source.layout.flatten(root))));
  return { ...state, centre: { ...centre, port }, roots };
}

/** The isometry of the node that the centre faces. */
export function isometryAhead({ tree, centre, isometries }: TreeState): Blocks {
  return isometries[across(tree, centre).node];
}

/**
 * Moves the centre to the node that it faces, leaving `basis` behind. The states are projected onto that. With a width of
 * two, their columns are already that node's other two legs.
 */
export function advanced(state: TreeState, roots: readonly Blocks[], width: 1 | 2, basis: Blocks): TreeState {
  const { symmetry, tree, centre, isometries } = state;
  const moved = (root: Blocks): Blocks => {
    const rest = mapBlocks(root, (block, charge) =>
      basis.has(charge) ? transposeTimes(basis.get(charge)!, block) : undefined,
    );
    return exchanged(symmetry, width === 2 ? rest : unfolded(symmetry, rest, isometryAhead(state)));
  };
  return {
    ...state,
    centre: across(tree, centre),
    isometries: isometries.with(centre.node, basis),
    roots: roots.map(moved),
  };
}

/** Moves the centre of a single state to the node that it faces, and changes nothing else. */
export function shifted(state: TreeState): TreeState {
  return advanced(
    state,
    state.roots,
    1,
    mapBlocks(state.roots[0], (block) => qr(block).q),
  );
}
