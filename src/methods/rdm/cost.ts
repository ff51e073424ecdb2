/** What a semidefinite program over density matrices needs, from the sizes of its blocks. */
import { pairCount } from "../../math/combinatorics.ts";
import { range, sum } from "../../math/vector.ts";
import type { Cost } from "../method.ts";
import { channelsOf, levelsOf, type Sector } from "./levels.ts";
import { type RelaxationOptions, usesHighestWeight } from "./options.ts";

const MOST_SCHUR_VARIABLES = 10000;
/** For one element of a block: its affine function, its tables, and the solver's matrices. */
const BYTES_PER_ELEMENT = 1200;
/** Typical counts of the products, eigenvalues and iterations that each solver spends on a block, as a multiple of order³. */
const BLOCK_WORK = { "interior-point": 1500, barrier: 2e5, "boundary-point": 5e4 };

export function chooseAlgorithm({ algorithm }: RelaxationOptions, variables: number): keyof typeof BLOCK_WORK {
  return algorithm !== "auto" ? algorithm : variables <= MOST_SCHUR_VARIABLES ? "interior-point" : "boundary-point";
}

/** Blocks as [how many, their order]. */
type Blocks = [count: number, order: number][];

function costOf(pairs: Blocks, others: Blocks, options: RelaxationOptions, remedy: string): Cost {
  const total = (blocks: Blocks, each: (order: number) => number): number =>
    sum(blocks.map(([count, order]) => count * each(order)));
  const all = [...pairs, ...pairs, ...others];
  const [variables, elements] = [total(pairs, pairCount), total(all, pairCount)];
  const algorithm = chooseAlgorithm(options, variables);
  const schur = algorithm === "interior-point" ? variables : 0;
  return {
    bytes: BYTES_PER_ELEMENT * elements + 8 * schur ** 2,
    flops: BLOCK_WORK[algorithm] * total(all, (order) => order ** 3) + 7 * schur ** 3 + 800 * schur * elements,
    advice:
      `Its density matrix has about ${Number(variables.toPrecision(2)).toLocaleString("en-US")} unknowns. ` +
      `${schur > MOST_SCHUR_VARIABLES ? 'Set "algorithm" to "auto"' : options.conditions.includes("T") ? "Leave out T1 and T2" : remedy}.`,
  };
}

/** The orbitals are taken to be shared evenly among `irreps`, which may be a fraction. */
export function molecularCost(
  orbitals: number,
  irreps: number,
  multiplicity: number,
  options: RelaxationOptions,
): Cost {
  const isSplit = usesHighestWeight(options, multiplicity);
  const blocks = (...sizes: number[]): Blocks => sizes.map((size) => [irreps, size / irreps]);
  const [square, cube] = [orbitals ** 2, orbitals ** 2 * (orbitals - 1)];
  const [symmetric, antisymmetric] = [pairCount(orbitals), pairCount(orbitals - 1)];
  const triples = (condition: string, mixed: number, pure: number): Blocks =>
    options.conditions.includes(condition) ? blocks(...(isSplit ? [mixed, mixed, pure, pure] : [mixed])) : [];
  return costOf(
    isSplit ? blocks(square, antisymmetric, antisymmetric) : blocks(symmetric, antisymmetric),
    [
      ...(isSplit ? blocks(2 * square, square, square) : blocks(square, square)),
      ...triples("T1", cube / 2, cube / 6),
      ...triples("T2", 1.5 * cube + square, cube / 2),
    ],
    options,
    'Freeze the core, choose fewer orbitals with "active", or for an atom set "atomic"',
  );
}

export function atomicCost(sector: Pick<Sector, "shells" | "isHighestWeight">, options: RelaxationOptions): Cost {
  const [pairs, others] = (["particles", "particle-hole"] as const).map((kind): Blocks =>
    channelsOf(levelsOf(sector), kind).map(({ pairs }) => [1, pairs.length]),
  );
  return costOf(pairs, others, options, "Choose a smaller basis");
}

/** Before the basis is known: the correlation-consistent set of a first-row atom with about this many functions. */
export function foreseenShells(functions: number): Sector["shells"] {
  const zeta = Math.max(1, Math.round(Math.cbrt(3 * functions) - 0.5));
  return range(0, zeta).flatMap((l) => range(l, zeta).map(() => ({ l, irrep: l % 2 })));
}
