/** The surfaces of the field on view, kept up to date by the worker. */
import { create } from "zustand";
import { plus } from "../../chemistry/geometry.ts";
import { ANGSTROM_PER_BOHR } from "../../chemistry/units.ts";
import { type StateDensity, fieldOf } from "../../jobs/fields.ts";
import { engine } from "../engine/client.ts";
import type { Plane } from "../engine/slice.ts";
import type { Surfaces } from "../engine/surfaces.ts";
import { sameJson } from "../job/draft.ts";
import { useRun } from "../run/store.ts";
import { poseOf } from "../viewer/orientation.ts";
import { SLICE_PLANES, useView, type View } from "./store.ts";
import { type Subject, useSubject } from "./subject.ts";

type Choice = { orbital: number; set: number } | { density: StateDensity; state: number };

export interface Drawing {
  subject: Subject;
  choice: Choice;
  /** For a file's name. */
  name: string;
  surfaces: Surfaces;
  askedAt?: number;
}

/** In bohr, around the outermost atom. */
const SLICE_MARGIN = 4.5;

export const useDrawing = create<{ drawing?: Drawing; problem?: string; busy: boolean }>(() => ({ busy: false }));
let last: { subject?: Subject; choice?: Choice; level?: unknown; slice?: unknown; fieldId: number } = { fieldId: 0 };

function choiceOf({ atoms, orbitalSets }: Subject, { kind, set, orbital, state }: View): Choice | undefined {
  if (kind === "none" || atoms.length === 0 || orbitalSets.length === 0) return undefined;
  return kind === "orbital" ? { orbital: orbital + 1, set: set + 1 } : { density: kind, state: state + 1 };
}

function nameOf({ orbitalSets }: Subject, choice: Choice): string {
  if ("density" in choice) return `${choice.density}-density-${choice.state}`;
  return `orbital-${orbitalSets[choice.set - 1].orbitals[choice.orbital - 1].number ?? choice.orbital}`;
}

function planeOf({ atoms }: Subject, { plane, offset }: NonNullable<View["slice"]>): Plane {
  const { centre, own, radius } = poseOf(atoms);
  const { normal } = SLICE_PLANES[plane];
  const [right, up] = own.filter((_, axis) => axis !== normal);
  return {
    centre: plus(centre, own[normal], offset / ANGSTROM_PER_BOHR),
    right,
    up,
    side: 2 * (radius + SLICE_MARGIN),
  };
}

/** One request is out at a time, so dragging a slider or moving along a scan skips to the latest wish. */
async function draw(): Promise<void> {
  if (useDrawing.getState().busy) return;
  const [subject, view] = [useSubject.getState(), useView.getState()];
  const { level, slice } = view;
  // While a job runs, a file's orbitals are drawn only on request.
  const isUnasked = useRun.getState().status === "running" && subject.kind === "system" && !view.askedAt;
  const choice = isUnasked ? undefined : choiceOf(subject, view);
  const isSameField = subject === last.subject && sameJson(choice, last.choice);
  if (isSameField && level === last.level && slice === last.slice) return;
  const { fieldId } = (last = { subject, choice, level, slice, fieldId: last.fieldId + (isSameField ? 0 : 1) });
  if (!choice) return useDrawing.setState({ busy: false }, true);
  useDrawing.setState({ busy: true });
  try {
    const request = {
      basis: subject.basis!,
      field: fieldOf(subject, choice).field,
      fieldId,
      level,
      plane: slice && planeOf(subject, slice),
      backend: subject.result?.job.backend ?? "auto",
    };
    const surfaces = await engine.call((service) => service.surfaces(request));
    const askedAt = !isSameField && "orbital" in choice ? view.askedAt : undefined;
    if (mayLinger(subject))
      useDrawing.setState({
        drawing: { subject, choice, name: nameOf(subject, choice), surfaces, askedAt },
        problem: undefined,
      });
  } catch (error) {
    const isNews = subject === useSubject.getState() && (error as Error).name !== "AbortError";
    useDrawing.setState({ drawing: undefined, problem: isNews ? (error as Error).message : undefined });
  }
  useDrawing.setState({ busy: false });
  await draw();
}

/** A scan's point stays on view until the next one is ready. Any other drawing goes with its subject. */
function mayLinger(drawn: Subject): boolean {
  const subject = useSubject.getState();
  return drawn === subject || (subject.kind === "scan" && drawn.kind !== "system");
}

useView.subscribe(() => {
  const { drawing } = useDrawing.getState();
  if (drawing && !mayLinger(drawing.subject)) useDrawing.setState({ drawing: undefined });
  void draw();
});

useRun.subscribe(({ status }, before) => status !== before.status && void draw());
