/**
 * Second-order energy and unrelaxed density. Each spin has its own semicanonical orbitals, so one set of equations
 * serves RHF, UHF and ROHF, for which single excitations contribute (Knowles and others, 1991).
 */
import { densityOf } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { diagonaliseWithin } from "../../chemistry/orbitals.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import {
  at,
  combine,
  fromBasis,
  inBasis,
  type Matrix,
  multiply,
  pickColumns,
  readMatrix,
  tabulate,
  transpose,
  transposeTimes,
} from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import { type EvaluatedDeterminant, occupiedOrbitals } from "../scf/determinant.ts";

export interface Mp2Solution {
  terms: { singles: number; sameSpin: number; oppositeSpin: number };
  /** Spin-summed, over basis functions. */
  density: Matrix;
}

interface SpinOrbitals {
  occupied: Matrix;
  virtual: Matrix;
  /** ε_i - ε_a */
  gaps: Matrix;
  /** f_ia */
  coupling: Matrix;
  /** [P, i, a] */
  vectors: Tensor;
  holes: Tensor;
  particles: Tensor;
}

function semicanonical(
  scope: Scope,
  hamiltonian: Hamiltonian,
  reference: EvaluatedDeterminant,
  spin: number,
  frozen: number,
): SpinOrbitals {
  const set = reference.sets[spin % reference.sets.length];
  const [count, size] = [reference.counts[spin], set.irreps.length];
  const fock = reference.focks[spin];
  const { orbitals, values } = diagonaliseWithin(set, inBasis(fock, set.coefficients), [
    [frozen, count],
    [count, size],
  ]);
  const occupied = pickColumns(orbitals.coefficients, range(frozen, count));
  const virtual = pickColumns(orbitals.coefficients, range(count, size));
  return {
    occupied,
    virtual,
    gaps: tabulate(occupied.columns, virtual.columns, (i, a) => values[frozen + i] - values[count + a]),
    coupling: transposeTimes(occupied, fock, virtual),
    vectors: hamiltonian.twoElectron.transform(scope, occupied, virtual),
    holes: scope.zeros([occupied.columns, occupied.columns]),
    particles: scope.zeros([virtual.columns, virtual.columns]),
  };
}

/** The integrals (ia|jb) and amplitudes for one j, both [i, a, b]. */
function pairAmplitudes(scope: Scope, own: SpinOrbitals, other: SpinOrbitals, j: number): [Tensor, Tensor] {
  const integrals = scope.einsum("Pia,Pb->iab", own.vectors, other.vectors.transpose([1, 0, 2]).at(j));
  const denominators = tabulate(
    own.gaps.data.length,
    other.gaps.columns,
    (ia, b) => own.gaps.data[ia] + at(other.gaps, j, b),
  );
  return [integrals, scope.divide(integrals, scope.tensor(denominators.data, integrals.shape))];
}

/** Adds the density that amplitudes [i, a, b] give the spin of i and a, and returns their product with the integrals. */
function accumulate(
  scope: Scope,
  own: SpinOrbitals,
  integrals: Tensor,
  amplitudes: Tensor,
  weight: number,
): Promise<number> {
  scope.addEinsum(own.holes, weight, "iab,kab->ik", amplitudes, amplitudes);
  scope.addEinsum(own.particles, weight, "iab,icb->ac", amplitudes, amplitudes);
  return scope.scalar(scope.einsum("iab,iab->", amplitudes, integrals));
}

export async function solveMp2(
  hamiltonian: Hamiltonian,
  reference: EvaluatedDeterminant,
  frozen: number,
  task: Task,
): Promise<Mp2Solution> {
  using scope = task.scope();
  const isClosed = reference.sets.length === 1 && reference.counts[0] === reference.counts[1];
  const spins = (isClosed ? [0] : [0, 1]).map((spin) => semicanonical(scope, hamiltonian, reference, spin, frozen));
  const copies = 2 / spins.length;
  const terms = { singles: 0, sameSpin: 0, oppositeSpin: 0 };
  let done = 0;
  for (const own of spins) {
    for (const other of spins) {
      for (const j of range(0, other.occupied.columns)) {
        await task.fraction(done++ / spins.length / sum(spins.map(({ occupied }) => occupied.columns)));
        using work = scope.child();
        const [integrals, amplitudes] = pairAmplitudes(work, own, other, j);
        if (isClosed || own !== other)
          terms.oppositeSpin += (copies / 2) * (await accumulate(work, own, integrals, amplitudes, 1));
        if (own !== other) continue;
        const antisymmetric = work.copy(amplitudes);
        work.add(antisymmetric, amplitudes.transpose([0, 2, 1]), -1);
        terms.sameSpin += (copies / 2) * (await accumulate(work, own, integrals, antisymmetric, 0.5));
      }
    }
  }
  const densities = [0, 1].map((spin) => [1, densityOf(occupiedOrbitals(reference, spin))] as [number, Matrix]);
  for (const { occupied, virtual, gaps, coupling, holes, particles } of spins) {
    const singles = { ...coupling, data: coupling.data.map((value, index) => value / gaps.data[index]) };
    terms.singles += copies * dot(singles.data, coupling.data);
    const mixed = multiply(occupied, singles, transpose(virtual));
    const emptied = combine([1, await readMatrix(scope, holes)], [1, densityOf(singles)]);
    const filled = combine([1, await readMatrix(scope, particles)], [1, transposeTimes(singles, singles)]);
    densities.push(
      [-copies, fromBasis(emptied, occupied)],
      [copies, fromBasis(filled, virtual)],
      [copies, mixed],
      [copies, transpose(mixed)],
    );
  }
  return { terms, density: combine(...densities) };
}
