/** How the interaction on the page is viewed. */
import { create } from "zustand";
import { ENERGY_UNITS, type EnergyUnit } from "../../chemistry/units.ts";
import type { Result } from "../../jobs/result.ts";
import type { MAP_PARTS, MAP_STATES } from "../../methods/sapt/maps.ts";
import type { InteractionResult, InteractionState } from "../../methods/sapt/result.ts";
import { sameJson } from "../job/draft.ts";
import { systemOf } from "../job/inspection.ts";
import { useJob } from "../job/store.ts";
import { useRun } from "../run/store.ts";
import { fixed } from "../ui/notation.tsx";

interface InteractionView {
  unit: EnergyUnit;
  part: keyof typeof MAP_PARTS;
  state: keyof typeof MAP_STATES;
  /** The share of the map that its outermost surface encloses. */
  reach: number;
  /** An occupied orbital of each monomer, counted from 0. They are shown in place of the map. */
  pair?: [number, number];
  editing: boolean;
  /** The number of the scan's point whose terms are shown. */
  point?: number;
}

export const useInteractionView = create<InteractionView>(() => ({
  unit: "kcal/mol",
  part: "",
  state: "",
  reach: 0.5,
  editing: false,
}));

export type InteractionRun = Result & { interaction: InteractionResult };

/** The latest result, if it is an interaction of the atoms in the form. */
export function useInteraction(): InteractionRun | undefined {
  const result = useRun((run) => run.result);
  const started = useRun((run) => run.job);
  const isCurrent = useJob(({ job }) => sameJson(systemOf(job), systemOf(started ?? {})));
  return isCurrent && result?.interaction ? (result as InteractionRun) : undefined;
}

/** The state whose orbitals are on view. */
export function stateOnView({ interaction }: InteractionRun, state: InteractionView["state"]): InteractionState {
  return (state === "-ground" && interaction.ground) || interaction;
}

/** Writes energies in the chosen unit, with the decimals that give `largest` four digits. */
export function useEnergyText(largest: number): (energy: number) => string {
  const factor = ENERGY_UNITS[useInteractionView(({ unit }) => unit)];
  const decimals = Math.max(0, Math.min(12, 3 - Math.floor(Math.log10(Math.abs(largest * factor) || 1))));
  return (energy) => fixed(energy * factor, decimals);
}

function startView({ result }: { result?: Result }): void {
  const state = result?.interaction?.ground ? "-change" : "";
  useInteractionView.setState({ state, pair: undefined, point: undefined, editing: false });
}

startView(useRun.getState());
useRun.subscribe((run, before) => run.result !== before.result && startView(run));
