/** Hilbert-space MPSs whose left states are single paths: the start of the sweeps, and a CI vector before its decomposition. */
import { applied, type Matrix, zeros } from "../../../math/matrix.ts";
import { range } from "../../../math/vector.ts";
import type { Blocks } from "../blocks.ts";
import { minus, plus } from "../site-matrices.ts";
import { type Charge, VACUUM } from "../symmetry.ts";
import { centredOn } from "./decimation.ts";
import { completableCharges, type Graph } from "./graph.ts";
import { type Basis, basisOf, countBefore, emptyState, type HilbertMps } from "./state.ts";

/** Rising spin orbitals. */
export type Path = readonly number[];

export interface Amplitude {
  path: Path;
  coefficient: number;
}

const chargeOfPath = ({ orbitals }: Graph, path: Path): Charge =>
  path.reduce((all, p) => plus(all, orbitals[p]), VACUUM);

/** Bases that hold these paths and all their beginnings, and each one's place among those of its charge. */
function basesOf(graph: Graph, vacuum: Basis, paths: readonly Path[], depth: number): [Basis[], Map<string, number>] {
  const [bases, places] = [[vacuum], new Map([["", 0]])];
  for (const length of range(1, depth + 1)) {
    const distinct = new Map(
      paths.filter((own) => own.length >= length).map((own) => [own.slice(0, length).join(), own.slice(0, length)]),
    );
    const members = graph.orbitals.map(() => new Map<Charge, Path[]>());
    for (const path of distinct.values()) {
      const [byCharge, charge] = [members[path[length - 1]], chargeOfPath(graph, path)];
      byCharge.set(charge, [...(byCharge.get(charge) ?? []), path]);
    }
    const counts = new Map<Charge, number>();
    const blockOf = (own: Path[], charge: Charge, orbital: number): Matrix => {
      const block = zeros(countBefore(bases[length - 1], minus(charge, graph.orbitals[orbital]), orbital), own.length);
      own.forEach((path, column) => {
        block.data[places.get(path.slice(0, -1).join())! * own.length + column] = 1;
        places.set(path.join(), counts.get(charge) ?? 0);
        counts.set(charge, places.get(path.join())! + 1);
      });
      return block;
    };
    bases.push(
      basisOf(
        members.map(
          (own, orbital) => new Map([...own].map(([charge, all]) => [charge, blockOf(all, charge, orbital)])),
        ),
      ),
    );
  }
  return [bases, places];
}

/** The last two particles share the centre: the bond between them holds every orbital, and is never truncated. */
function atLastPair(graph: Graph, paths: readonly Path[]): { state: HilbertMps; places: Map<string, number>[] } {
  const state = emptyState(graph);
  const singles = range(0, graph.orbitals.length)
    .filter((p) => state.mirror.joins(0, -1, p))
    .map((p) => [p]);
  const [left, leftPlaces] = basesOf(graph, state.left[0], paths, graph.particles - 2);
  const [right, rightPlaces] = basesOf(state.mirror, state.right[0], singles, Math.min(1, graph.particles - 1));
  return { state: { ...state, left, right }, places: [leftPlaces, rightPlaces] };
}

/**
 * Bases without a state, whose left ones are the least excited paths. Those within the first `occupied` spin orbitals
 * come first, so that a bond with room for them makes the first local problem hold CISD.
 */
export function startingBases(
  graph: Graph,
  totals: readonly Charge[],
  dimension: number,
  occupied: number,
): HilbertMps {
  const [{ particles, orbitals, joins }, charges] = [graph, completableCharges(graph, totals)];
  const costOf = (path: Path): number =>
    path.reduce(
      (cost, p, particle) => cost + p - particle,
      (particles - path.length) * (path.at(-1)! + 1 - path.length),
    ) + (path.at(-1)! < occupied ? 0 : orbitals.length ** 2);
  const all: Path[] = [];
  let paths: Path[] = [[]];
  for (const particle of range(0, Math.max(0, particles - 2))) {
    paths = paths
      .flatMap((path) =>
        range(0, orbitals.length).flatMap((p) => (joins(particle, path.at(-1) ?? -1, p) ? [[...path, p]] : [])),
      )
      .filter((path) => charges[particle][path[particle]].has(chargeOfPath(graph, path)))
      .sort((a, b) => costOf(a) - costOf(b))
      .slice(0, dimension);
    all.push(...paths);
  }
  return atLastPair(graph, all).state;
}

/** The exact, left-canonical form of a CI vector of one charge, by decompositions blocked by the last orbital (section III D). */
export function decompose(graph: Graph, vector: readonly Amplitude[]): HilbertMps {
  const { state, places } = atLastPair(
    graph,
    vector.map(({ path }) => path),
  );
  const [{ length }, particle] = [graph.orbitals, state.left.length - 1];
  const [total, centre] = [chargeOfPath(graph, vector[0].path), graph.orbitals.map((): Blocks => new Map())];
  for (const { path, coefficient } of vector) {
    const [before, orbital, after] = [path.slice(0, particle), path[particle], path.slice(particle + 1)];
    const charge = chargeOfPath(graph, before);
    const columns = countBefore(state.right.at(-1)!, chargeOfPath(graph, after), length - 1 - orbital);
    if (!centre[orbital].has(charge))
      centre[orbital].set(charge, zeros(countBefore(state.left[particle], charge, orbital), columns));
    const place = places[0].get(before.join())! * columns + places[1].get(after.map((p) => length - 1 - p).join())!;
    centre[orbital].get(charge)!.data[place] = coefficient;
  }
  return centredOn(centredOn({ ...state, roots: [{ charge: total, centre }] }, 0), particle);
}

/** The coefficient of every determinant that a single state holds, for a space that is small enough to list. */
export function amplitudesOf(given: HilbertMps): Amplitude[] {
  const { graph, right, roots } = centredOn(given, 0);
  const [{ length }, [{ charge: total, centre }]] = [graph.orbitals, roots];
  const following = (path: Path, rest: Float64Array): Amplitude[] => {
    if (path.length === graph.particles) return [{ path, coefficient: rest[0] }];
    const [basis, charge] = [right[graph.particles - path.length], minus(total, chargeOfPath(graph, path))];
    return range(path.at(-1)! + 1, length).flatMap((orbital) => {
      const [block, first] = [
        basis.blocks[length - 1 - orbital].get(charge),
        countBefore(basis, charge, length - 1 - orbital),
      ];
      return block ? following([...path, orbital], applied(block, rest.subarray(first, first + block.columns))) : [];
    });
  };
  return centre.flatMap((blocks, orbital) => [...blocks.values()].flatMap(({ data }) => following([orbital], data)));
}
