/** Which orbital of the result is chosen, and its surfaces. */
import { create } from "zustand";
import type { OrbitalResult } from "../../jobs/result.ts";
import { engine } from "../engine/client.ts";
import type { Surfaces } from "../engine/surfaces.ts";
import { useRun } from "../run/store.ts";

interface Choice {
  set: number;
  orbital: number;
  isovalue: number;
}

interface OrbitalState extends Choice {
  drawn?: Surfaces & Choice;
  problem?: string;
}

export const useOrbitals = create<OrbitalState>(() => ({ set: 0, orbital: 0, isovalue: 0.05 }));
let drawing = false;

/** The last orbital that is more full than empty: the HOMO, or its like among natural orbitals. */
function frontierOrbital(orbitals: OrbitalResult[]): number {
  const fullest = Math.max(...orbitals.map(({ occupation }) => occupation));
  return Math.max(
    0,
    orbitals.findLastIndex(({ occupation }) => occupation > 0.4 * fullest),
  );
}

/** One request is out at a time, so dragging a slider skips to its latest value instead of queueing. */
async function draw(): Promise<void> {
  const { result } = useRun.getState();
  if (drawing || !result) return;
  drawing = true;
  const asked = useOrbitals.getState();
  const { set, orbital, isovalue } = asked;
  const field = { orbital: result.orbitalSets[set].orbitals[orbital].coefficients };
  const outcome = await engine
    .call((service) => service.surfaces({ basis: result.system.basis, field, isovalue, backend: result.job.backend }))
    .then(
      (surfaces) => ({ drawn: { ...surfaces, set, orbital, isovalue }, problem: undefined }),
      (error: Error) => ({ drawn: undefined, problem: error.message }),
    );
  drawing = false;
  const overtaken = useOrbitals.getState() !== asked;
  if (useRun.getState().result === result) useOrbitals.setState(outcome);
  if (overtaken) await draw();
}

export function chooseOrbital(choice: Partial<Choice>): void {
  useOrbitals.setState(choice);
  void draw();
}

export function chooseOrbitalSet(set: number): void {
  chooseOrbital({ set, orbital: frontierOrbital(useRun.getState().result?.orbitalSets[set].orbitals ?? []) });
}

useRun.subscribe(({ result }, before) => {
  if (result === before.result) return;
  useOrbitals.setState({ drawn: undefined, problem: undefined });
  chooseOrbitalSet(0);
});
