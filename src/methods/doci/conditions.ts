/**
 * The P, Q, G, T1 and T2 conditions at seniority zero (Alcoba et al., J. Chem. Phys. 148, 024105, 2018). Their unknowns are
 * D[i][j] = ⟨n_i n_j⟩ and Π[i][j] = ⟨b†_i b_j⟩, whose diagonals are the occupations ρ.
 */
import { type Affine, affine, type Problem } from "../../math/semidefinite/problem.ts";
import { range } from "../../math/vector.ts";
import type { Moments } from "./moments.ts";
import { requirePositivity, subsetsOf } from "./positivity.ts";
import type { Conditions } from "./result.ts";

interface Unknowns {
  problem: Problem;
  all: number[];
  rho: Affine[];
  d: Affine[][];
  pi: Affine[][];
}

function requirePqg({ problem, all, rho, d, pi }: Unknowns): void {
  problem.positive(all.length, (i, j) => pi[i][j], { label: "P" });
  problem.positive(all.length, (i, j) => (i === j ? affine(1, [-1, rho[i]]) : pi[i][j]), { label: "Q" });
  problem.positive(all.length, (i, j) => d[i][j], { label: "G" });
  for (const pair of subsetsOf(all, 2)) {
    const [i, j] = pair;
    problem.nonNegative(d[i][j], "P");
    problem.nonNegative(affine(1, [-1, rho[i]], [-1, rho[j]], d[i][j]), "Q");
    problem.positive(2, (x, y) => (x === y ? affine(rho[pair[x]], [-1, d[i][j]]) : pi[i][j]), { label: "G" });
  }
}

function requireT1({ problem, all, rho, d, pi }: Unknowns): void {
  for (const [i, j, k] of subsetsOf(all, 3))
    problem.nonNegative(affine(1, [-1, rho[i]], [-1, rho[j]], [-1, rho[k]], d[i][j], d[j][k], d[i][k]), "T1");
  for (const a of all) {
    const others = all.toSpliced(a, 1);
    const element = (i: number, j: number): Affine =>
      i === j ? affine(1, [-1, rho[i]], [-1, rho[a]], [2, d[i][a]]) : pi[i][j];
    problem.positive(others.length, (x, y) => element(others[x], others[y]), { label: "T1" });
  }
}

/** The row that T2' adds repeats one that T2 has here already, so the two are the same. */
function requireT2({ problem, all, rho, d, pi }: Unknowns): void {
  for (const triple of subsetsOf(all, 3)) {
    const element = (x: number, y: number): Affine => {
      const [i, j, k] = [0, 1, 2].map((shift) => triple[(x + shift) % 3]);
      return x === y ? affine(rho[i], [-1, d[i][j]], [-1, d[i][k]], d[j][k]) : pi[i][triple[y]];
    };
    problem.positive(3, element, { label: "T2" });
  }
  // The first K rows belong to the numbers n_i, and the rest to pairs that move between a and i.
  const size = all.length;
  for (const a of all) {
    const others = all.toSpliced(a, 1);
    const element = (x: number, y: number): Affine | number => {
      if (x < size) return d[x][y];
      const i = others[x - size];
      if (y < size) return y === a ? pi[i][a] : y === i ? affine([-1, pi[i][a]]) : 0;
      return x === y ? affine(rho[i], rho[a], [-2, d[i][a]]) : pi[i][others[y - size]];
    };
    problem.positive(2 * size - 1, element, { label: "T2" });
  }
}

export function requireConditions(moments: Moments, conditions: Conditions, extraBlocks: boolean): void {
  if (conditions.endsWith("POS")) return requirePositivity(moments, parseInt(conditions), extraBlocks);
  const all = range(0, moments.orbitals);
  const [d, pi] = [moments.table("nn"), moments.table("+-")];
  const unknowns = { problem: moments.problem, all, rho: all.map((i) => d[i][i]), d, pi };
  for (const orbitals of [[], ...subsetsOf(all, 1)]) moments.conserveNumber(moments.word("n", orbitals));
  requirePqg(unknowns);
  if (conditions.includes("T1")) requireT1(unknowns);
  if (conditions.includes("T2")) requireT2(unknowns);
}
