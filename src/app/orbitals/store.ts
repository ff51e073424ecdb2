/** How the subject is viewed: which orbital or density, at what level, and with what beside it. */
import { create } from "zustand";
import { STATE_DENSITIES, type StateDensity, densityOf } from "../../jobs/fields.ts";
import type { Level } from "../engine/surfaces.ts";
import { type ListedOrbital, type Subject, useSubject } from "./subject.ts";

export type FieldKind = "orbital" | StateDensity | "none";

export const FIELD_NAMES: Record<FieldKind, string> = {
  orbital: "Orbital",
  total: "Total density",
  spin: "Spin density",
  difference: "Difference density",
  transition: "Transition density",
  none: "Atoms alone",
};

/** `normal` is one of the molecule's own axes. */
export const SLICE_PLANES = {
  upright: { name: "Upright, lengthwise", normal: 2 },
  flat: { name: "In the molecule's plane", normal: 1 },
  across: { name: "Across the long axis", normal: 0 },
};
export type SlicePlane = keyof typeof SLICE_PLANES;

/** Things count from 0. */
export interface View {
  kind: FieldKind;
  set: number;
  orbital: number;
  state: number;
  level: Level;
  /** The offset is in ångström. */
  slice?: { plane: SlicePlane; offset: number };
  showDipole: boolean;
  showCharges: boolean;
  /** When the user chose the orbital, on the clock of `performance`. */
  askedAt?: number;
}

export const useView = create<View>(() => ({
  kind: "orbital",
  set: 0,
  orbital: 0,
  state: 0,
  level: { fraction: 0.8 },
  showDipole: false,
  showCharges: false,
}));

/** The last orbital that is more full than empty: the HOMO, or its like among natural orbitals. */
function frontierOrbital(orbitals: ListedOrbital[] = []): number {
  const fullest = Math.max(...orbitals.map(({ occupation }) => occupation));
  return Math.max(
    0,
    orbitals.findLastIndex(({ occupation }) => occupation > 0.4 * fullest),
  );
}

/** The densities that at least one state has. */
export function densitiesOf(subject: Subject): StateDensity[] {
  return STATE_DENSITIES.filter((kind) => subject.states.some((_, state) => densityOf(subject, kind, state + 1)));
}

export function chooseOrbital(orbital: number, askedAt: number): void {
  useView.setState({ kind: "orbital", orbital, askedAt });
}

export function chooseOrbitalSet(set: number): void {
  useView.setState({
    kind: "orbital",
    set,
    orbital: frontierOrbital(useSubject.getState().orbitalSets[set]?.orbitals),
  });
}

function hasField(kind: FieldKind, state: number): boolean {
  return kind === "orbital" || kind === "none" || densityOf(useSubject.getState(), kind, state + 1) !== undefined;
}

/** Moves to a state that has this field, if the one on view does not. */
export function showField(kind: FieldKind): void {
  const { state } = useView.getState();
  const first = useSubject.getState().states.findIndex((_, other) => hasField(kind, other));
  useView.setState({ kind, state: hasField(kind, state) ? state : first });
}

export function showState(state: number): void {
  const { kind } = useView.getState();
  useView.setState({ state, kind: hasField(kind, state) ? kind : "total" });
}

/** Into, along and out of a scan, the chosen orbital keeps its number. */
function viewOf(subject: Subject, before: Subject, view: View): Partial<View> {
  const orbitals = subject.orbitalSets[0]?.orbitals;
  const fresh = { kind: "orbital" as const, set: 0, askedAt: undefined, orbital: frontierOrbital(orbitals) };
  if (subject.kind !== "scan" && before.kind !== "scan")
    return { ...fresh, state: subject.kind === "result" ? subject.result!.job.states.target - 1 : 0 };
  if (!orbitals) return { set: 0 };
  const earlier = before.orbitalSets[view.set]?.orbitals[view.orbital];
  const place = orbitals.findIndex(
    ({ number }, index) => earlier && (number ?? index + 1) === (earlier.number ?? view.orbital + 1),
  );
  const afterFailedPoint = before.kind === "scan" && view.orbital < orbitals.length ? view.orbital : fresh.orbital;
  return {
    ...fresh,
    orbital: place >= 0 ? place : afterFailedPoint,
    state: view.state < subject.states.length ? view.state : 0,
  };
}

useSubject.subscribe((subject, before) => useView.setState((view) => viewOf(subject, before, view)));
