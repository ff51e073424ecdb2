import { at, combine, diagonalMatrix, diagonalOf, type Matrix, tabulate } from "../../math/matrix.ts";
import type { ActiveStates, SymmetricDensities } from "../active-space-solver.ts";
import { electronDensities, type PairDensities } from "./hamiltonian.ts";

export interface PairState extends PairDensities {
  energy: number;
}

/** States of seniority zero that are known by their densities alone. Each is a totally symmetric singlet. */
export class PairStates implements ActiveStates {
  readonly states: { energy: number; irrep: number }[];
  readonly lowestByIrrep = new Map<number, number>();

  constructor(
    readonly found: readonly PairState[],
    readonly converged: boolean,
  ) {
    this.states = found.map(({ energy }) => ({ energy, irrep: 0 }));
  }

  /** It is the state's own, whatever `ket` is. */
  oneBody(state: number, _ket: number): { alpha: Matrix; beta: Matrix } {
    const alpha = diagonalMatrix(diagonalOf(this.found[state].transfer));
    return { alpha, beta: alpha };
  }

  twoBody(bra: number, ket: number): Promise<Float64Array> {
    if (bra !== ket) throw new Error("States of seniority zero give no two-body transition densities.");
    const { correlation, transfer } = this.found[bra];
    const n = transfer.rows;
    const two = tabulate(n * n, n * n, (pq, rs) => {
      const [p, q, r, s] = [Math.floor(pq / n), pq % n, Math.floor(rs / n), rs % n];
      if (pq === rs) return 2 * at(transfer, p, q);
      return p === q && r === s ? 4 * at(correlation, p, r) : p === s && q === r ? -2 * at(correlation, p, q) : 0;
    });
    return Promise.resolve(two.data);
  }

  averagedDensities(weights: readonly number[]): Promise<SymmetricDensities> {
    const average = (key: keyof PairDensities): Matrix =>
      combine(...this.found.map((state, index) => [weights[index], state[key]] as const));
    return Promise.resolve(electronDensities({ correlation: average("correlation"), transfer: average("transfer") }));
  }

  spinSquared(): number {
    return 0;
  }
}
