import type { Task } from "../../compute/task.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { irrepOf } from "../../manybody/networks/symmetry.ts";
import { inverseIteration, shiftAndInvert, type Targeted } from "../../manybody/networks/targeting.ts";
import type { InverseOptions } from "./options.ts";
import {
  describeLevels,
  energyOf,
  type LevelProblem,
  noteCpuOnly,
  reporter,
  ruleOf,
  type Search,
  valueOf,
} from "./problem.ts";

/** The level nearest to the shift, of those that the guesses lead to. Each stays in its irrep. */
export async function searchNearest(
  problem: LevelProblem,
  { shift, guesses }: { shift: number; guesses: readonly Mps[] },
  options: InverseOptions,
  task: Task,
): Promise<Search> {
  const [solve, name] =
    options.algorithm === "root-homing" ? [shiftAndInvert, "Root homing"] : [inverseIteration, "Inverse iteration"];
  noteCpuOnly(task);
  const outcomes: Targeted[] = [];
  for (const guess of guesses) {
    const request = { mpo: problem.mpo, shift: valueOf(problem, shift), guess };
    const stageName = guesses.length > 1 ? `${name} ${problem.labels[irrepOf(guess.charge)]}` : name;
    outcomes.push(
      await task.stage(stageName, (stage) =>
        solve({ ...request, onIteration: reporter(problem, stage) }, ruleOf(problem, options), stage),
      ),
    );
  }
  const [{ state, energy, converged }] = outcomes.sort((a, b) => a.distance - b.distance);
  if (!converged)
    task.note(
      `${name} did not settle. Two levels may lie about equally far from the shift: move it, or use dmrg-feast.`,
    );
  return {
    found: await describeLevels(problem, [{ state, energy: energyOf(problem, energy) }], task),
    converged,
    shift,
  };
}
