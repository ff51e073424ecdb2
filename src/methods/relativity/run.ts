/** The methods of the registry, when their job has spinors. */
import { NO_SYMMETRY } from "../../chemistry/symmetry/point-group.ts";
import { binomial } from "../../math/combinatorics.ts";
import { at } from "../../math/matrix.ts";
import type { SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import type { ActiveSpaceOptions } from "../casscf/run.ts";
import type { DmrgOptions } from "../dmrg/options.ts";
import type { Calculation, Method, MethodOutput } from "../method.ts";
import { choosePairs, shellFindings, squareAmong, startingPairs, withRoles } from "./active-space.ts";
import { densityOfPairs, describePairs, momentumOf } from "./describe.ts";
import { diracFock, type DiracFockSolution, fillings, type PairSet } from "./dirac-fock.ts";
import { spinorMp2 } from "./mp2.ts";
import { runSpinorCi } from "./run-ci.ts";

/** Over all the ways to fill the open shell. */
function meanSpinSquared(hamiltonian: SpinorHamiltonian, { set, closed, openShell }: DiracFockSolution): number {
  const { constant, one, two } = squareAmong({ hamiltonian, set, inactive: closed, active: openShell?.pairs ?? 0 });
  if (!openShell) return constant;
  const [n, [single, double]] = [one.re.rows, fillings(openShell)];
  let mean = constant;
  for (let t = 0; t < n; t++) {
    mean += single * at(one.re, t, t);
    for (let u = 0; u < n; u++)
      mean += (double / 2) * (at(two.re, t * n + t, u * n + u) - at(two.re, t * n + u, u * n + t));
  }
  return mean;
}

/** `correlated` has the state's natural pairs. */
async function describeDeterminant(
  calculation: Calculation,
  reference: DiracFockSolution,
  shown: PairSet[],
  correlated = { correlation: 0, natural: reference.set },
): Promise<MethodOutput> {
  const hamiltonian = await calculation.spinorHamiltonian();
  const momentum = momentumOf(calculation.system, hamiltonian);
  const state = {
    energy: reference.energy + correlated.correlation,
    irrep: 0,
    spinSquared: meanSpinSquared(hamiltonian, reference),
    density: densityOfPairs(hamiltonian, correlated.natural),
  };
  return {
    converged: reference.converged,
    group: NO_SYMMETRY,
    states: [state],
    orbitals: shown.map((set) => describePairs(hamiltonian, set, momentum)),
    spinors: { ...shellFindings(momentum, reference), levels: [] },
  };
}

/** Given an active space, it shows that space without solving it. */
async function runDiracFock(calculation: Calculation): Promise<MethodOutput> {
  const { system, settings } = calculation;
  const reference = await diracFock(calculation);
  const start = await startingPairs(calculation, reference);
  const { electrons: given, indices, occupations } = settings.active ?? {};
  if (!(given ?? indices ?? occupations)) return describeDeterminant(calculation, reference, [start]);
  const [inactive, active] = choosePairs(start, system.electrons, settings);
  const electrons = system.electrons - 2 * inactive.length;
  return {
    ...(await describeDeterminant(calculation, reference, [withRoles(start, [inactive, active], 0)])),
    active: { electrons, orbitals: active.length, determinants: binomial(2 * active.length, electrons), orbitalSet: 0 },
  };
}

async function runSpinorMp2(calculation: Calculation): Promise<MethodOutput> {
  const reference = await diracFock(calculation);
  const mp2 = await spinorMp2(calculation, reference);
  const output = await describeDeterminant(calculation, reference, [mp2.natural, reference.set], mp2);
  return { ...output, referenceEnergy: reference.energy, terms: { correlation: mp2.correlation } };
}

export async function runWithSpinors(
  method: Method,
  calculation: Calculation,
  options: unknown,
): Promise<MethodOutput> {
  if (method.name === "hf") return runDiracFock(calculation);
  if (method.name === "mp2") return runSpinorMp2(calculation);
  if (method.name === "fci" || method.name === "casci") return runSpinorCi(calculation, options as ActiveSpaceOptions);
  if (method.name === "dmrg")
    return (await import("../spinor-dmrg/run.ts")).runSpinorDmrg(calculation, options as DmrgOptions);
  return method.run(calculation, options);
}
