/** The engine's side of the page. Everything that computes, or that needs the job schema, happens here. */
import { expose, transfer } from "comlink";

import { cpu } from "../../compute/cpu/runtime.ts";
import { setAssetBase } from "../../compute/platform.ts";
import { jobOptions, methodOptions, type OptionDescription } from "../../jobs/describe-options.ts";
import type { CubeSource } from "../../jobs/export/cube.ts";
import type { FieldChoice } from "../../jobs/fields.ts";
import { previewJob } from "../../jobs/plan.ts";
import { METHODS } from "../../jobs/registry.ts";
import type { Job } from "../../jobs/schema.ts";

import type { Method } from "../../methods/method.ts";
import { readFile, readSystem } from "./reading.ts";
import { runService } from "./run-service.ts";
import { makeShells } from "./shells.ts";
import { makeSurfaces, type SurfaceRequest, type Surfaces } from "./surfaces.ts";
import { makeThumbnail } from "./thumbnail.ts";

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
  points: number;
  bytes: number;
  seconds: number;
  notes: string[];
}

const service = {
  start(assetBase: string): void {
    setAssetBase(assetBase);
    cpu();
  },

  catalogue(): Catalogue {
    const methods = METHODS.map((method): MethodEntry => {
      const { name, title, family, description, needs } = method;
      // A list of objects, such as the fragments, has no general control.
      const all = methodOptions(method);
      const options = all.filter(
        ({ key }) => !key.includes("[]") && !all.some((other) => other.key.startsWith(`${key}[]`)),
      );
      return { name, title, family, description, needs, options };
    });
    return { methods, jobOptions: jobOptions() };
  },

  /** Rejects with the message that running the job would give, as far as it is known before any integral. */
  async inspect(input: unknown): Promise<JobSummary> {
    const { system, points, bytes, seconds, notes } = await previewJob(input as Job);
    const { formula, pointGroup, electrons, basis } = system;
    return { formula, pointGroup, electrons, functions: basis.size, points, bytes, seconds, notes };
  },

  readFile,
  readSystem,
  thumbnail: makeThumbnail,
  shells: makeShells,

  async cube(source: CubeSource, choice: FieldChoice): Promise<Blob> {
    return new Blob([(await import("../../jobs/export/cube.ts")).cubeText(source, choice)]);
  },

  ...runService,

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
