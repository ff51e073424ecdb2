/** What a job must hold for a force field, a window or a shift. None of it needs the system to be read. */
import { ResolventError } from "../compute/errors.ts";
import type { LevelOptions } from "../methods/levels/options.ts";
import type { Method } from "../methods/method.ts";
import { findsLevels, VIBRATIONAL_METHODS } from "./model-names.ts";
import type { CompleteJob } from "./schema.ts";

function faultOf(options: LevelOptions, vibrates: boolean): string | undefined {
  if (options.name === "dmrg-ip") {
    const { shift, start, algorithm } = options;
    if (shift === undefined && !(vibrates && start))
      return `needs "shift", the energy to look near${vibrates ? ', or "start", such as "v1"' : ""}`;
    if (vibrates) return undefined;
    if (start !== undefined && !/^[012]+$/.test(start))
      return 'takes occupations such as "2110" as the "start" of electrons';
    return algorithm === "root-homing" && !start
      ? 'needs "start", such as "2110", for root homing to keep to'
      : undefined;
  }
  const { window, follow, probes, guesses } = options;
  if (follow !== undefined && !vibrates) return 'can "follow" only the level of a force field. Give a "window"';
  if (follow !== undefined && window) return 'takes either "window" or "follow"';
  if (follow === undefined && !window)
    return `needs "window", such as ${vibrates ? "[800, 1200] in cm⁻¹" : "[0.2, 0.4] in hartree"} with "relative": true`;
  return probes === 0 && (guesses === "random" || !vibrates)
    ? 'has no harmonic guesses here, so "probes" must be at least 1'
    : undefined;
}

export function checkLevels({ model, method: options, task }: CompleteJob, method: Method): void {
  const vibrates = model?.name === "vibrational";
  if (vibrates && !VIBRATIONAL_METHODS.includes(method.name))
    throw new ResolventError(
      `${method.title} is for electrons. A force field takes ${VIBRATIONAL_METHODS.join(", ")}.`,
    );
  if (!findsLevels(method.name)) return;
  if (task.name !== "energy")
    throw new ResolventError(
      `${method.title} finds levels at one geometry, so it cannot serve the task "${task.name}".`,
    );
  const fault = faultOf(options as LevelOptions, vibrates);
  if (fault) throw new ResolventError(`${method.title} ${fault}.`);
}
