import { Scope } from "../compute/scope.ts";
import type { Task } from "../compute/task.ts";

/** The latest outcome of each step on one system, so that a job which changes only a later step repeats none before it. */
export class StepCache implements Disposable {
  /** Owns the integrals. */
  readonly scope = new Scope();
  private system?: string;
  private readonly steps = new Map<string, { inputs: string; value: unknown; notes: string[] }>();

  /** Forgets everything, unless this is the system of the last job. */
  useSystem(system: string): void {
    if (system !== this.system) this[Symbol.dispose]();
    this.system = system;
  }

  async step<Value>(name: string, given: unknown, task: Task, work: (task: Task) => Promise<Value>): Promise<Value> {
    const inputs = JSON.stringify(given);
    const known = this.steps.get(name);
    if (known?.inputs === inputs) {
      for (const note of known.notes) task.note(note);
      return known.value as Value;
    }
    this.steps.delete(name);
    const notesBefore = task.notes.length;
    const value = await task.stage(name, work);
    this.steps.set(name, { inputs, value, notes: task.notes.slice(notesBefore) });
    return value;
  }

  [Symbol.dispose](): void {
    this.scope[Symbol.dispose]();
    this.steps.clear();
    this.system = undefined;
  }
}
