/** One state of a monomer, as all that the interaction needs of it: natural orbitals and density matrices. */
import { closedShellFock } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { diagonaliseWithin, naturalOrbitals, type Orbitals } from "../../chemistry/orbitals.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { diagonalMatrix, inBasis, type Matrix, pick, pickColumns, place, scaleColumns } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";

/**
 * Over the active orbitals, with Q = Eα - Eβ. The cumulants, both [p, q, r, s], are what remains of the products:
 *
 *   ⟨E_pq E_rs⟩ = D_pq D_rs + D_ps δ_qr - ½ D_ps D_rq + cumulant
 *   ⟨E_pq Q_rs⟩ = D_pq Q_rs + Q_ps δ_qr - ½ (D_ps Q_rq + Q_ps D_rq) + spinCumulant
 */
export interface ActiveDensities {
  density: Matrix;
  spinDensity: Matrix;
  cumulant: Float64Array;
  /** Absent if it is zero, or if nothing needs it. */
  spinCumulant?: Float64Array;
}

export interface MonomerState extends ActiveDensities {
  /** Counted from 1. */
  state: number;
  energy: number;
  irrep: number;
  converged: boolean;
  isDeterminant: boolean;
  /** Inactive, active, virtual. The open shells of a determinant are its active orbitals. */
  orbitals: Orbitals;
  inactive: number;
  /** To each lower state of the active space, with the transition density over the active orbitals. */
  downward: { energy: number; density: Matrix }[];
}

/** Its active orbitals are natural, and the others diagonalise `fock`. */
export interface Monomer extends MonomerState {
  /** Inactive and active. */
  occupied: number;
  /** From 0 to 2, for every orbital. */
  occupations: Float64Array;
  /** The mean field of this state, over its orbitals. */
  fock: Matrix;
}

export function coefficientsOf({ orbitals }: Monomer, start = 0, end: number = orbitals.irreps.length): Matrix {
  return pickColumns(orbitals.coefficients, range(start, end));
}

/** Columns C with C Cᵀ equal to half of the monomer's density. */
export function weightedOrbitals(monomer: Pick<Monomer, "orbitals" | "occupied" | "occupations">): Matrix {
  const roots = monomer.occupations.map((occupation) => Math.sqrt(occupation / 2));
  return scaleColumns(pickColumns(monomer.orbitals.coefficients, range(0, monomer.occupied)), roots);
}

export async function inNaturalOrbitals(state: MonomerState, hamiltonian: Hamiltonian, task: Task): Promise<Monomer> {
  const { inactive, spinCumulant } = state;
  const [size, active] = [state.orbitals.irreps.length, state.density.rows];
  const occupied = inactive + active;
  const indices = range(inactive, occupied);
  const density = place(
    diagonalMatrix(range(0, size).map((p) => (p < inactive ? 2 : 0))),
    indices,
    indices,
    state.density,
  );
  const natural = naturalOrbitals(state.orbitals, density, [[inactive, occupied]]);
  const occupations = natural.values.map((value) => Math.max(0, Math.min(2, value)));
  using scope = task.scope();
  const fock = await closedShellFock(scope, hamiltonian, weightedOrbitals({ ...natural, occupied, occupations }));
  const { orbitals } = diagonaliseWithin(natural.orbitals, inBasis(fock, natural.orbitals.coefficients), [
    [0, inactive],
    [occupied, size],
  ]);
  const rotation = pick(natural.rotation, indices);
  const rotated = (values: Float64Array): Float64Array => {
    if (active === 0) return values;
    using host = new Scope();
    const [tensor, u] = [host.tensor(values, [active, active, active, active]), host.matrix(rotation)];
    return host.einsum("pqrs,pa,qb,rc,sd->abcd", tensor, u, u, u, u).data.slice();
  };
  return {
    ...state,
    orbitals,
    occupied,
    occupations,
    fock: inBasis(fock, orbitals.coefficients),
    density: inBasis(state.density, rotation),
    spinDensity: inBasis(state.spinDensity, rotation),
    cumulant: rotated(state.cumulant),
    spinCumulant: spinCumulant && rotated(spinCumulant),
    downward: state.downward.map(({ energy, density }) => ({ energy, density: inBasis(density, rotation) })),
  };
}
