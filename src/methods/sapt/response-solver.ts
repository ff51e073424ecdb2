/** The projected response C(ω) D of eqs. 8 and 10, by its series or by a Krylov solve, on either back end. */

import { RowPanels } from "../../compute/row-panels.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { gmres } from "../../math/krylov.ts";
import { type Matrix, tabulate } from "../../math/matrix.ts";
import type { QuadratureNode } from "../../math/quadrature.ts";
import type { LinearOperator } from "../../math/subspace.ts";
import { norm } from "../../math/vector.ts";
import type { Response } from "./erpa.ts";

/** A monomer's ERPA matrices, held where `owner` computes. */
export class ResponseOperator {
  readonly energies: Tensor;
  readonly plus: RowPanels;
  readonly minus: RowPanels;

  constructor(
    readonly owner: Scope,
    readonly response: Response,
    mostElements?: number,
  ) {
    this.energies = owner.tensor(response.energies);
    this.plus = new RowPanels(owner, response.plus, mostElements);
    this.minus = new RowPanels(owner, response.minus, mostElements);
  }
}

/** [node, mode]: the diagonal C(ω) of order 0. */
export function uncoupledResponse({ energies }: Response, nodes: QuadratureNode[]): Matrix {
  return tabulate(
    nodes.length,
    energies.length,
    (node, p) => energies[p] / (energies[p] ** 2 + nodes[node].position ** 2),
  );
}

/** Λ = 1 / (ε² + ω²), with a column for each ω². */
function denominators(scope: Scope, { energies }: Response, squaredFrequencies: number[]): Tensor {
  return scope.matrix(
    tabulate(
      energies.length,
      squaredFrequencies.length,
      (p, column) => 1 / (energies[p] ** 2 + squaredFrequencies[column]),
    ),
  );
}

/**
 * The recursion of eqs. 14 to 23, with the factorials absorbed and no product of two square matrices:
 *
 *   T₀ = Λ ε D,   U₋₁ = -D,   U_k = A₋⁽¹⁾ T_k,   T_(k+1) = -Λ [ε U_k + A₊⁽¹⁾ (ε T_k + U_(k-1))]
 */
export class ResponseSeries {
  /** T_k, and the sum of the terms so far. */
  readonly term: Tensor;
  readonly sum: Tensor;
  private readonly earlier: Tensor;
  private readonly Λ: Tensor;

  /** Each column of the source D has its own ω². */
  constructor(
    private readonly scope: Scope,
    private readonly operator: ResponseOperator,
    source: Matrix,
    squaredFrequencies: number[],
  ) {
    this.Λ = denominators(scope, operator.response, squaredFrequencies);
    this.earlier = scope.matrix(source);
    this.term = scope.einsum("p,pL,pL->pL", operator.energies, this.Λ, this.earlier);
    this.sum = scope.copy(this.term);
    scope.assign(this.earlier, this.earlier, -1);
  }

  advance(): void {
    using work = this.scope.child();
    const { energies, plus, minus } = this.operator;
    const { term, earlier } = this;
    const U = minus.times(work, term);
    work.addEinsum(earlier, 1, "p,pL->pL", energies, term);
    const bracket = plus.times(work, earlier);
    work.addEinsum(bracket, 1, "p,pL->pL", energies, U);
    work.elementwise({ apply: "multiply", out: term, a: this.Λ, b: bracket, keep: 0, factor: -1 });
    work.assign(earlier, U);
    work.add(this.sum, term);
  }
}

export interface SolvedResponse {
  solution: Matrix;
  /** The residual as a fraction of the right side. */
  error: number;
  converged: boolean;
}

/** (A₊ A₋ + ω²)⁻¹ A₊ source, by GMRES on the equation times Λ. Each column has its own ω², negative on the real axis. */
export async function solveResponse(
  { owner, response, energies, plus, minus }: ResponseOperator,
  source: Matrix,
  squaredFrequencies: number[],
  tolerance: number,
  task: Task,
): Promise<SolvedResponse> {
  const { rows, columns } = source;
  if (norm(source.data) === 0) return { solution: source, error: 0, converged: true };
  using scope = owner.emulatesGpu ? new Scope() : owner.child("exact");
  using rough = owner.child("fast");
  // The CPU can read what a GPU's scope owns and has not changed.
  const Λ = denominators(rough, response, squaredFrequencies);
  const given = scope.matrix(source);
  const driven = plus.times(scope, given);
  scope.addEinsum(driven, 1, "p,pL->pL", energies, given);
  const right = await scope.read(scope.einsum("pL,pL->pL", Λ, driven));
  const product =
    (parent: Scope): LinearOperator =>
    async (vector, result) => {
      using work = parent.child();
      const x = work.tensor(vector, [rows, columns]);
      const inner = minus.times(work, x);
      const coupled = work.einsum("p,pL->pL", energies, inner);
      work.addEinsum(inner, 1, "p,pL->pL", energies, x);
      work.add(coupled, plus.times(work, inner));
      work.addEinsum(x, 1, "pL,pL->pL", Λ, coupled);
      await work.read(x, result);
    };
  const { solution, residual, converged } = await gmres(
    { right, apply: product(scope), applyRoughly: owner.mayUseGpu ? product(rough) : undefined },
    { tolerance: tolerance * norm(right), onIteration: () => task.checkpoint() },
  );
  return { solution: { rows, columns, data: solution }, error: residual / norm(right), converged };
}
