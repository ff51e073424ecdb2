/** The engine's side of the page. Everything that computes, or that needs the job schema, happens here. */
import { expose, transfer } from "comlink";

import { cpu } from "../../compute/cpu/runtime.ts";
import { setAssetBase } from "../../compute/platform.ts";
import type { ProgressEvent } from "../../compute/task.ts";
import { jobOptions, methodOptions, type OptionDescription } from "../../jobs/describe-options.ts";
import { previewJob } from "../../jobs/plan.ts";
import { METHODS } from "../../jobs/registry.ts";
import type { Result } from "../../jobs/result.ts";
import { runWithCache } from "../../jobs/run.ts";
import type { Job } from "../../jobs/schema.ts";
import { StepCache } from "../../jobs/step-cache.ts";

import type { Method } from "../../methods/method.ts";
import { makeSurfaces, type SurfaceRequest, type Surfaces } from "./surfaces.ts";

export type MethodEntry = Pick<Method, "name" | "title" | "family" | "description" | "needs"> & {
  options: OptionDescription[];
};

export interface Catalogue {
  methods: MethodEntry[];
  jobOptions: OptionDescription[];
}

export interface JobSummary {
  formula: string;
  pointGroup: string;
  electrons: number;
  functions: number;
}

const cache = new StepCache();
let current: AbortController | undefined;

const service = {
  start(assetBase: string): void {
    setAssetBase(assetBase);
    cpu();
  },

  catalogue(): Catalogue {
    const methods = METHODS.map((method): MethodEntry => {
      const { name, title, family, description, needs } = method;
      return { name, title, family, description, needs, options: methodOptions(method) };
    });
    return { methods, jobOptions: jobOptions() };
  },

  /** Rejects with the message that running the job would give, as far as it is known before any integral. */
  async inspect(input: unknown): Promise<JobSummary> {
    const { formula, pointGroup, electrons, basis } = (await previewJob(input as Job)).system;
    return { formula, pointGroup, electrons, functions: basis.size };
  },

  run(job: unknown, report: (event: ProgressEvent) => void): Promise<Result> {
    current = new AbortController();
    return runWithCache(job as Job, { signal: current.signal, onProgress: (event) => report(event) }, cache);
  },

  cancel(): void {
    current?.abort();
  },

  async surfaces(request: SurfaceRequest): Promise<Surfaces> {
    const surfaces = await makeSurfaces(request);
    const arrays = [surfaces.positive, surfaces.negative].flatMap((mesh) => [
      mesh.positions,
      mesh.normals,
      mesh.triangles,
    ]);
    return transfer(
      surfaces,
      arrays.map(({ buffer }) => buffer as ArrayBuffer),
    );
  },
};

export type EngineService = typeof service;

expose(service);
