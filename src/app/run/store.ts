/** The latest calculation: its progress, and its result or failure. */
import { create } from "zustand";
import type { ProgressEvent } from "../../compute/task.ts";
import type { Result } from "../../jobs/result.ts";
import { engine } from "../engine/client.ts";
import type { Draft } from "../job/draft.ts";
import { openJob } from "../job/store.ts";

export interface Stage {
  name: string;
  fraction?: number;
  iterations: Extract<ProgressEvent, { kind: "iteration" }>[];
}

interface RunState {
  status: "idle" | "running" | "done" | "failed" | "cancelled";
  /** The job as it was when the calculation started. */
  job?: Draft;
  stages: Stage[];
  currentStage?: string;
  notes: string[];
  result?: Result;
  problem?: string;
}

/** Progress is drawn in batches, since drawing takes cores away from the engine. */
const REDRAW_MILLISECONDS = 250;

export const useRun = create<RunState>(() => ({ status: "idle", stages: [], notes: [] }));
let controller: AbortController | undefined;

function withEvent(state: RunState, event: ProgressEvent): RunState {
  if (event.kind === "note") return { ...state, notes: [...state.notes, event.message] };
  const known = state.stages.find(({ name }) => name === event.stage);
  const stage: Stage = { name: event.stage, iterations: [], ...known };
  if (event.kind === "fraction") stage.fraction = event.fraction;
  if (event.kind === "iteration") stage.iterations = [...stage.iterations, event];
  const stages = known ? state.stages.map((other) => (other === known ? stage : other)) : [...state.stages, stage];
  return { ...state, stages, currentStage: event.stage };
}

export async function startRun(job: Draft): Promise<void> {
  if (useRun.getState().status === "running") return;
  const { signal } = (controller = new AbortController());
  useRun.setState({ status: "running", job, stages: [], notes: [] }, true);
  const pending: ProgressEvent[] = [];
  const update = (outcome: Partial<RunState> = {}): void => {
    if (controller?.signal !== signal || signal.aborted) return;
    useRun.setState((state) => ({ ...pending.splice(0).reduce(withEvent, state), ...outcome }));
  };
  try {
    const result = await engine.run(job, signal, (event) => {
      if (pending.push(event) === 1) setTimeout(() => update(), REDRAW_MILLISECONDS);
    });
    update({ status: "done", result });
  } catch (error) {
    update({ status: "failed", problem: (error as Error).message });
  }
}

/** Shows a saved result, with its job in the form. */
export function showResult(result: Result): void {
  controller?.abort();
  const job = { ...result.job };
  openJob(job);
  useRun.setState({ status: "done", job, stages: [], notes: [], result }, true);
}

export function cancelRun(): void {
  controller?.abort();
  useRun.setState({ status: "cancelled" });
}
