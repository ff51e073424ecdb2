/**
 * States and operators with abelian charges, written out as plain matrices with every fermion sign inside. The coefficient
 * of a product state is then a product of matrices, which is what sampling and the Hilbert-space form need.
 */
import { clebschGordan } from "../../math/coupling.ts";
import { type Matrix, multiply, transpose, zeros } from "../../math/matrix.ts";
import { qr } from "../../math/qr.ts";
import { range } from "../../math/vector.ts";
import { type Blocks, columnLeg, fuse, type Leg, mapBlocks } from "./blocks.ts";
import type { Mpo } from "./mpo.ts";
import { atStart, isAtEnd, type Isometry, type Mps, shifted } from "./mps.ts";
import type { Site } from "./sites.ts";
import { type Charge, chargeOf, fermionsOf, irrepOf, SPIN_SYMMETRY, spinOf, VACUUM } from "./symmetry.ts";

export interface SiteMatrices {
  sites: readonly Site[];
  charge: Charge;
  /** [site][state], by the charge up to and with the site. The rows are the states after it, the columns those before. */
  matrices: Blocks[][];
}

/** For Sz and the irreps of a real group. */
export const plus = (a: Charge, b: Charge): Charge =>
  chargeOf(fermionsOf(a) + fermionsOf(b), spinOf(a) + spinOf(b), irrepOf(a) ^ irrepOf(b));
export const minus = (a: Charge, b: Charge): Charge =>
  chargeOf(fermionsOf(a) - fermionsOf(b), spinOf(a) - spinOf(b), irrepOf(a) ^ irrepOf(b));

/** The charges of a leg that have a component of this Sz, with the places of their multiplets among all such. */
function componentsOf(leg: Leg, component: Charge, hasSpin: boolean): { offsets: Map<Charge, number>; size: number } {
  const [offsets, projection] = [new Map<Charge, number>(), spinOf(component)];
  let size = 0;
  for (const [charge, count] of leg) {
    const holds = hasSpin ? spinOf(charge) >= Math.abs(projection) : spinOf(charge) === projection;
    if (!holds || fermionsOf(charge) !== fermionsOf(component) || irrepOf(charge) !== irrepOf(component)) continue;
    offsets.set(charge, size);
    size += count;
  }
  return { offsets, size };
}

/**
 * A single state on `sites`, which conserve Sz. Of a multiplet it gives the component with Ms = S. The states at each cut
 * are orthonormal over the sites before it, so the last site holds the norm.
 */
export function siteMatricesOf(given: Mps, sites: readonly Site[] = given.sites): SiteMatrices {
  let state = given.direction > 0 ? given : atStart(given);
  while (!isAtEnd(state)) state = shifted(state);
  const isometries = state.isometries.with(state.position, { fusion: state.behind, blocks: state.roots[0] });
  const hasSpin = state.symmetry === SPIN_SYMMETRY;
  const matrices: Blocks[][] = [];
  let reached = new Set([state.charge]);
  for (const site of [...sites.keys()].reverse()) {
    const [{ fusion, blocks }, earlier] = [isometries[site], new Set<Charge>()];
    const matrixOf = (own: Charge, index: number, after: Charge): Matrix | undefined => {
      const before = minus(after, own);
      const [rows, columns] = [
        componentsOf(columnLeg(blocks), after, hasSpin),
        componentsOf(fusion.block, before, hasSpin),
      ];
      if (rows.size * columns.size === 0) return undefined;
      const matrix = zeros(rows.size, columns.size);
      for (const [from, column] of columns.offsets) {
        for (const { fused, offset, size } of fusion.parts[hasSpin ? fermionsOf(own) : index].get(from)!) {
          const [row, block] = [rows.offsets.get(fused), blocks.get(fused)!];
          if (row === undefined) continue;
          const [j, m, sigma, total] = [from, before, own, fused].map((charge) => spinOf(charge) / 2);
          const factor = hasSpin ? clebschGordan(j, m, Math.abs(sigma), sigma, total) : 1;
          for (let a = 0; a < block.columns; a++) {
            for (let b = 0; b < size; b++)
              matrix.data[(row + a) * matrix.columns + column + b] =
                factor * block.data[(offset + b) * block.columns + a];
          }
        }
      }
      earlier.add(before);
      return matrix;
    };
    matrices[site] = sites[site].states.map((own, index) => {
      const found = [...reached].map((after) => [after, matrixOf(own, index, after)] as const);
      return new Map(found.filter((entry): entry is [Charge, Matrix] => entry[1] !== undefined));
    });
    reached = earlier;
  }
  return { sites, charge: state.charge, matrices };
}

