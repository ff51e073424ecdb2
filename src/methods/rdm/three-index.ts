/**
 * The T1 and T2 conditions for molecules (Zhao, Braams, Fukuda, Overton and Percus, J. Chem. Phys. 120, 2095, 2004). For a
 * product A of three operators, ⟨A†A + AA†⟩ is not negative, and its three-electron parts cancel.
 */
import {
  type Affine,
  affine,
  type AffinePart,
  affineSum,
  type Problem,
  ZERO,
} from "../../math/semidefinite/problem.ts";
import { range } from "../../math/vector.ts";
import type { Densities } from "./densities.ts";

/** Spin orbital p is shell p >> 1, and is β if p is odd. */
type Triple = [number, number, number];

/** ρ and Γ between spin orbitals (eq. 2). */
export function uncoupled({ sector, rho, gamma }: Densities): {
  one: (p: number, q: number) => Affine;
  two: (p: number, q: number, r: number, s: number) => Affine;
} {
  const level = (p: number): number => (p >> 1) + (sector.isHighestWeight ? (p & 1) * sector.shells.length : 0);
  const two = (p: number, q: number, r: number, s: number): Affine => {
    const coupled = (S: number): Affine => gamma({ L: 0, S }, level(p), level(q), level(r), level(s));
    if (sector.isHighestWeight) return coupled(0);
    if ((p & 1) + (q & 1) !== (r & 1) + (s & 1)) return ZERO;
    return (p & 1) === (q & 1) ? coupled(1) : affine([0.5, coupled(1)], [(p & 1) === (r & 1) ? 0.5 : -0.5, coupled(0)]);
  };
  return { one: (p, q) => ((p ^ q) & 1 ? ZERO : rho(level(p), level(q))), two };
}

/** Each index in turn before the other two, with the sign of that order. */
function leading([i, j, k]: Triple): [number, ...Triple][] {
  return [
    [1, i, j, k],
    [-1, j, i, k],
    [1, k, i, j],
  ];
}

export function addThreeIndexConditions(
  problem: Problem,
  densities: Densities,
  hasT2: boolean,
  irreps: readonly string[],
): void {
  const { shells, isHighestWeight } = densities.sector;
  const { one, two } = uncoupled(densities);
  const t1 = (row: Triple, column: Triple): Affine => {
    const parts: AffinePart[] = [Number(row === column)];
    for (const [rowSign, i, j, k] of leading(row)) {
      for (const [columnSign, l, m, n] of leading(column)) {
        if (j === m && k === n) parts.push([-rowSign * columnSign, one(i, l)]);
        if (i === l) parts.push([rowSign * columnSign, two(j, k, m, n)]);
      }
    }
    return affineSum(parts);
  };
  const t2 = ([i, j, k]: Triple, [l, m, n]: Triple): Affine => {
    const parts: AffinePart[] = [];
    if (j === m && k === n) parts.push(one(i, l));
    if (i === l) parts.push(two(j, k, m, n));
    if (j === m) parts.push([-1, two(i, n, l, k)]);
    if (k === n) parts.push([-1, two(i, m, l, j)]);
    if (j === n) parts.push(two(i, m, l, k));
    if (k === m) parts.push(two(i, n, l, j));
    return affineSum(parts);
  };
  // In a spin-averaged state, the block with Ms = 1/2 holds every doublet and quartet.
  const addBlocks = (name: string, triples: Triple[], firstSign: number, element: typeof t1): void => {
    for (const spin of isHighestWeight ? [3, 1, -1, -3] : [1]) {
      irreps.forEach((label, irrep) => {
        const rows = triples.filter(
          ([i, j, k]) =>
            firstSign * (1 - 2 * (i & 1)) + 2 - 2 * (j & 1) - 2 * (k & 1) === spin &&
            (shells[i >> 1].irrep ^ shells[j >> 1].irrep ^ shells[k >> 1].irrep) === irrep,
        );
        problem.positive(rows.length, (row, column) => element(rows[row], rows[column]), {
          label: `${name} ${label}, Ms = ${spin}/2`,
        });
      });
    }
  };
  const count = 2 * shells.length;
  const triples = range(0, count).flatMap((i) =>
    range(0, count).flatMap((j) => range(j + 1, count).map((k): Triple => [i, j, k])),
  );
  addBlocks(
    "T1",
    triples.filter(([i, j]) => i < j),
    1,
    t1,
  );
  if (hasT2) addBlocks("T2", triples, -1, t2);
}
