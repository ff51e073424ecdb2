/** Carrying orbitals from one geometry to the next, and recognising the states there. */
import { adoptOrbitals } from "../../chemistry/adopt-orbitals.ts";
import type { OrbitalSpace } from "../../chemistry/hamiltonian.ts";
import { stateOverlap } from "../../manybody/determinants/state-overlap.ts";
import { columnOf, type Matrix, pickColumns, tabulate, transposeTimes } from "../../math/matrix.ts";
import { svd } from "../../math/svd.ts";
import { range } from "../../math/vector.ts";
import type { MethodOutput, OrbitalSetOutput } from "../../methods/method.ts";
import type { CarriedSet } from "../calculation.ts";
import type { Continuation, SavedOrbitals } from "./scan-result.ts";

/** An active space that overlaps its neighbour's less than this has probably swapped an orbital. */
export const LEAST_CONTINUITY = 0.85;

function save({ coefficients }: OrbitalSetOutput, edges: number[]): SavedOrbitals {
  return {
    edges,
    orbitals: range(0, edges[edges.length - 1]).map((orbital) => Array.from(columnOf(coefficients, orbital))),
  };
}

export function restore({ orbitals, edges }: SavedOrbitals, functions: number): CarriedSet {
  return { edges, coefficients: tabulate(functions, orbitals.length, (row, column) => orbitals[column][row]) };
}

/** Optimised orbitals are carried whole. Otherwise the determinant is, as the next point's guess. */
export function continuationOf(
  { orbitals, active, states, averageEnergy }: MethodOutput,
  isOptimised: boolean,
): Continuation {
  const determinant = orbitals
    .filter((set) => set.isDeterminant)
    .map((set) =>
      save(
        set,
        [2, 1].map((least) => Array.from(set.occupations).filter((occupation) => occupation >= least).length),
      ),
    );
  const determinants = states.flatMap(({ leadingDeterminants }) => leadingDeterminants ?? []);
  if (!active || (determinants.length === 0 && !isOptimised)) return { start: determinant };
  const set = orbitals[active.orbitalSet];
  const inactive = set.roles.indexOf("active");
  const own = save(set, [inactive, inactive + active.orbitals]);
  return isOptimised
    ? { start: [own], states: { determinants }, averageEnergy }
    : { start: determinant, states: { orbitals: own, determinants } };
}

/** [earlier, later]: the overlap of the active orbitals, once the earlier ones have been carried to the later geometry. */
function activeOverlap(space: OrbitalSpace, earlier: Continuation, later: Continuation): Matrix {
  const [from, to] = [earlier, later].map(({ start, states }) =>
    restore(states?.orbitals ?? start[0], space.overlap.rows),
  );
  const active = (coefficients: Matrix, [start, end]: number[]): Matrix => pickColumns(coefficients, range(start, end));
  const carried = adoptOrbitals(space, from.coefficients, from.edges).coefficients;
  return transposeTimes(active(carried, from.edges), space.overlap, active(to.coefficients, to.edges));
}

/** Pairs each earlier state with a later one, the largest overlaps first. Without determinants, states keep their order. */
export function matchStates(
  space: OrbitalSpace,
  earlier: Continuation,
  later: Continuation,
  count: number,
): { successors: number[]; continuity?: number } {
  const successors = range(0, count);
  if (!earlier.states || !later.states) return { successors };
  const [bras, kets] = [earlier.states.determinants, later.states.determinants];
  const overlap = activeOverlap(space, earlier, later);
  const continuity = Math.min(...svd(overlap).values);
  if (count === 1 || bras.length === 0) return { successors, continuity };
  const pairs = bras.flatMap((bra, from) =>
    kets.map((ket, to) => ({ from, to, size: Math.abs(stateOverlap(bra, ket, overlap)) })),
  );
  const taken: typeof pairs = [];
  for (const pair of pairs.sort((left, right) => right.size - left.size)) {
    if (taken.some(({ from, to }) => from === pair.from || to === pair.to)) continue;
    taken.push(pair);
    successors[pair.from] = pair.to;
  }
  return { successors, continuity };
}
