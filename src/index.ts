/// <reference lib="esnext.disposable" preserve="true" />
/// <reference types="@webgpu/types" preserve="true" />
/** The library. Whatever is exported here keeps working in every later release. */
export { ResolventError } from "./compute/errors.ts";
export { setAssetBase } from "./compute/platform.ts";
export type { ProgressEvent, SampledRun } from "./compute/task.ts";
export type { Result } from "./jobs/result.ts";
export { type OfferedState, run, type RunOptions } from "./jobs/run.ts";
export type { Job } from "./jobs/schema.ts";
export { type ExportFormat, type ExportOptions, exportResult } from "./jobs/export/export.ts";
export { extrapolate, type Extrapolation } from "./jobs/extrapolate.ts";
export { focalPoint, type FocalPointTable } from "./jobs/focal-point/table.ts";
export type { SavedEvaluation } from "./jobs/geometry/result.ts";
export type { SavedScanPoint } from "./jobs/scan/scan-result.ts";
