/** How the weight of one state is spread at its middle, in four ways of cutting it (section IV A). All are in falling order. */
import { binomial } from "../../../math/combinatorics.ts";
import { type Matrix, place, stackRows, zeros } from "../../../math/matrix.ts";
import { parityOf } from "../../../math/permutations.ts";
import { dot, range, sum } from "../../../math/vector.ts";
import type { Blocks } from "../blocks.ts";
import { atStart, type Mps, shifted } from "../mps.ts";
import { plus } from "../site-matrices.ts";
import { type Charge, VACUUM } from "../symmetry.ts";
import { centredOn } from "./decimation.ts";
import type { Graph } from "./graph.ts";
import type { Amplitude } from "./paths.ts";
import { type HilbertMps, weightsOf } from "./state.ts";

export interface ParticleCut {
  /** Of left states that each have one last orbital, and of any left states. */
  constrained: number[];
  unconstrained: number[];
  /** By spin orbital: the weight of the states that end in it. */
  byLastOrbital: number[];
}

/** Between the first `particles` and the rest. */
export function particleCut(given: HilbertMps, particles: number): ParticleCut {
  const [{ centre }] = centredOn(given, particles - 1).roots;
  const byCharge = new Map<Charge, Matrix[]>();
  centre.forEach((blocks, orbital) => {
    for (const [before, block] of blocks) {
      const charge = plus(before, given.graph.orbitals[orbital]);
      byCharge.set(charge, [...(byCharge.get(charge) ?? []), block]);
    }
  });
  // The earliest orbital has the most right states after it, and the others have the first of those.
  const stacked = (blocks: Matrix[]): Matrix => {
    const whole = zeros(sum(blocks.map(({ rows }) => rows)), blocks[0].columns);
    let row = 0;
    for (const block of blocks) place(whole, range(row, (row += block.rows)), range(0, block.columns), block);
    return whole;
  };
  return {
    constrained: weightsOf([...byCharge.values()].flat()),
    unconstrained: weightsOf([...byCharge.values()].map(stacked)),
    byLastOrbital: centre.map((blocks) => sum([...blocks.values()].map(({ data }) => dot(data, data)))),
  };
}

/** An ordinary MPS between its first `sites` and the rest, by the charge of the first. */
export function orbitalCut(given: Mps, sites: number): Blocks {
  let state = atStart(given);
  while (state.position < sites - 1) state = shifted(state);
  return state.roots[0];
}

function subsets(items: readonly number[], size: number): number[][] {
  return size === 0
    ? [[]]
    : items.flatMap((first, k) => subsets(items.slice(k + 1), size - 1).map((rest) => [first, ...rest]));
}

/** Of the antisymmetric tensor (eq. 13), in which any of a determinant's particles can be the first ones. */
export function antisymmetricCut(graph: Graph, vector: readonly Amplitude[], particles: number): number[] {
  const sectors = new Map<Charge, { rows: Map<string, Map<number, number>>; columns: Map<string, number> }>();
  const factor = binomial(graph.particles, particles) ** -0.5;
  for (const { path, coefficient } of vector) {
    for (const first of subsets(path, particles)) {
      const [rest, charge] = [
        path.filter((p) => !first.includes(p)),
        first.reduce((all, p) => plus(all, graph.orbitals[p]), VACUUM),
      ];
      if (!sectors.has(charge)) sectors.set(charge, { rows: new Map(), columns: new Map() });
      const { rows, columns } = sectors.get(charge)!;
      if (!columns.has(rest.join())) columns.set(rest.join(), columns.size);
      if (!rows.has(first.join())) rows.set(first.join(), new Map());
      rows.get(first.join())!.set(columns.get(rest.join())!, factor * parityOf([...first, ...rest]) * coefficient);
    }
  }
  return weightsOf(
    [...sectors.values()].map(({ rows, columns }) =>
      stackRows([...rows.values()].map((own) => range(0, columns.size).map((column) => own.get(column) ?? 0))),
    ),
  );
}
