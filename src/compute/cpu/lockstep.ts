/**
 * Independent iterations, side by side. Each runs until it needs its next recorded product. Once all of them wait, their
 * products go to the threads together, so that products too small to share still keep every thread busy.
 */
import type { Task } from "../task.ts";
import { type Recording, replayInGroups } from "./groups.ts";
import { cpu } from "./runtime.ts";

export type Replay = (recording: Recording) => Promise<void>;

interface Request {
  recording: Recording;
  resolve(): void;
  reject(error: unknown): void;
}

/** Runs as many jobs at a time as there are threads. If one fails, the others end first, so that they free their memory. */
export async function inLockstep<Value>(
  jobs: readonly ((replay: Replay) => Promise<Value>)[],
  task: Task,
): Promise<Value[]> {
  const [values, waiting, failures] = [[] as Value[], [] as Request[], [] as unknown[]];
  let [running, taken] = [Math.min(jobs.length, cpu().pool.threads), 0];
  const replayIfAllWait = (): void => {
    if (running === 0 || waiting.length < running) return;
    const requests = waiting.splice(0);
    const recordings = requests.map(({ recording }) => recording);
    replayInGroups(recordings, task).then(
      () => requests.forEach((request) => request.resolve()),
      (error) => requests.forEach((request) => request.reject(error)),
    );
  };
  const replay: Replay = (recording) =>
    new Promise((resolve, reject) => {
      waiting.push({ recording, resolve, reject });
      replayIfAllWait();
    });
  const work = async (): Promise<void> => {
    try {
      while (taken < jobs.length && failures.length === 0) {
        const index = taken++;
        values[index] = await jobs[index](replay);
      }
    } catch (error) {
      failures.push(error);
    }
    running--;
    replayIfAllWait();
  };
  await Promise.all(Array.from({ length: running }, work));
  if (failures.length > 0) throw failures[0];
  return values;
}
