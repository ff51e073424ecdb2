import { molecularHamiltonian, orbitalSpace } from "../chemistry/hamiltonian.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { ResolventError } from "../compute/errors.ts";
import type { Task } from "../compute/task.ts";
import { spinCounts } from "../manybody/determinants/counting.ts";
import type { Calculation } from "../methods/method.ts";
import { requireMemory } from "./estimate.ts";
import type { CompleteJob } from "./schema.ts";
import type { StepCache } from "./step-cache.ts";
import type { PreparedSystem } from "./system.ts";

/** What a method is given: the system, the job's settings, and steps that remember their outcome. */
export async function openCalculation(
  prepared: PreparedSystem,
  job: CompleteJob,
  cache: StepCache,
  task: Task,
): Promise<Calculation> {
  const { electrons, multiplicity, symmetry, basis } = prepared;
  const { atoms } = symmetry;
  cache.useSystem([atoms, basis, symmetry.group.name, job.cholesky]);
  const space = await cache.step("Basis", null, task, () => Promise.resolve(orbitalSpace(basis, symmetry)));
  const independent = space.orthonormal.irreps.length;
  if (independent < spinCounts(electrons, multiplicity)[0]) {
    throw new ResolventError(
      `Only ${independent} of the basis functions are independent, too few for ${electrons} electrons.`,
    );
  }
  if (independent < basis.size)
    task.note(`The basis is nearly linearly dependent: ${independent} of its ${basis.size} combinations were kept.`);
  const system = { electrons, multiplicity, space, atoms, basis };
  const { scf, frozenCore, active, states } = job;
  return {
    system,
    settings: { scf, frozenCore, active, states },
    task,
    hamiltonian: () =>
      cache.step("Integrals", null, task, (stage) =>
        molecularHamiltonian(system, job.cholesky, cache.scope, stage).catch((error: unknown) => {
          cache[Symbol.dispose]();
          throw error;
        }),
      ),
    step: (name, inputs, work) => cache.step(name, [electrons, multiplicity, inputs], task, work),
    requireMemory: (cost) => requireMemory(cost, cpu().heap.bytesInUse),
  };
}
