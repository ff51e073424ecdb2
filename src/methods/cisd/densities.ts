/** Density and transition density matrices of CISD vectors, over the correlated orbitals. */
import type { Task } from "../../compute/task.ts";
import { type Matrix, readMatrix, tabulate } from "../../math/matrix.ts";
import { dot, range } from "../../math/vector.ts";
import { type Excitations, SPINS } from "./excitations.ts";

export interface CisdVector {
  positions: Int32Array;
  vector: Float64Array;
}

/** ⟨bra| a†_p a_q |ket⟩ for each spin. */
export async function oneBodyDensities(
  excitations: Excitations,
  bra: CisdVector,
  ket: CisdVector,
  task: Task,
): Promise<{ alpha: Matrix; beta: Matrix }> {
  const { closed, occupied, irreps } = excitations;
  const n = irreps.length;
  using scope = task.scope();
  const left = excitations.expand(scope, [bra]);
  const right = bra === ket ? left : excitations.expand(scope, [ket]);
  const overlap = bra.positions === ket.positions ? dot(bra.vector, ket.vector) : 0;
  const [alpha, beta] = SPINS.map((s) => {
    const density = scope.matrix(tabulate(n, n, (p, q) => (p === q && p < (s ? closed : occupied) ? overlap : 0)));
    const holes = density.slice(0, 0, occupied).slice(1, 0, occupied);
    const particles = density.slice(0, closed, n).slice(1, closed, n);
    scope.addEinsum(holes, -1, "ia,ja->ij", right.singles[s], left.singles[s]);
    scope.addEinsum(particles, 1, "ia,ib->ab", left.singles[s], right.singles[s]);
    for (const t of SPINS) {
      const weight = s === t ? 0.5 : 1;
      scope.addEinsum(holes, -weight, "iakc,jakc->ij", right.doubles[s][t], left.doubles[s][t]);
      scope.addEinsum(particles, weight, "iakc,ibkc->ab", left.doubles[s][t], right.doubles[s][t]);
    }
    for (const [view, lower, higher] of [
      [density, left, right],
      [density.transpose(), right, left],
    ] as const) {
      const mixed = view.slice(0, 0, occupied).slice(1, closed, n);
      scope.addEinsum(mixed, 1, "ia,->ia", higher.singles[s], lower.reference);
      for (const t of SPINS) scope.addEinsum(mixed, 1, "iajb,jb->ia", higher.doubles[s][t], lower.singles[t]);
    }
    return density;
  });
  return { alpha: await readMatrix(scope, alpha), beta: await readMatrix(scope, beta) };
}

/** For each determinant K of two electrons fewer, the amplitudes ⟨K| a_r a_p |state⟩ for spin orbitals p < r. */
function removePairs(
  excitations: Excitations,
  { positions, vector }: CisdVector,
): Map<string, { p: number; r: number; amplitude: number }[]> {
  const { closed, occupied, irreps } = excitations;
  const n = irreps.length;
  const remainders: ReturnType<typeof removePairs> = new Map();
  positions.forEach((position, index) => {
    const electrons = [...range(0, occupied), ...range(n, n + closed)];
    // Putting the new orbital in the old one's place is a† i, with no sign; sorting then gives the sign.
    for (const { spin, from, to } of excitations.movesAt(position))
      electrons[spin * occupied + from] = spin * n + closed + to;
    const inversions = electrons.reduce((count, p, k) => count + electrons.slice(k).filter((q) => q < p).length, 0);
    electrons.sort((left, right) => left - right);
    electrons.forEach((r, second) => {
      electrons.slice(0, second).forEach((p, first) => {
        const key = electrons.filter((q) => q !== p && q !== r).join();
        const amplitude = (-1) ** (inversions + first + second - 1) * vector[index];
        if (!remainders.get(key)?.push({ p, r, amplitude })) remainders.set(key, [{ p, r, amplitude }]);
      });
    });
  });
  return remainders;
}

/** [p, q, r, s] = ⟨bra| E_pq E_rs - δ_qr E_ps |ket⟩. It visits every determinant in turn, so it suits small cases only. */
export async function twoBodyDensity(
  excitations: Excitations,
  bra: CisdVector,
  ket: CisdVector,
  task: Task,
): Promise<Float64Array> {
  const n = excitations.irreps.length;
  const density = new Float64Array(n ** 4);
  const add = (p: number, q: number, r: number, s: number, value: number): void => {
    if (p < n === q < n && r < n === s < n) density[(((p % n) * n + (q % n)) * n + (r % n)) * n + (s % n)] += value;
  };
  const kets = removePairs(excitations, ket);
  for (const [key, bras] of bra === ket ? kets : removePairs(excitations, bra)) {
    for (const { p: q, r: s, amplitude } of kets.get(key) ?? []) {
      for (const { p, r, amplitude: other } of bras) {
        const value = amplitude * other;
        add(p, q, r, s, value);
        add(r, s, p, q, value);
        add(p, s, r, q, -value);
        add(r, q, p, s, -value);
      }
    }
    await task.checkpoint();
  }
  return density;
}
