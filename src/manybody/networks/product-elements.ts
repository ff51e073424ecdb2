/**
 * ⟨product state| operator |state⟩ for many product states. Each meets only the labels of the MPO that it does not annul,
 * a small part of all, and carries one short vector for each.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { threadCount } from "../../compute/platform.ts";
import { rowOf } from "../../math/matrix.ts";
import { largestMagnitude } from "../../math/vector.ts";
import { minus, type OperatorElements, type SiteMatrices } from "./site-matrices.ts";
import type { Charge } from "./symmetry.ts";

/** The most that a site may have. */
const STATES = 4;
const even = (length: number): number => length + (length & 1);

/** Lists by [label][bra][ket], with the labels numbered through all cuts. */
function packOperator(arena: Arena, { charges, elements }: OperatorElements): { tables: number[]; labels: number } {
  const cutStarts = [0];
  for (const { length } of charges) cutStarts.push(cutStarts.at(-1)! + length);
  const all = elements.flatMap((own, site) =>
    own.map(({ from, to, bra, ket, value }) => ({
      list: ((cutStarts[site] + from) * STATES + bra) * STATES + ket,
      to: cutStarts[site + 1] + to,
      value,
    })),
  );
  all.sort((a, b) => a.list - b.list);
  const labels = cutStarts.at(-1)!;
  const starts = arena.int32(labels * STATES ** 2 + 1).fill(0);
  for (const { list } of all) starts[list + 1]++;
  for (let list = 1; list < starts.length; list++) starts[list] += starts[list - 1];
  const [targets, values] = [
    arena.copyInt32(all.map(({ to }) => to)),
    arena.copyFloat64(all.map(({ value }) => value)),
  ];
  return { tables: [arena.copyInt32(cutStarts), starts, targets, values].map((own) => own.byteOffset), labels };
}

function packState(arena: Arena, { sites, matrices }: SiteMatrices): { tables: number[]; longest: number } {
  const numbers = [...sites, undefined].map(() => new Map<Charge, number>());
  const lengths: number[] = [];
  const sectorOf = (cut: number, charge: Charge, length: number): number => {
    if (!numbers[cut].has(charge)) numbers[cut].set(charge, lengths.push(even(length)) - 1);
    return numbers[cut].get(charge)!;
  };
  let size = 0;
  const placed = matrices.flatMap((byState, site) =>
    byState.flatMap((blocks, state) =>
      [...blocks].map(([after, matrix]) => {
        const slot = STATES * sectorOf(site, minus(after, sites[site].states[state]), matrix.columns) + state;
        const at = size;
        size += even(matrix.rows) * even(matrix.columns);
        return { slot, next: sectorOf(site + 1, after, matrix.rows), at, matrix };
      }),
    ),
  );
  const [nextSectors, starts] = [0, 1].map(() => arena.int32(STATES * lengths.length).fill(-1));
  const values = arena.zeros(size);
  for (const { slot, next, at, matrix } of placed) {
    [nextSectors[slot], starts[slot]] = [next, at];
    for (let row = 0; row < matrix.rows; row++) values.set(rowOf(matrix, row), at + row * even(matrix.columns));
  }
  const tables = [arena.copyInt32(lengths), nextSectors, starts, values].map((own) => own.byteOffset);
  return { tables, longest: largestMagnitude(lengths) };
}

export class ProductElements implements Disposable {
  private readonly arena = new Arena();
  private readonly contraction: number;
  private readonly workNumbers: number;

  constructor(operator: OperatorElements, state: SiteMatrices) {
    const [{ tables, labels }, packed] = [packOperator(this.arena, operator), packState(this.arena, state)];
    const room = packed.longest * Math.max(...operator.charges.map(({ length }) => length));
    const fields = [state.sites.length, ...tables, ...packed.tables, packed.longest, room];
    this.contraction = this.arena.copyInt32(fields).byteOffset;
    this.workNumbers = packed.longest + 2 * room + even(labels);
  }

  /** Each product lists the state of every site. */
  of(products: readonly Uint8Array[]): Float64Array {
    using arena = new Arena();
    const [{ length: count }, pieces] = [products, threadCount()];
    if (count === 0) return new Float64Array(0);
    const [work, out] = [arena.float64(pieces * this.workNumbers).byteOffset, arena.float64(count).byteOffset];
    const states = arena.int32(count * products[0].length);
    products.forEach((own, index) => states.set(own, index * own.length));
    const { pool, heap } = cpu();
    pool.run(
      "productElements",
      pieces,
      this.contraction,
      pieces,
      count,
      states.byteOffset,
      work,
      8 * this.workNumbers,
      out,
    );
    return heap.float64(out, count).slice();
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}