/** The same state in canonical form, with its centre on the first site. The matrices may be in any gauge. */
export function fromSiteMatrices({ sites, charge, matrices }: SiteMatrices): Mps {
  const isometries: Isometry[] = [];
  // The states that the matrices have at a cut, as columns over its orthonormal ones.
  let carried: Blocks = new Map([[VACUUM, { rows: 1, columns: 1, data: Float64Array.of(1) }]]);
  let centre: Blocks = new Map();
  sites.forEach((site, index) => {
    const fusion = fuse(new Map([...carried].map(([own, { rows }]) => [own, rows])), site);
    centre = new Map();
    fusion.parts.forEach((byCharge, state) => {
      for (const [before, [{ fused, offset }]] of byCharge) {
        const matrix = matrices[index][state].get(fused);
        if (!matrix || (index === sites.length - 1 && fused !== charge)) continue;
        if (!centre.has(fused)) centre.set(fused, zeros(fusion.leg.get(fused)!, matrix.rows));
        centre.get(fused)!.data.set(multiply(carried.get(before)!, transpose(matrix)).data, offset * matrix.rows);
      }
    });
    const factors = new Map([...centre].map(([own, block]) => [own, qr(block)]));
    isometries.push({ fusion, blocks: mapBlocks(centre, (_, own) => factors.get(own)!.q) });
    carried = mapBlocks(centre, (_, own) => factors.get(own)!.r);
  });
  const [{ symmetry }, position] = [sites[0], sites.length - 1];
  const behind = isometries[position].fusion;
  return atStart({ symmetry, sites, charge, position, direction: 1, isometries, behind, roots: [centre] });
}

/** Label `to` after the site gains value × label `from` before it × |bra⟩⟨ket|. */
export interface OperatorElement {
  from: number;
  to: number;
  bra: number;
  ket: number;
  value: number;
}

export interface OperatorElements {
  /** [cut][label]: the charge that the operator adds to the sites before the cut. */
  charges: Charge[][];
  /** By site. */
  elements: OperatorElement[][];
}

export function operatorElementsOf(mpo: Mpo): OperatorElements {
  const found: OperatorElements = { charges: [[VACUUM]], elements: [] };
  let starts = [0, 1];
  mpo.sites.forEach(({ states }, site) => {
    const { groups, values } = mpo.transfer(site, 1);
    const [elements, next] = [[] as OperatorElement[], [0]];
    for (const { count, channels } of groups) {
      const first = next.at(-1)!;
      next.push(first + count);
      for (const { charge, operator, couplings } of channels) {
        for (const { source, at } of couplings) {
          const columns = starts[source + 1] - starts[source];
          values.subarray(at, at + count * columns).forEach((coefficient, place) => {
            if (coefficient === 0) return;
            const [from, to] = [starts[source] + (place % columns), first + Math.floor(place / columns)];
            for (const { bra, ket, value } of operator.elements) {
              const sign = fermionsOf(states[ket]) & fermionsOf(charge) & 1 ? -1 : 1;
              elements.push({ from, to, bra, ket, value: sign * coefficient * value });
            }
          });
        }
      }
    }
    found.elements.push(elements);
    found.charges.push(groups.flatMap(({ charge, count }) => range(0, count).map(() => charge)));
    starts = next;
  });
  return found;
}
