import type { ActiveSpaceSolver } from "../../manybody/active-space-solver.ts";
import { cipsiRule, type CipsiSettings } from "../../manybody/selected/cipsi.ts";
import { heatBathRule, type HeatBathSettings } from "../../manybody/selected/heat-bath.ts";
import { selectedSolver } from "../../manybody/selected/selection.ts";
import type { SelectedOptions } from "./options.ts";

/** The options that the selected space depends on, and no others. */
export function selectionOf(options: SelectedOptions): HeatBathSettings | CipsiSettings {
  if (options.name === "shci") {
    const { epsilon1, schedule, growth, maxSteps, spinComplete } = options;
    return { epsilon1, schedule, growth, maxSteps, spinComplete };
  }
  const { sigma, maxDeterminants, partition, epsilon2, maxSteps } = options;
  return { sigma, maxDeterminants, partition, epsilon2, maxSteps };
}

/** Its states are `SelectedStates`. */
export function solverOf(options: SelectedOptions): ActiveSpaceSolver {
  const settings = selectionOf(options);
  return selectedSolver("epsilon1" in settings ? heatBathRule(settings) : cipsiRule(settings));
}
