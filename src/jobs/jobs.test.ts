import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { chooseBackend } from "../compute/backend-choice.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { ResolventError } from "../compute/errors.ts";
import { active, EVERY_METHOD, expectSameOnGpu, water } from "../testing/every-method.ts";
import { expectClose } from "../testing/numbers.ts";
import { BENZENE, moved, WATER } from "../testing/systems.ts";
import { jobOptions, methodOptions } from "./describe-options.ts";
import { previewJob } from "./plan.ts";
import { METHODS } from "./registry.ts";
import { openResult } from "./result.ts";
import { run, runWithCache } from "./run.ts";
import { StepCache } from "./step-cache.ts";

describe.each(EVERY_METHOD)("%s", (_, job) => {
  test("gives plain JSON whose filled-in job repeats it exactly, and returns its memory", async () => {
    const before = cpu().heap.bytesInUse;
    const result = await run(job);
    expect(cpu().heap.bytesInUse).toBe(before);
    const reopened = openResult(JSON.parse(JSON.stringify(result)));
    expect(JSON.stringify(reopened)).not.toMatch(/null/);
    const again = await run(reopened.job);
    expect([again.converged, again.energy, again.job]).toEqual([true, result.energy, reopened.job]);
  });

  test("does not depend on orientation, atom order or symmetry", async () => {
    const tight = { ...job, cholesky: 1e-10 };
    const xyz = moved(job.molecule.xyz, [0.3, 2, -1]).split("\n").reverse().join("\n");
    const [plain, turned] = [
      await run(tight),
      await run({ ...tight, states: undefined, molecule: { xyz, symmetry: false } }),
    ];
    expectClose(turned.energy, plain.energy, 2e-8);
  });

  test("can be cancelled at any event, and returns its memory then too", async () => {
    const before = cpu().heap.bytesInUse;
    let events = 0;
    await run(job, { onProgress: () => events++ });
    for (const last of [2, events >> 1, events - 2]) {
      const controller = new AbortController();
      let seen = 0;
      const onProgress = () => ++seen === last && controller.abort();
      await expect(run(job, { signal: controller.signal, onProgress })).rejects.toMatchObject({ name: "AbortError" });
      expect(cpu().heap.bytesInUse).toBe(before);
    }
  });
});

// A software adapter is slow, so the other methods wait for the long tests.
test.each(EVERY_METHOD.filter(([name]) => ["uhf", "mp2", "casscf", "dsrg-mrpt2", "ccsd"].includes(name)))(
  "%s is the same on the GPU to 1e-8 Eh",
  (_, job) => expectSameOnGpu(job),
);

test("a job that changes only its last step repeats no other", async () => {
  using cache = new StepCache();
  await runWithCache(water("hf"), {}, cache);
  const reused = await runWithCache(water("casscf", { active }), {}, cache);
  expect(Object.keys(reused.provenance.timings)).toEqual(["CASSCF", "total"]);
  expect(reused.energy).toBe((await run(water("casscf", { active }))).energy);
  const cation = await runWithCache(water("hf", { molecule: { xyz: WATER, charge: 1 } }), {}, cache);
  expect(Object.keys(cation.provenance.timings)).toEqual(["ROHF", "total"]);
});

test("a lost GPU hands the job to the CPU, and says so", async () => {
  const { device } = (await chooseBackend("gpu")).queue.gpu;
  const onProgress = (event) => event.stage === "CASSCF" && device.destroy();
  const result = await run(water("casscf", { active, backend: "gpu" }), { onProgress });
  expectClose(result.energy, (await run(water("casscf", { active }))).energy, 1e-8);
  expect(result.provenance.backend).toBe("cpu");
  expect(result.notes.join()).toMatch(/GPU stopped working.*continued on the CPU/);
});

test("ghost atoms add functions and no electrons", async () => {
  const helium = (xyz) => run({ molecule: { xyz }, basis: "cc-pVDZ", method: { name: "hf" } });
  const [alone, far, near] = [
    await helium("He 0 0 0"),
    await helium("He 0 0 0\n@He 0 0 30"),
    await helium("He 0 0 0\nGh(He) 0 0 1.5"),
  ];
  expectClose(far.energy, alone.energy, 1e-9);
  expect(near.energy).toBeLessThan(alone.energy - 1e-5);
  expect([near.system.electrons, near.system.basis.size]).toEqual([2, 10]);
});

