/** GMC-QDPT without spinors: spin orbitals stand in for them, and the states keep the job's spin and irrep. */
import { closedShellFock } from "../../chemistry/fock.ts";
import { diagonaliseWithin, type Orbitals } from "../../chemistry/orbitals.ts";
import { fromOrbitals } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import type { SpinorDeterminant } from "../../manybody/spinors/space.ts";
import { diagonalOf, inBasis, pickColumns, scaleColumns } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { runActiveSpace } from "../casscf/run.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, OrbitalRole, OrbitalSetOutput } from "../method.ts";
import type { ActivePairs } from "../relativity/active-space.ts";

export interface SpinFreeReference {
  space: ActivePairs;
  shown: OrbitalSetOutput;
  converged: boolean;
  /** True for a determinant with all of its spin along z, in the job's irrep. */
  allows: (determinant: SpinorDeterminant) => boolean;
  irrepOf(determinant: SpinorDeterminant): number;
}

const CASSCF = { tolerance: 1e-7, maxIterations: 100 };

interface Chosen extends ActiveSpace {
  occupations: number[];
  converged: boolean;
}

async function chosenOrbitals(calculation: Calculation): Promise<Chosen> {
  const { system, settings } = calculation;
  if (settings.active?.optimize) {
    const { orbitals, active, converged } = await runActiveSpace(calculation, CASSCF);
    const [set, electrons] = [orbitals[0], active!.electrons];
    const inactive = (system.electrons - electrons) / 2;
    return {
      orbitals: set,
      inactive,
      active: active!.orbitals,
      electrons,
      occupations: Array.from(set.occupations),
      converged,
    };
  }
  const { space, reference } = await selectActiveSpace(calculation);
  const [open, closed] = spinCounts(system.electrons, system.multiplicity);
  const occupations = space!.orbitals.irreps.map((_, p) => Number(p < open) + Number(p < closed));
  return { ...space!, occupations, converged: reference?.converged ?? true };
}

/** Optimised orbitals may be any mixture within their class, and are taken canonical, as MC-QDPT takes them. */
async function withEnergies(
  calculation: Calculation,
  chosen: Chosen,
): Promise<{ orbitals: Orbitals; values: Float64Array }> {
  const { orbitals, occupations, inactive, active } = chosen;
  using scope = calculation.task.scope();
  const filled = scaleColumns(
    pickColumns(orbitals.coefficients, range(0, inactive + active)),
    occupations.map((held) => Math.sqrt(Math.max(0, held) / 2)),
  );
  const fock = inBasis(await closedShellFock(scope, await calculation.hamiltonian(), filled), orbitals.coefficients);
  if (!calculation.settings.active?.optimize) return { orbitals, values: diagonalOf(fock) };
  const edges = [0, inactive, inactive + active, fock.rows];
  return diagonaliseWithin(
    orbitals,
    fock,
    range(0, 3).map((k) => [edges[k], edges[k + 1]]),
  );
}

export async function spinFreeReference(calculation: Calculation): Promise<SpinFreeReference> {
  const { system, settings } = calculation;
  const chosen = await chosenOrbitals(calculation);
  const { inactive, active, electrons, occupations, converged } = chosen;
  const { orbitals, values } = await withEnergies(calculation, chosen);
  const hamiltonian = await calculation.spinorHamiltonian();
  const roles = occupations.map((_, p): OrbitalRole => {
    if (p < inactive) return p < settings.frozenCore ? "frozen" : "inactive";
    return p < inactive + active ? "active" : "virtual";
  });
  const about = { title: "Reference orbitals", energies: [...values], occupations, roles };
  const pairs = fromOrbitals(hamiltonian, system.space.overlap, orbitals.coefficients);
  const label = settings.states.irrep;
  const wanted = label === undefined ? undefined : findIrrep(system.space.group, label, "states.irrep");
  const irrepOf = (determinant: SpinorDeterminant): number =>
    determinant.reduce((product, spinor) => product ^ orbitals.irreps[inactive + (spinor >> 1)], 0);
  const [, betas] = spinCounts(electrons, system.multiplicity);
  return {
    space: { hamiltonian, set: { ...about, pairs }, inactive, active, electrons },
    shown: { coefficients: orbitals.coefficients, irreps: orbitals.irreps, ...about },
    converged,
    irrepOf,
    allows: (determinant) =>
      determinant.filter((spinor) => spinor & 1).length === betas &&
      (wanted === undefined || irrepOf(determinant) === wanted),
  };
}
