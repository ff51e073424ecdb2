/**
 * The left states to keep, from the pseudo-density matrix: the blocks of the true one that are diagonal in the last
 * orbital. Even a one-site step truncates, since one right state can serve left states of many last orbitals.
 */
import { combine, identity, multiply, pick, place, transpose, zeros } from "../../../math/matrix.ts";
import { range } from "../../../math/vector.ts";
import type { Blocks } from "../blocks.ts";
import { plus } from "../site-matrices.ts";
import { type Charge, pairKey } from "../symmetry.ts";
import { addBlocks, keptBasis, type TruncationRule, weightOutside } from "../truncation.ts";
import type { Graph } from "./graph.ts";
import {
  advanced,
  type Basis,
  basisOf,
  countBefore,
  type HilbertMps,
  mirrored,
  type Root,
  statesJoined,
} from "./state.ts";

export interface Decimation extends TruncationRule {
  /** Of each state. By default they are equal. */
  weights?: readonly number[];
  /** Other states with the same left bases, which count as much as the swept ones. */
  companions?: readonly Root[];
  /**
   * Puts the particle in every orbital, after the left states as they are weighted now. That brings in the charges and
   * the excitations which the states lack, and fills the bond where they do not. `charges` are those worth having.
   */
  noise?: { weight: number; charges: Set<Charge>[][] };
}

/** Every state that the graph allows has this weight at least, so that a bond with room for all keeps all. */
const FILLING = 1e-12;

/** Noise falls tenfold with each excitation beyond the second that a particle's orbital forces on the others. */
function likelihood(
  { particles }: Graph,
  particle: number,
  orbital: number,
  isMirrored: boolean,
  length: number,
): number {
  const [place, at] = isMirrored ? [particles - 1 - particle, length - 1 - orbital] : [particle, orbital];
  const level = at < particles ? at - place : particles - place;
  return 0.1 ** Math.min(3, Math.max(0, level - 2)) / (1 + 1e-3 * at);
}

function decimate(state: HilbertMps, rule: Decimation, isMirrored: boolean): { basis: Basis; discardedWeight: number } {
  const [{ graph, roots, left }, { noise }] = [state, rule];
  const [{ orbitals }, last, particle] = [graph, left.at(-1)!, left.length - 1];
  const [density, added, ofLeft]: Blocks[] = [new Map(), new Map(), new Map()];
  const groups = rule.companions ? [roots, rule.companions] : [roots];
  const weighted = groups.flatMap((group) =>
    group.map(({ centre }, root) => ({ centre, weight: (rule.weights?.[root] ?? 1 / group.length) / groups.length })),
  );
  const sectors = range(0, orbitals.length).flatMap((orbital) =>
    [...last.counts.keys()]
      .map((charge) => ({
        orbital,
        charge,
        key: pairKey(orbital, charge),
        rows: statesJoined(graph, last, charge, orbital),
      }))
      .filter(({ rows }) => rows.length > 0),
  );
  for (const { orbital, charge, key, rows } of sectors) {
    weighted.forEach(({ centre, weight }) => {
      const block = centre[orbital].get(charge);
      if (!block) return;
      const own = multiply(block, transpose(block));
      addBlocks(density, weight, new Map([[key, pick(own, rows)]]));
      const [all, some] = [zeros(countBefore(last, charge, orbitals.length)), range(0, own.rows)];
      if (noise) addBlocks(ofLeft, weight, new Map([[charge, place(all, some, some, own)]]));
    });
  }
  for (const { orbital, charge, key, rows } of noise ? sectors : []) {
    if (!noise!.charges[particle][orbital].has(plus(charge, orbitals[orbital]))) continue;
    const share = likelihood(graph, particle, orbital, isMirrored, orbitals.length);
    const known = ofLeft.has(charge) ? pick(ofLeft.get(charge)!, rows) : zeros(rows.length);
    added.set(key, combine([share * noise!.weight, known], [share * FILLING, identity(rows.length)]));
  }
  const kept = keptBasis(addBlocks(added, 1, density), rule);
  const blocks = orbitals.map((): Blocks => new Map());
  for (const { orbital, charge, key, rows } of sectors) {
    const vectors = kept.get(key);
    if (!vectors) continue;
    const whole = zeros(countBefore(last, charge, orbital), vectors.columns);
    blocks[orbital].set(plus(charge, orbitals[orbital]), place(whole, rows, range(0, vectors.columns), vectors));
  }
  return { basis: basisOf(blocks), discardedWeight: weightOutside(density, kept) };
}

/** Moves the centre by one particle. Downwards, the charges of the noise are those of the mirrored graph. */
export function moved(
  given: HilbertMps,
  direction: 1 | -1,
  rule: Decimation,
): { state: HilbertMps; discardedWeight: number } {
  const seen = (state: HilbertMps): HilbertMps => (direction > 0 ? state : mirrored(state));
  const state = seen(given);
  const { basis, discardedWeight } = decimate(state, rule, direction < 0);
  return { state: seen(advanced(state, basis)), discardedWeight };
}

/** The same states with their centre on another particle, and nothing lost. Their bonds grow as that takes. */
export function centredOn(given: HilbertMps, particle: number): HilbertMps {
  let state = given;
  while (state.left.length - 1 !== particle)
    ({ state } = moved(state, state.left.length - 1 < particle ? 1 : -1, { dimension: Infinity }));
  return state;
}
