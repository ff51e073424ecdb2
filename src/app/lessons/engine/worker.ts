/** The lessons have a worker of their own, so that a slider never waits for a calculation in the workbench. */
import { expose } from "comlink";
import { setAssetBase } from "../../../compute/platform.ts";
import { Task } from "../../../compute/task.ts";
import type { SeriesJob } from "../jobs.ts";
import { contestCurves } from "./contest.ts";
import { fewLevels } from "./few-levels.ts";
import { flowCurve, flowYardstick } from "./flow.ts";
import { frames } from "./frames.ts";
import { slowLightAtoms } from "./light.ts";
import { gapMap, loop, sheets } from "./plane.ts";
import { poleCurve } from "./pole.ts";
import { realAxis, resummations } from "./real-axis.ts";
import { analysisOf, exactLevels, seriesView } from "./series.ts";

type Answerer<Request, Answer> = (request: Request, task: Task) => Promise<Answer>;

function forEach<Answer>(answer: Answerer<SeriesJob, Answer>): Answerer<SeriesJob[], Answer[]> {
  return async (jobs, task) => {
    const answers: Answer[] = [];
    for (const job of jobs) {
      await task.checkpoint();
      answers.push(await answer(job, task));
    }
    return answers;
  };
}

const QUESTIONS = {
  series: forEach(seriesView),
  analyses: forEach(analysisOf),
  levels: forEach(exactLevels),
  realAxis,
  resummations,
  gapMap,
  sheets,
  loop,
  fewLevels,
  frames,
  poleCurve,
  flowCurve,
  flowYardstick,
  contestCurves,
  slowLightAtoms,
};

export type Questions = typeof QUESTIONS;

const open = new Map<number, AbortController>();

const service = {
  start: setAssetBase,

  async ask(ticket: number, name: keyof Questions, request: unknown): Promise<unknown> {
    const controller = new AbortController();
    open.set(ticket, controller);
    try {
      return await QUESTIONS[name](request as never, new Task({ signal: controller.signal }));
    } finally {
      open.delete(ticket);
    }
  },

  drop(ticket: number): void {
    open.get(ticket)?.abort();
  },
};

export type LessonService = typeof service;

expose(service);
