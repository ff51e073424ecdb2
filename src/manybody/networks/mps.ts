/**
 * A matrix product state in mixed canonical form. A spare block beyond the last site has the dual of the state's charge,
 * so the whole is always coupled to the vacuum, and both directions look alike. All bases are orthonormal multiplets: no
 * spin factor enters a norm, and the squared singular values at a cut add up to one.
 */
import { transposeTimes } from "../../math/matrix.ts";
import { qr } from "../../math/qr.ts";
import {
  type Blocks,
  columnLeg,
  dimensionOf,
  exchanged,
  fuse,
  type Fusion,
  Layout,
  type Leg,
  mapBlocks,
  turned,
  unfolded,
} from "./blocks.ts";
import type { Direction } from "./mpo.ts";
import { Site } from "./sites.ts";
import { type Charge, type Symmetry, VACUUM } from "./symmetry.ts";

/** The basis of a block, as columns over the block one site shorter fused with that site. */
export interface Isometry {
  fusion: Fusion;
  blocks: Blocks;
}

/** Its tensors are never changed, only replaced, so a shallow copy is a state of its own. */
export interface Mps {
  symmetry: Symmetry;
  sites: readonly Site[];
  charge: Charge;
  /** A fixed block before the first site, such as the orbitals outside an active space. By default there is none. */
  entrance?: Leg;
  /** The site of the centre, and the way that it faces. */
  position: number;
  direction: Direction;
  /** Each points at the centre. That at `position` means nothing. */
  isometries: readonly Isometry[];
  /** The block behind the centre, fused with its site. */
  behind: Fusion;
  /** Between that and the block ahead: one for each of the states that share the bases. */
  roots: readonly Blocks[];
}

/** The states over one or two sites, between two fused legs. With one site, the columns are fused with nothing. */
export interface Window {
  width: 1 | 2;
  rows: Fusion;
  columns: Fusion;
  layout: Layout;
  roots: readonly Blocks[];
}

export function isAtEnd({ position, direction, sites }: Mps): boolean {
  return position === (direction > 0 ? sites.length - 1 : 0);
}

/** The block beyond the end of the chain that lies in some direction. */
export function endLeg(state: Pick<Mps, "symmetry" | "charge" | "entrance">, direction: Direction): Leg {
  return direction > 0 ? new Map([[state.symmetry.dual(state.charge), 1]]) : (state.entrance ?? new Map([[VACUUM, 1]]));
}

function legAhead(state: Mps): Leg {
  return isAtEnd(state)
    ? endLeg(state, state.direction)
    : columnLeg(state.isometries[state.position + state.direction].blocks);
}

export function windowOf(state: Mps, width: 1 | 2): Window {
  const { symmetry, behind: rows } = state;
  const next = state.isometries[state.position + state.direction];
  const columns = width === 2 ? next.fusion : fuse(legAhead(state), new Site(symmetry, [VACUUM]));
  const roots = width === 2 ? state.roots.map((root) => unfolded(symmetry, root, next.blocks)) : state.roots;
  return {
    width,
    rows,
    columns,
    roots,
    layout: new Layout(rows.leg, (charge) => columns.leg.get(symmetry.dual(charge))),
  };
}

/** Moves the centre on by one site, leaving `basis` behind. The window's states are projected onto that. */
export function advanced(state: Mps, { width, rows, roots }: Window, basis: Blocks): Mps {
  const { symmetry, position, direction, isometries } = state;
  const next = isometries[position + direction];
  const behind = fuse(columnLeg(basis), next.fusion.site);
  const moved = (root: Blocks): Blocks => {
    const rest = mapBlocks(root, (block, charge) =>
      basis.has(charge) ? transposeTimes(basis.get(charge)!, block) : undefined,
    );
    return turned(width === 2 ? rest : unfolded(symmetry, rest, next.blocks), next.fusion, behind);
  };
  return {
    ...state,
    position: position + direction,
    isometries: isometries.with(position, { fusion: rows, blocks: basis }),
    behind,
    roots: roots.map(moved),
  };
}

/** The same state, facing the other way. */
export function reversed(state: Mps): Mps {
  const behind = fuse(legAhead(state), state.behind.site);
  const roots = state.roots.map((root) => turned(exchanged(state.symmetry, root), state.behind, behind));
  return { ...state, direction: state.direction > 0 ? -1 : 1, behind, roots };
}

/** One of the states that share the bases. */
export function rootOf<State extends Pick<Mps, "roots">>(state: State, root: number): State {
  return { ...state, roots: [state.roots[root]] };
}

/** Moves the centre of a single state on by one site, and changes nothing else. */
export function shifted(state: Mps): Mps {
  return advanced(
    state,
    windowOf(state, 1),
    mapBlocks(state.roots[0], (block) => qr(block).q),
  );
}

/** A single state with its centre on the first site, facing up the chain. */
export function atStart(given: Mps): Mps {
  if (given.position === 0 && given.direction > 0) return given;
  let state = given.direction > 0 ? reversed(given) : given;
  while (!isAtEnd(state)) state = shifted(state);
  return reversed(state);
}

/** The multiplets at each cut between two sites. */
export function bondDimensions({ isometries, position }: Mps): number[] {
  return isometries.filter((_, site) => site !== position).map(({ blocks }) => dimensionOf(columnLeg(blocks)));
}
