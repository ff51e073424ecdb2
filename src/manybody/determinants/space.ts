/**
 * The determinants of one irrep. A vector is a sequence of matrices [α string, β string], one for each irrep of the α
 * string. All α creation operators stand to the left of the β ones.
 */
import type { Arena } from "../../compute/cpu/arena.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { range } from "../../math/vector.ts";
import { IRREPS } from "./counting.ts";
import { occupiedIn, stringCount, type StringSet } from "./strings.ts";

export interface DeterminantSpace {
  alpha: StringSet;
  beta: StringSet;
  irrep: number;
  size: number;
  /** The determinant (I, J) lies at `rowOrigins[I] + J`. */
  rowOrigins: Int32Array;
  /** The matrices that are not empty. */
  blocks: DeterminantBlock[];
}

export interface DeterminantBlock {
  alphaIrrep: number;
  betaIrrep: number;
  start: number;
  rows: number;
  columns: number;
}

export function determinantSpace(alpha: StringSet, beta: StringSet, irrep: number): DeterminantSpace {
  const space: DeterminantSpace = { alpha, beta, irrep, size: 0, rowOrigins: new Int32Array(alpha.count), blocks: [] };
  for (const alphaIrrep of range(0, IRREPS)) {
    const betaIrrep = alphaIrrep ^ irrep;
    const [rows, columns] = [stringCount(alpha, alphaIrrep), stringCount(beta, betaIrrep)];
    if (rows * columns > 0) space.blocks.push({ alphaIrrep, betaIrrep, start: space.size, rows, columns });
    for (let row = 0; row < rows; row++, space.size += columns) {
      space.rowOrigins[alpha.starts[alphaIrrep] + row] = space.size - beta.starts[betaIrrep];
    }
  }
  return space;
}

/** The α and β strings of a determinant. */
export function stringsOf({ alpha, beta, blocks }: DeterminantSpace, determinant: number): [number, number] {
  const block = blocks.findLast(({ start }) => start <= determinant) as DeterminantBlock;
  const within = determinant - block.start;
  return [
    alpha.starts[block.alphaIrrep] + Math.floor(within / block.columns),
    beta.starts[block.betaIrrep] + (within % block.columns),
  ];
}

/** The electrons in each orbital of a determinant. */
export function determinantOccupation(space: DeterminantSpace, determinant: number): number[] {
  const [alphaString, betaString] = stringsOf(space, determinant);
  const electrons = space.alpha.orbitalIrreps.map(() => 0);
  for (const p of occupiedIn(space.alpha, alphaString)) electrons[p]++;
  for (const p of occupiedIn(space.beta, betaString)) electrons[p]++;
  return electrons;
}

export function matrixOf(vector: Tensor, { start, rows, columns }: DeterminantBlock): Tensor {
  return vector.block(start, [rows, columns]);
}

/** target[I, J] += source[J, I], for Ms = 0. States of even spin are symmetric in this exchange, and odd ones change sign. */
export function addSpinFlipped(scope: Scope, { blocks }: DeterminantSpace, target: Tensor, source: Tensor): void {
  for (const block of blocks) {
    const mirror = blocks.find(({ alphaIrrep }) => alphaIrrep === block.betaIrrep) as DeterminantBlock;
    scope.add(matrixOf(target, block), matrixOf(source, mirror).transpose());
  }
}

/** Copies the space's tables into the heap, and returns the address of the record that the kernels call `Space`. */
export function uploadSpace(arena: Arena, { alpha, beta, irrep, rowOrigins }: DeterminantSpace): number {
  const tables = [alpha, beta].flatMap((strings) => [strings.starts, strings.linkStarts, strings.links]);
  const addresses = [...tables, rowOrigins].map((table) => arena.copyInt32(table).byteOffset);
  return arena.copyInt32([...addresses, irrep, alpha.orbitalIrreps.length]).byteOffset;
}
