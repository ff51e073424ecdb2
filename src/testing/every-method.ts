/** A small job for each method of the registry. */
import { expect } from "vitest";
import { chooseBackend } from "../compute/backend-choice.ts";
import { METHODS } from "../jobs/registry.ts";
import { run } from "../jobs/run.ts";
import type { Job } from "../jobs/schema.ts";
import { expectClose } from "./numbers.ts";
import { WATER } from "./systems.ts";

export const water = (name: string, more: Partial<Job> = {}): Job => ({
  molecule: { xyz: WATER },
  basis: "STO-3G",
  method: { name },
  ...more,
});
export const active = { indices: [3, 4, 6, 7] };
const dimer = { molecule: { xyz: "H 0 0 0\nH 0 0 0.74\nHe 2.2 0 0.2" }, basis: "6-31G" };
/** These would take long on the usual job, above all on a software GPU. */
const SMALLER: Record<string, Partial<Job>> = {
  ghv: { frozenCore: 1 },
  "dsrg-mrpt2": { active: { ...active, optimize: false }, method: { name: "dsrg-mrpt2", relaxation: "once" } },
  "mr-ldsrg2": { method: { name: "mr-ldsrg2", commutators: 2, tolerance: 1e-3 } },
  dmrg: { active, states: { irrep: "A1" } },
  t3ns: { active, states: { irrep: "A1" }, method: { name: "t3ns", tree: "1 (2) (3 4)" } },
  "dmrg-feast": {
    active: { indices: [4, 6] },
    states: { irrep: "A1" },
    method: { name: "dmrg-feast", window: [-0.01, 0.01], relative: true, points: 3 },
  },
  "dmrg-ip": { active: { indices: [4, 6] }, method: { name: "dmrg-ip", shift: -0.01, relative: true, start: "20" } },
  "p-dmrg": { active, states: { irrep: "A1" } },
  "hs-mps": { active, states: { irrep: "A1" } },
  // Only a whole space is the same in any orbitals and with or without symmetry.
  shci: { active, method: { name: "shci", epsilon1: 1e-7 } },
  cipsi: { active, method: { name: "cipsi", sigma: 1e-12 } },
  ccsd: { frozenCore: 2 },
  mrccsd: { frozenCore: 2, active: { indices: [3, 7] } },
};
export const EVERY_METHOD = METHODS.map(({ name, family, needs }): [string, Job] => [
  name,
  water(
    name,
    family === "Interactions" ? dimer : (SMALLER[name] ?? (/required|optimised/.test(needs.active) ? { active } : {})),
  ),
]);

export async function expectSameOnGpu(job: Job): Promise<void> {
  const [onCpu, onGpu] = [await run({ ...job, backend: "cpu" }), await run({ ...job, backend: "gpu" })];
  expectClose(onGpu.energy, onCpu.energy, 1e-8);
  expect([onCpu.provenance.gpuShare, onGpu.provenance.backend]).toEqual([0, "gpu"]);
  expect(onGpu.provenance.gpuShare).toBeGreaterThan(0);
  expect((await chooseBackend("gpu")).queue.gpu?.device.bytesInUse).toBe(0);
}
