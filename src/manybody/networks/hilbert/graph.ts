/**
 * The configuration graph of a Hilbert-space MPS (Li and Chan, J. Chem. Phys. 144, 084103, 2016). A determinant is a path:
 * the rising list of the spin orbitals that its particles occupy. A CI manifold limits the nodes and the links.
 */
import { range, sum } from "../../../math/vector.ts";
import { minus } from "../site-matrices.ts";
import type { Charge } from "../symmetry.ts";

/** Particles and spin orbitals count from 0, and α and β of one orbital are neighbours. */
export interface Graph {
  particles: number;
  /** The charge of a particle in each spin orbital. */
  orbitals: readonly Charge[];
  /** Whether a particle may be in `orbital` when the one before it is in `before`. That is -1 for the first. */
  joins(particle: number, before: number, orbital: number): boolean;
}

/** At most `excitations` holes in the first `core` spin orbitals, and as many particles beyond the next `active`. */
export interface Manifold {
  core: number;
  active: number;
  excitations: number;
  /** No fewer such particles either. */
  isExact?: boolean;
  /** Only pairs. */
  isPaired?: boolean;
}

export const WHOLE_SPACE: Manifold = { core: 0, active: 0, excitations: Infinity };

export function graphOf(orbitals: readonly Charge[], particles: number, manifold: Manifold): Graph {
  const { core, active, excitations, isExact, isPaired } = manifold;
  const joins = (particle: number, before: number, orbital: number): boolean => {
    if (orbital <= before || orbital - particle > orbitals.length - particles) return false;
    if (isPaired && (particle & 1 ? orbital !== before + 1 : orbital & 1)) return false;
    if (particle < core - excitations && orbital >= core) return false;
    return particle < particles - excitations ? orbital < core + active : !isExact || orbital >= core + active;
  };
  return { particles, orbitals, joins };
}

/** [particles][orbital + 1]: the paths from the start whose last of so many particles is there. */
function pathsTo({ particles, orbitals, joins }: Graph): number[][] {
  const counts = [[1, ...orbitals.map(() => 0)]];
  for (const particle of range(0, particles)) {
    const reaching = (orbital: number): number =>
      sum(counts[particle].map((paths, before) => (paths > 0 && joins(particle, before - 1, orbital) ? paths : 0)));
    counts.push([0, ...range(0, orbitals.length).map(reaching)]);
  }
  return counts;
}

/** The same graph, read from its other end. */
export function mirroredGraph(graph: Graph): Graph {
  const [{ particles, orbitals, joins }, reached] = [graph, pathsTo(graph)];
  const last = orbitals.length - 1;
  return {
    particles,
    orbitals: orbitals.toReversed(),
    joins: (particle, before, orbital) =>
      reached[particles - particle][last - orbital + 1] > 0 &&
      (particle === 0 || joins(particles - particle, last - orbital, last - before)),
  };
}

/** [particle][orbital]: the charges of the paths that end there and that the graph can complete to one of `totals`. */
export function completableCharges({ particles, orbitals, joins }: Graph, totals: readonly Charge[]): Set<Charge>[][] {
  const sets = [orbitals.map(() => new Set(totals))];
  for (let next = particles - 1; next > 0; next--) {
    const later = sets[0].map((own, orbital) => [...own].map((charge) => minus(charge, orbitals[orbital])));
    sets.unshift(
      orbitals.map((_, before) => new Set(later.filter((_, orbital) => joins(next, before, orbital)).flat())),
    );
  }
  return sets;
}

export interface ExactDimensions {
  determinants: number;
  /** After each particle but the last: for states labelled by their last orbital, and by their first. */
  left: number[];
  right: number[];
  /** Those of an ordinary MPS, after each spin orbital but the last. */
  fock: number[];
}

/** The bond dimensions that hold any state of a graph, of whatever Sz and irrep (section III C). */
export function exactDimensions(graph: Graph): ExactDimensions {
  const [{ particles, orbitals, joins }, { length }] = [graph, graph.orbitals];
  const [to, mirror] = [pathsTo(graph), pathsTo(mirroredGraph(graph))];
  /** The ways to go on from this particle, if it is in this orbital. */
  const from = (particle: number, orbital: number): number => mirror[particles - particle][length - orbital];
  const all = range(0, length);
  /** The rank between the paths of so many particles that end in one of `ends` and their rests that begin in `starts`. */
  const rank = (count: number, ends: number[], starts: number[]): number => {
    const isJoined = (end: number, start: number): boolean =>
      to[count][end + 1] > 0 && from(count, start) > 0 && joins(count, end, start);
    const rows = ends.filter((end) => starts.some((start) => isJoined(end, start)));
    const columns = starts.filter((start) => rows.some((end) => isJoined(end, start)));
    return Math.min(sum(rows.map((end) => to[count][end + 1])), sum(columns.map((start) => from(count, start))));
  };
  const bonds = range(1, particles);
  const fockAt = (cut: number): number =>
    sum(range(0, particles).map((count) => rank(count, range(-1, cut), range(cut, length)))) +
    Math.min(1, sum(to[particles].slice(0, cut + 1)));
  return {
    determinants: sum(to[particles]),
    left: bonds.map((count) => sum(all.map((end) => rank(count, [end], all)))),
    right: bonds.map((count) => sum(all.map((start) => rank(count, all, [start])))),
    fock: range(1, orbitals.length).map(fockAt),
  };
}
