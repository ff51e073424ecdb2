/**
 * A Hilbert-space MPS in mixed canonical form: one tensor for each particle, whose index is the spin orbital that it
 * occupies. A left state keeps the orbital of its last particle as a label, and a right state that of its first, so that
 * their products are orthonormal. The right states are left states of the mirrored graph.
 */
import { symmetricEigen } from "../../../math/eigen.ts";
import { type Matrix, multiply, pick, place, transpose, transposeTimes, zeros } from "../../../math/matrix.ts";
import { range, sum } from "../../../math/vector.ts";
import { type Blocks, mapBlocks } from "../blocks.ts";
import { minus, plus } from "../site-matrices.ts";
import { type Charge, fermionsOf, VACUUM } from "../symmetry.ts";
import { type Graph, mirroredGraph } from "./graph.ts";

/** The states of some number of particles. Those of one charge are numbered by their last orbital. */
export interface Basis {
  /** By charge and cut: how many lie wholly before that spin orbital. */
  counts: Map<Charge, number[]>;
  /** By last orbital and charge: as columns over the states of one particle fewer that lie before it. */
  blocks: Blocks[];
}

export interface Root {
  charge: Charge;
  /** By the orbital of the centre's particle and the charge on its left: between the states before it and after it. */
  centre: Blocks[];
}

export interface HilbertMps {
  graph: Graph;
  /** The same graph from its other end. */
  mirror: Graph;
  /** By the number of particles, from none to all that lie on that side of the centre. */
  left: readonly Basis[];
  right: readonly Basis[];
  /** The states that share the bases. */
  roots: readonly Root[];
}

export function countBefore({ counts }: Basis, charge: Charge, cut: number): number {
  return counts.get(charge)?.[cut] ?? 0;
}

export function basisOf(blocks: Blocks[]): Basis {
  const counts = new Map<Charge, number[]>();
  for (const charge of new Set(blocks.flatMap((own) => [...own.keys()]))) {
    const own = [0];
    for (const byCharge of blocks) own.push(own.at(-1)! + (byCharge.get(charge)?.columns ?? 0));
    counts.set(charge, own);
  }
  return { counts, blocks };
}

export function sizeOfBasis({ counts }: Basis): number {
  return sum([...counts.values()].map((own) => own.at(-1)!));
}

/** No particle has a tensor yet. */
export function emptyState(graph: Graph): HilbertMps {
  const vacuum: Basis = { counts: new Map([[VACUUM, [1, ...graph.orbitals.map(() => 1)]]]), blocks: [] };
  return { graph, mirror: mirroredGraph(graph), left: [vacuum], right: [vacuum], roots: [] };
}

/** The states of a basis that the graph lets the next particle follow in `orbital`. */
export function statesJoined({ joins }: Graph, { counts }: Basis, charge: Charge, orbital: number): number[] {
  const own = counts.get(charge);
  if (!own) return [];
  const ends = range(-1, orbital).filter(
    (end) => own[end + 1] > (own[end] ?? 0) && joins(fermionsOf(charge), end, orbital),
  );
  return ends.flatMap((end) => range(own[end] ?? 0, own[end + 1]));
}

export function mirrored({ graph, mirror, left, right, roots }: HilbertMps): HilbertMps {
  const turned = ({ charge, centre }: Root): Root => {
    const exchange = (blocks: Blocks, orbital: number): Blocks =>
      new Map(
        [...blocks].map(([own, block]) => [minus(minus(charge, own), graph.orbitals[orbital]), transpose(block)]),
      );
    return { charge, centre: centre.map(exchange).reverse() };
  };
  return { graph: mirror, mirror: graph, left: right, right: left, roots: roots.map(turned) };
}

/** Moves the centre on to the next particle, leaving `basis` behind. The states are projected onto that. */
export function advanced(state: HilbertMps, basis: Basis): HilbertMps {
  const [{ orbitals }, spent] = [state.graph, state.right.at(-1)!];
  const { length } = orbitals;
  const moved = ({ charge: total, centre }: Root): Root => {
    const bond: Blocks = new Map();
    centre.forEach((blocks, orbital) => {
      for (const [before, block] of blocks) {
        const charge = plus(before, orbitals[orbital]);
        const kept = basis.blocks[orbital].get(charge);
        if (!kept) continue;
        if (!bond.has(charge))
          bond.set(charge, zeros(countBefore(basis, charge, length), countBefore(spent, minus(total, charge), length)));
        const rows = range(countBefore(basis, charge, orbital), countBefore(basis, charge, orbital + 1));
        place(bond.get(charge)!, rows, range(0, block.columns), transposeTimes(kept, block));
      }
    });
    const unfoldedAt = (orbital: number): Blocks =>
      mapBlocks(bond, (block, charge) => {
        const [rest, seen, rows] = [minus(total, charge), length - 1 - orbital, countBefore(basis, charge, orbital)];
        const states = spent.blocks[seen].get(rest);
        if (!states || rows === 0) return undefined;
        const columns = range(countBefore(spent, rest, seen), countBefore(spent, rest, seen + 1));
        return multiply(pick(block, range(0, rows), columns), transpose(states));
      });
    return { charge: total, centre: range(0, length).map(unfoldedAt) };
  };
  return { ...state, left: [...state.left, basis], right: state.right.slice(0, -1), roots: state.roots.map(moved) };
}

/** The squared singular values of some blocks together, in falling order. */
export function weightsOf(blocks: Iterable<Matrix>): number[] {
  const smaller = (block: Matrix): Matrix => (block.rows < block.columns ? transpose(block) : block);
  return [...blocks]
    .flatMap((block) => [...symmetricEigen(transposeTimes(smaller(block), smaller(block))).values])
    .sort((a, b) => b - a);
}
