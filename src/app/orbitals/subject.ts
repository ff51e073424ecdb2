/** What the 3D view and the ladder show: a scan's point, orbitals to choose from, a result, or the job's own system. */
import { create } from "zustand";
import type { Basis } from "../../chemistry/basis/basis.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import type { OrbitalResult, Result, StateResult } from "../../jobs/result.ts";
import { dot } from "../../math/vector.ts";
import { useChoosing } from "../choosing/store.ts";
import { sameJson } from "../job/draft.ts";
import { systemOf, useSystem } from "../job/inspection.ts";
import { useJob } from "../job/store.ts";
import { useRun } from "../run/store.ts";
import { type ScanCursor, useScanCursor } from "../scan/cursor.ts";

/** `number` is given where it is not the orbital's place in the list. */
export type ListedOrbital = OrbitalResult & { number?: number };

export interface Subject {
  kind: "scan" | "choice" | "result" | "system";
  atoms: Atom[];
  basis?: Basis;
  orbitalSets: { title: string; orbitals: ListedOrbital[] }[];
  states: StateResult[];
  caption?: string;
  result?: Result;
}

const MOST_ATOMS_DRAWN = 1000;
const NOTHING: Subject = { kind: "system", atoms: [], orbitalSets: [], states: [] };

export const useSubject = create<Subject>(() => NOTHING);
let source: object | undefined;

/** Each orbital takes the sign that makes it most like the one it replaces. */
function pointSubject({ point, basis, caption }: ScanCursor, before: Subject): Subject {
  const earlier = before.orbitalSets[0]?.orbitals ?? [];
  const orbitals = point.orbitals.map((orbital) => {
    const { coefficients, number } = orbital;
    const twin = earlier.find((other, index) => (other.number ?? index + 1) === number)?.coefficients;
    const isFlipped = twin?.length === coefficients.length && dot(twin, coefficients) < 0;
    return isFlipped ? { ...orbital, coefficients: coefficients.map((value) => -value) } : orbital;
  });
  const orbitalSets = orbitals.length > 0 ? [{ title: "At this point of the scan", orbitals }] : [];
  return { kind: "scan", atoms: point.atoms, basis, orbitalSets, states: point.states, caption };
}

function resultSubject(result: Result, kind: "choice" | "result"): Subject {
  const { system, orbitalSets, states, scan } = result;
  const { atoms, basis } = system;
  if (kind === "choice")
    return {
      kind,
      atoms,
      basis,
      orbitalSets: orbitalSets.slice(0, 1),
      states: [],
      result,
      caption: orbitalSets[0].title.replace(/^Starting orbitals: (.)/, (_, first: string) => first.toUpperCase()),
    };
  return { kind, atoms, basis, orbitalSets, states, result, caption: scan && "The scan's lowest point" };
}

function show(next: object | undefined, make: () => Subject): void {
  if (next === source) return;
  source = next;
  useSubject.setState(make(), true);
}

function update(): void {
  const { cursor } = useScanCursor.getState();
  const { shown } = useChoosing.getState();
  const { result, job: started = {} } = useRun.getState();
  const { view } = useSystem.getState();
  // Orbitals are shown only on the geometry that they were computed for.
  const isCurrent = sameJson(systemOf(started), systemOf(useJob.getState().job));
  if (shown) show(shown, () => resultSubject(shown, "choice"));
  else if (cursor && isCurrent) show(cursor, () => pointSubject(cursor, useSubject.getState()));
  else if (result && isCurrent) show(result, () => resultSubject(result, "result"));
  else if (!view || view.atoms.length > MOST_ATOMS_DRAWN) show(undefined, () => NOTHING);
  else show(view, () => ({ ...NOTHING, atoms: view.atoms, basis: view.basis, orbitalSets: view.orbitalSets }));
}

for (const store of [useScanCursor, useChoosing, useRun, useSystem, useJob]) store.subscribe(update);
