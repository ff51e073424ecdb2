/** The Hamiltonian of the correlated orbitals, which all references share. */
import { closedShellFock, densityOf } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { at, inBasis, type Matrix, readMatrix } from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import type { SpinLists } from "./layout.ts";

/** Of the correlated orbitals, those below `inactive` are full in every reference, and those from `firstVirtual` on empty. */
export interface Partition {
  inactive: number;
  firstVirtual: number;
  irreps: readonly number[];
}

export interface ClusterIntegrals {
  partition: Partition;
  /** With the frozen core's energy. */
  constant: number;
  /** [p, q], with the frozen core's field. */
  oneElectron: Tensor;
  /** The Cholesky vectors, [p, q, P]. */
  vectors: Tensor;
  /** (kd|lc) as [k, c, l, d], over all possible holes and particles. The particles count from `inactive`. */
  exchange: Tensor;
  /** f_pp of a determinant, for α and for β. */
  levels(occupied: SpinLists): number[][];
}

/** A software adapter takes a thousand times longer than the CPU over an exact product, so it gets only the f32 work. */
export function exactScope(task: Task): Scope {
  return task.forExactWork().scope();
}

/** The tensors belong to `owner`, and never change. */
export async function clusterIntegrals(
  owner: Scope,
  hamiltonian: Hamiltonian,
  orbitals: { core: Matrix; correlated: Matrix },
  partition: Partition,
  task: Task,
): Promise<ClusterIntegrals> {
  const { core, correlated } = orbitals;
  const { inactive, firstVirtual } = partition;
  const n = correlated.columns;
  using scope = exactScope(task);
  const coreFock = await closedShellFock(scope, hamiltonian, core);
  const [density, oneElectron] = [densityOf(core).data, inBasis(coreFock, correlated)];
  const vectors = owner.empty([n, n, hamiltonian.twoElectron.count]);
  scope.assign(vectors, hamiltonian.twoElectron.transform(scope, correlated, correlated).transpose([1, 2, 0]));
  const possibleHoles = vectors.slice(0, 0, firstVirtual);
  const ov = scope.copy(possibleHoles.slice(1, inactive, n));
  const exchange = owner.empty([firstVirtual, n - inactive, firstVirtual, n - inactive]);
  scope.assign(exchange, scope.einsum("kdP,lcP->kdlc", ov, ov).transpose([0, 3, 2, 1]));
  const diagonal = scope.einsum("ppP->pP", vectors);
  const repulsion = await readMatrix(scope, scope.einsum("kP,pP->kp", diagonal.slice(0, 0, firstVirtual), diagonal));
  const attraction = await readMatrix(scope, scope.einsum("kpP,kpP->kp", possibleHoles, possibleHoles));
  const level = (p: number, own: readonly number[], all: readonly number[]): number =>
    at(oneElectron, p, p) + sum(all.map((k) => at(repulsion, k, p))) - sum(own.map((k) => at(attraction, k, p)));
  return {
    partition,
    constant: hamiltonian.constant + dot(density, hamiltonian.oneElectron.data) + dot(density, coreFock.data),
    oneElectron: owner.matrix(oneElectron),
    vectors,
    exchange,
    levels: (occupied) => occupied.map((own) => range(0, n).map((p) => level(p, own, occupied.flat()))),
  };
}
