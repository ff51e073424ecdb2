/**
 * The narrowest MPO of a sum of products of symmetric matrices, for bosons with an abelian symmetry. At each cut the labels
 * are the singular vectors of the coefficients between beginnings and endings, which halves a vertex cover's width for a
 * force field. The operators of a site are dense, so they are written in matrix units: a product then touches each of the
 * d² elements once, however many operators there are.
 */
import type { Task } from "../../compute/task.ts";
import { at, type Matrix, zeros } from "../../math/matrix.ts";
import { svd } from "../../math/svd.ts";
import { range } from "../../math/vector.ts";
import type { Direction, Mpo } from "./mpo.ts";
import type { Site } from "./sites.ts";
import { type Charge, VACUUM } from "./symmetry.ts";
import { type Cut, type Entry, type Transfer, transferOf } from "./transfer.ts";

/** A site with the operators that terms may name. The first is the identity, and each charge is its own dual. */
export interface DenseSite {
  site: Site;
  operators: { charge: Charge; matrix: Matrix }[];
}

export interface DenseTerm {
  coefficient: number;
  /** In the order of the sites. Their charges must add up to nothing. */
  factors: (readonly [site: number, operator: number])[];
}

/** Relative to the largest of its charge. */
const LEAST_SINGULAR_VALUE = 1e-13;

/** What is still to come of some terms, and its coefficient after each label of its charge. */
interface Ending {
  factors: DenseTerm["factors"];
  charge: Charge;
  coefficients: ArrayLike<number>;
}

/** The endings of one charge at the next cut. A row is a label of this cut with an operator of the site. */
interface Block {
  rows: Map<number, number>;
  columns: Map<string, { factors: DenseTerm["factors"]; values: Map<number, number> }>;
}

function blocksAt(
  index: number,
  { site, operators }: DenseSite,
  labels: Charge[],
  endings: Ending[],
): Map<Charge, Block> {
  const blocks = new Map<Charge, Block>();
  for (const { factors: all, charge, coefficients } of endings) {
    const [operator, factors] = all[0]?.[0] === index ? [all[0][1], all.slice(1)] : [0, all];
    const [[fused], key, first] = [
      site.symmetry.fuse(charge, operators[operator].charge),
      factors.join(),
      labels.indexOf(charge),
    ];
    if (!blocks.has(fused)) blocks.set(fused, { rows: new Map(), columns: new Map() });
    const { rows, columns } = blocks.get(fused)!;
    if (!columns.has(key)) columns.set(key, { factors, values: new Map() });
    const { values } = columns.get(key)!;
    for (let label = 0; label < coefficients.length; label++) {
      const pair = (first + label) * operators.length + operator;
      const row = rows.get(pair) ?? rows.set(pair, rows.size).size - 1;
      values.set(row, (values.get(row) ?? 0) + coefficients[label]);
    }
  }
  return blocks;
}

/** A block as `left` times its endings' new coefficients. After the last site, the coefficients stay in `left`. */
function factorised({ rows, columns }: Block, isLast: boolean): { left: Matrix; rank: number; rest: number[][] } {
  const matrix = zeros(rows.size, columns.size);
  [...columns.values()].forEach(({ values }, column) =>
    values.forEach((value, row) => (matrix.data[row * columns.size + column] = value)),
  );
  if (isLast) return { left: matrix, rank: 1, rest: [] };
  const { left, values, right } = svd(matrix);
  const kept = range(0, values.length).filter((k) => k === 0 || values[k] > LEAST_SINGULAR_VALUE * values[0]);
  return {
    left,
    rank: kept.length,
    rest: range(0, columns.size).map((column) => kept.map((k) => values[k] * at(right, column, k))),
  };
}

/** An operator as a sum of |i⟩⟨j| + |j⟩⟨i|. */
function inUnits(site: Site, { charge, matrix }: DenseSite["operators"][number]): Pick<Entry, "operator" | "value">[] {
  return range(0, matrix.rows).flatMap((bra) =>
    range(0, bra + 1).flatMap((ket) => {
      const value = at(matrix, bra, ket);
      const elements = [{ bra, ket, value: 1 }, ...(bra > ket ? [{ bra: ket, ket: bra, value: 1 }] : [])];
      return value === 0 ? [] : [{ operator: site.operator(charge, elements)!.operator, value }];
    }),
  );
}

function cutOf(labels: readonly Charge[]): Cut {
  const charges = [...new Set(labels)];
  return {
    groups: charges.map((charge) => ({ charge, count: labels.filter((own) => own === charge).length })),
    places: labels.map((charge, label) => [charges.indexOf(charge), label - labels.indexOf(charge)]),
  };
}

export async function denseMpo(chain: readonly DenseSite[], terms: readonly DenseTerm[], task: Task): Promise<Mpo> {
  const labels: Charge[][] = [[VACUUM]];
  const transfers: Record<Direction, Transfer>[] = [];
  let endings = terms.map(({ coefficient, factors }): Ending => ({
    factors,
    charge: VACUUM,
    coefficients: [coefficient],
  }));
  for (const [index, own] of chain.entries()) {
    const [next, entries] = [[] as Charge[], [] as Entry[]];
    const units = own.operators.map((operator) => inUnits(own.site, operator));
    for (const [charge, block] of blocksAt(index, own, labels[index], endings.splice(0))) {
      await task.fraction(index / chain.length);
      const { left, rank, rest } = factorised(block, index === chain.length - 1);
      for (const [pair, row] of block.rows) {
        const from = Math.floor(pair / units.length);
        for (let k = 0; k < rank; k++) {
          const weight = at(left, row, k);
          for (const { operator, value } of units[pair % units.length])
            entries.push({ from, operator, to: next.length + k, value: weight * value });
        }
      }
      next.push(...range(0, rank).map(() => charge));
      const remaining = [...block.columns.values()].map(({ factors }, k) => ({
        factors,
        charge,
        coefficients: rest[k],
      }));
      endings = endings.concat(remaining);
    }
    const [before, after] = [labels[index], labels[labels.push(next) - 1]].map(cutOf);
    const mirrored = entries.map(({ from, operator, to, value }) => ({ from: to, operator, to: from, value }));
    transfers.push({
      [1]: transferOf(entries, before, after, (charge) => charge),
      [-1]: transferOf(mirrored, after, before, (charge) => charge),
    });
  }
  return {
    symmetry: chain[0].site.symmetry,
    sites: chain.map(({ site }) => site),
    charge: VACUUM,
    widths: labels.map(({ length }) => length),
    transfer: (site, direction) => transfers[site][direction],
  };
}
