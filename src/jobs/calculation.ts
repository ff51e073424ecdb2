import { adoptOrbitals, haveIrreps } from "../chemistry/adopt-orbitals.ts";
import { explicitHamiltonian, explicitSpace } from "../chemistry/explicit-integrals.ts";
import { type Hamiltonian, molecularHamiltonian, type OrbitalSpace, orbitalSpace } from "../chemistry/hamiltonian.ts";
import type { SpinorHamiltonian } from "../chemistry/relativity/spinor-hamiltonian.ts";
import { withoutSymmetry } from "../chemistry/symmetry/detect.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { ResolventError } from "../compute/errors.ts";
import type { Task } from "../compute/task.ts";
import { spinCounts } from "../manybody/determinants/counting.ts";
import { identity, type Matrix } from "../math/matrix.ts";
import type { Calculation, GivenOrbitals, Method, MethodOutput, System } from "../methods/method.ts";
import { requireMemory } from "./estimate.ts";
import { fingerprint } from "./fingerprint.ts";
import { fcidumpOrbitals, moldenOrbitals } from "./given-orbitals.ts";
import type { CompleteJob } from "./schema.ts";
import type { StepCache } from "./step-cache.ts";
import { type PreparedSystem, usesSpinors } from "./system.ts";

/** Orbitals from a neighbouring geometry, in classes that end at `edges`. */
export interface CarriedSet {
  coefficients: Matrix;
  edges: number[];
}

/** The system's orbital space and the orbitals that it came with. `carried` takes the place of a file's. */
export function openSystem(prepared: PreparedSystem, task: Task, carried?: CarriedSet[]): System {
  const { electrons, multiplicity, symmetry, basis, source } = prepared;
  if (source.spinors) {
    const orthonormal = { coefficients: identity(basis.size), irreps: new Array<number>(basis.size).fill(0) };
    const space = { overlap: orthonormal.coefficients, group: symmetry.group, orthonormal };
    return { electrons, multiplicity, space, atoms: [], basis, spinorIntegrals: source.spinors.hamiltonian };
  }
  const counts = spinCounts(electrons, multiplicity);
  const note = (message: string): void => task.note(message);
  const fileOrbitals = carried ? undefined : source.orbitals;
  let space: OrbitalSpace = source.integrals
    ? explicitSpace(source.integrals.hamiltonian, symmetry.group)
    : orbitalSpace(basis, symmetry);
  if (fileOrbitals?.some(({ coefficients }) => !haveIrreps(space, coefficients))) {
    note(`The file's orbitals do not each belong to an irrep of ${space.group.name}, so symmetry was not used.`);
    space = orbitalSpace(basis, withoutSymmetry(symmetry.atoms));
  }
  const independent = space.orthonormal.irreps.length;
  if (independent < counts[0]) {
    throw new ResolventError(
      `Only ${independent} of the basis functions are independent, too few for ${electrons} electrons.`,
    );
  }
  if (independent < basis.size)
    note(`The basis is nearly linearly dependent: ${independent} of its ${basis.size} combinations were kept.`);
  let given: GivenOrbitals | undefined;
  if (carried?.length) {
    const sets = carried.map(({ coefficients, edges }) => adoptOrbitals(space, coefficients, edges));
    given = { origin: "neighbour", sets, edges: carried[0].edges };
  } else if (fileOrbitals) given = moldenOrbitals(space, fileOrbitals, note);
  else if (source.integrals) given = fcidumpOrbitals(space, source.integrals.hamiltonian, counts, note);
  return { electrons, multiplicity, space, atoms: symmetry.atoms, basis, given };
}

/** What a method is given: the system, the job's settings, and steps that remember their outcome. */
export function openCalculation(
  prepared: PreparedSystem,
  job: CompleteJob,
  cache: StepCache,
  task: Task,
  carried?: CarriedSet[],
): Calculation {
  const system = { ...openSystem(prepared, task, carried), relativity: job.relativity };
  const { electrons, multiplicity, atoms, basis, space, given } = system;
  const integrals = prepared.source.integrals?.hamiltonian;
  cache.useSystem(fingerprint([atoms, basis, integrals, space.group.name, job.cholesky, job.relativity]));
  const start = fingerprint(given?.sets.map(({ coefficients }) => coefficients));
  const kept = <Value>(name: string, build: (stage: Task) => Value | Promise<Value>): Promise<Value> =>
    cache.step(name, null, task, async (stage) => {
      try {
        return await build(stage);
      } catch (error) {
        cache[Symbol.dispose]();
        throw error;
      }
    });
  const hamiltonian = (): Promise<Hamiltonian> =>
    kept("Integrals", (stage) =>
      integrals
        ? explicitHamiltonian(integrals, space, cache.scope)
        : molecularHamiltonian(system, job.cholesky, cache.scope, stage),
    );
  const spinorHamiltonian = async (): Promise<SpinorHamiltonian> => {
    const builders = await import("../chemistry/relativity/spinor-hamiltonian.ts");
    const { relativity } = job;
    if (relativity?.interaction) {
      return kept("Four-component integrals", (stage) =>
        builders.fourComponentHamiltonian({ ...system, relativity }, job.cholesky, cache.scope, stage),
      );
    }
    const spinFree = builders.spinFreeHamiltonian(await hamiltonian());
    if (!relativity?.twoComponent) return spinFree;
    return kept("X2C", () => builders.twoComponentHamiltonian({ ...system, relativity }, spinFree));
  };
  const { scf, frozenCore, active, states } = job;
  return {
    system,
    settings: { scf, frozenCore, active, states },
    task,
    hamiltonian,
    spinorHamiltonian,
    step: (name, inputs, work) => cache.step(name, [electrons, multiplicity, start, inputs], task, work),
    requireMemory: (cost) => requireMemory(cost, cpu().heap.bytesInUse),
  };
}

/** Runs the job's method, in its solvent if it has one, or over spinors. */
export async function runMethod(
  { job, method }: { job: CompleteJob; method: Method },
  calculation: Calculation,
  { symmetry, source }: PreparedSystem,
): Promise<MethodOutput> {
  if (usesSpinors(job, source))
    return (await import("../methods/relativity/run.ts")).runWithSpinors(method, calculation, job.method);
  const run = (own: Calculation): Promise<MethodOutput> => method.run(own, job.method);
  if (!job.solvent) return run(calculation);
  return (await import("../methods/solvent/run.ts")).runInSolvent(calculation, job.solvent, symmetry, run);
}