test("dipoles, charges and oscillator strengths", async () => {
  // Szabo and Ostlund, Modern Quantum Chemistry, tables 3.13 and 3.19: STO-3G water at 1.809 bohr and 104.52 degrees.
  const molecule = { xyz: "O\nH 1 1.809\nH 1 1.809 2 104.52", units: "bohr" };
  const { energy, states } = await run(water("hf", { molecule }));
  expectClose([energy, Math.hypot(...states[0].dipole)], [-74.963, 0.679], 1e-3);
  for (const charges of Object.values(states[0].charges)) expectClose(charges[0], -2 * charges[1], 1e-9);

  // The hydrogen atom's 1s-2p strength is 2^13 / 3^9 in all, a third for each component.
  const exponents = Array.from({ length: 14 }, (_, k) => 0.012 * 2.3 ** k);
  const text = exponents.flatMap((a, k) => [`H S\n${a} 1`, ...(k < 8 ? [`H P\n${a} 1`] : [])]).join("\n");
  const atom = await run({
    molecule: { xyz: "H 0 0 0" },
    basis: { text },
    method: { name: "fci" },
    states: { count: 5 },
  });
  const strengths = atom.states.filter(({ irrep }) => irrep.endsWith("u")).map((state) => state.oscillatorStrength);
  expectClose(
    strengths,
    [1, 1, 1].map(() => 2 ** 13 / 3 ** 10),
    1e-4,
  );
  expectClose(atom.states[0].densities.spin.weights, [1], 1e-9);
});

test.each([
  [{ frozenCroe: 1 }, /unknown key "frozenCroe". Did you mean "frozenCore"/],
  [{ method: { name: "casscf", maxIteration: 3 } }, /"method".*Did you mean "maxIterations"/],
  [{ method: { name: "cassscf" } }, /Did you mean "casscf"/],
  [{ method: undefined }, /needs "method"/],
  [{ charge: 1 }, /unknown key "charge". It belongs in "molecule"/],
  [{ version: 2 }, /reads version 1/],
  [{ cholesky: -1 }, /"cholesky".*-1 was given/],
  [{ basis: "cc-pvzd" }, /Did you mean cc-pVDZ/],
  [{ basis: "LANL2DZ" }, /LANL2DZ needs an effective core potential/],
  [{ basis: undefined }, /needs "basis"/],
  [{ basis: "def2-SVP", molecule: { xyz: "I 0 0 0" } }, /def2-SVP needs an effective core potential for I/],
  [{ basis: "cc-pVDZ", molecule: { xyz: "K 0 0 0" } }, /cc-pVDZ has no functions for K/],
  [
    { molecule: { xyz: "O 0 0 0\nO 0 0 1.2", multiplicity: 2 } },
    /O2 has 16 electrons, so its multiplicity must be odd; 2 was given/,
  ],
  [{ molecule: { xyz: "H 0 0 0\nH 0 0 0" } }, /Atoms 1 \(H\) and 2 \(H\) lie at the same place/],
  [{ molecule: { xyz: "H 0 0 0", charge: 1 } }, /no electrons/],
  [{ molecule: { file: "absent.xyz" } }, /absent.xyz: there is no such file/],
  [{ fcidump: "x" }, /names its system twice/],
  [{ states: { count: 2 } }, /gives one state/],
  [{ states: { irrep: "E" } }, /not an irrep of C2v/],
  [{ method: { name: "casscf" } }, /needs an active space/],
  [{ method: { name: "casscf" }, active: { electrons: 3, orbitals: 3 } }, /must be even; 3 was given/],
  [{ method: { name: "casci" }, active: { electrons: 4, orbitals: 9 } }, /leaves 4 for the active space/],
  [{ method: { name: "casci" }, active, states: { count: 2, weights: [1] } }, /weights has 1 entries/],
  [{ method: { name: "fci" }, basis: "cc-pVQZ" }, /memory.*determinants.*choose an active space/],
  [{ molecule: { xyz: BENZENE }, basis: "aug-cc-pVQZ" }, /about [\d.]+ GB of memory.*smaller basis/],
])("%j is refused before any integral", async (change, message) => {
  const stages = [];
  const error = await run(water("hf", change), { onProgress: (event) => stages.push(event.stage) }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ResolventError);
  expect([error.message, stages]).toEqual([expect.stringMatching(message), []]);
});

test("the memory estimate is near the peak that a job reaches", async () => {
  const job = { molecule: { xyz: BENZENE }, basis: "6-31G*", method: { name: "hf" } };
  const start = cpu().heap.bytesInUse;
  const ratio = (await previewJob(job)).bytes / ((await run(job)).provenance.peakBytes - start);
  expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.6));
});

test("the job reference names every key and every method's options", () => {
  const reference = readFileSync(new URL("../../docs/jobs.md", import.meta.url), "utf8");
  const options = [...jobOptions(), ...METHODS.flatMap(methodOptions)];
  expect(options.filter(({ key, help }) => !help || !reference.includes(`\`${key}\``))).toEqual([]);
});
