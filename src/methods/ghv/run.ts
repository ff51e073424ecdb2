import { type ActiveHamiltonian, activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import { hasPositiveIntegrals } from "../../chemistry/explicit-integrals.ts";
import { closedShellFock } from "../../chemistry/fock.ts";
import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { pickColumns } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { runCisd } from "../cisd/run.ts";
import type { Calculation, MethodOutput, OrbitalSetOutput } from "../method.ts";
import { runMp2 } from "../mp2/run.ts";
import { naturalOrbitalSet } from "../natural-orbitals.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock } from "../scf/solve.ts";
import { stateDensities } from "../state-densities.ts";
import { type FlowOptions, type FlowOutcome, followFlow } from "./flow.ts";
import type { HypervirialResult } from "./result.ts";

const MOST_COMPARED_DETERMINANTS = 2e6;
const CI_OPTIONS = { tolerance: 1e-5, maxIterations: 200 };
/** An occupation this far from 0 and 2, or an eigenvalue this far below zero, puts the reconstruction in doubt. */
const DOUBTFUL_OCCUPATION = 0.2;
const DOUBTFUL_EIGENVALUE = -5e-3;

async function fullCiEnergy(integrals: ActiveHamiltonian, electrons: number, task: Task): Promise<number> {
  const request = { electrons, multiplicity: 1, count: 1, irrep: 0 };
  return (await fciSolver.solve(integrals, request, CI_OPTIONS, task)).states[0].energy;
}

function warn(
  { findings }: FlowOutcome,
  { occupations }: OrbitalSetOutput,
  options: FlowOptions,
  electrons: number,
  task: Task,
): void {
  const { stoppedBy, trace, spectra } = findings;
  if (stoppedBy === "none") {
    task.note(
      `The flow ended at λ = ${trace[trace.length - 1].lambda.toPrecision(3)} before its stopping rule was met. ` +
        "If its residuals were still falling, raise maxLambda and maxIterations.",
    );
  }
  if (stoppedBy === "ghv" && options.stop !== "ghv")
    task.note("The 1-CSE error passed no clear minimum, so the energy was read where the GHV error is least.");
  const lowest = Math.min(...spectra.map((spectrum) => spectrum.lowest));
  const openness = Math.max(...Array.from(occupations, (occupation) => Math.min(occupation, 2 - occupation)));
  if (electrons > 2 && (lowest < DOUBTFUL_EIGENVALUE || openness > DOUBTFUL_OCCUPATION)) {
    task.note(
      `GHV's 3-RDM assumes one dominant determinant, but an occupation here is ${openness.toFixed(2)} from 0 or 2 and the ` +
        `lowest eigenvalue of the two-body matrices is ${lowest.toExponential(1)}. ` +
        (options.cumulant === "full"
          ? "Prefer casscf."
          : 'For multiple bonds try "cumulant": "full"; for stretched ones, casscf.'),
    );
  }
}

export async function runGhv(
  calculation: Calculation,
  options: FlowOptions & { compareMethods: boolean },
): Promise<MethodOutput> {
  const { system, settings, task } = calculation;
  const { scf, frozenCore, states } = settings;
  const { group } = system.space;
  if (states.irrep !== undefined && findIrrep(group, states.irrep, "states.irrep") !== 0)
    throw new ResolventError(
      `GHV gives only the closed-shell ${group.irreps[0]} state, but states.irrep is ${states.irrep}.`,
    );
  const hamiltonian = await calculation.hamiltonian();
  // An attractive model has no Hartree-Fock step, and starts from its own lowest levels.
  const reference = hasPositiveIntegrals(hamiltonian) ? await hartreeFock(calculation, "restricted") : undefined;
  const [start] = reference ? scfOrbitalSets(reference) : (system.given?.sets as OrbitalSetOutput[]);
  const size = start.irreps.length;
  const electrons = system.electrons - 2 * frozenCore;
  const [core, correlated] = splitOrbitals({ orbitals: start, inactive: frozenCore, active: size - frozenCore });
  using scope = task.scope();
  const integrals = (await activeIntegrals(scope, hamiltonian, core, correlated)).hamiltonian;

  const comparison: HypervirialResult["comparison"] = [];
  if (options.compareMethods && reference) {
    comparison.push({ method: "MP2", energy: (await runMp2(calculation, "restricted")).states[0].energy });
    comparison.push({ method: "CISD", energy: (await runCisd(calculation, CI_OPTIONS)).states[0].energy });
  }
  const exact =
    options.compareMethods && totalDeterminants(size - frozenCore, electrons, 1) <= MOST_COMPARED_DETERMINANTS
      ? await calculation.step("Full CI", ["ghv", scf, frozenCore], (stage) =>
          fullCiEnergy(integrals, electrons, stage),
        )
      : undefined;
  if (exact !== undefined) comparison.push({ method: "Full CI", energy: exact });

  const outcome = await calculation.step("GHV", [scf, frozenCore, options], (stage) =>
    followFlow(integrals, electrons, options, stage),
  );
  const { energy, firstEnergy, density, findings } = outcome;
  const densities = stateDensities(core, correlated.coefficients, { alpha: density, beta: density });
  const fock = await closedShellFock(
    scope,
    hamiltonian,
    pickColumns(start.coefficients, range(0, system.electrons / 2)),
  );
  const roles = start.roles.map((role, index) => (index < frozenCore ? "frozen" : role));
  const natural = naturalOrbitalSet(hamiltonian, start, roles, [frozenCore, size], {
    density: densities.density,
    fock,
  });
  warn(outcome, natural, options, electrons, task);
  const correlation = (exact ?? firstEnergy) - firstEnergy;
  return {
    converged: findings.stoppedBy !== "none" && reference?.converged !== false,
    group,
    states: [{ energy, irrep: 0, spinSquared: 0, ...densities }],
    referenceEnergy: firstEnergy,
    orbitals: [natural, start],
    hypervirial: {
      ...findings,
      comparison: [{ method: reference ? "Hartree-Fock" : "Determinant", energy: firstEnergy }, ...comparison],
      ...(correlation < -1e-8 && { correlationRecovered: (100 * (energy - firstEnergy)) / correlation }),
    },
  };
}
