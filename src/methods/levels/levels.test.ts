import { describe, expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { ResolventError } from "../../compute/errors.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { openResult } from "../../jobs/result.ts";
import { run } from "../../jobs/run.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at } from "../../math/matrix.ts";
import { expectClose } from "../../testing/numbers.ts";
import { denseHamiltonian, randomField, windowAround } from "../../testing/oscillators.ts";

// Four modes with two irreps. The middle cut has 16 states, so bond dimensions of 4 and 6 truncate.
const model = randomField(4, 4, 1, [2]);
const dense = symmetricEigen(denseHamiltonian(model));
const levels = [...dense.values];
const solve = (method, more = {}) => run({ model, method, backend: "cpu", ...more });

describe("vibrational DMRG", () => {
  test("a harmonic field is exact with one state at a cut", async () => {
    const harmonic = { name: "vibrational", frequencies: [1000, 1300, 2100] };
    const method = { name: "dmrg", bondDimension: 1, excitedStates: "projection" };
    const { energies, spectrum } = await solve(method, { model: harmonic, states: { count: 5 } });
    expectClose(energies, [2200, 3200, 3500, 4200, 4300], 1e-8);
    expect(spectrum.levels.map(({ assignment }) => assignment[0].label)).toEqual(["ground", "ν1", "ν2", "2ν1", "ν3"]);
  });

  test("a bilinear coupling gives the frequencies of the diagonalised Hessian", async () => {
    const [a, b, coupling] = [1000, 1400, 300];
    const root = Math.hypot((a * a - b * b) / 2, coupling * Math.sqrt(a * b));
    const [low, high] = [-1, 1].map((sign) => Math.sqrt((a * a + b * b) / 2 + sign * root));
    const bilinear = { name: "vibrational", frequencies: [a, b], constants: [[1, 2, coupling]], functions: 10 };
    const { energies } = await solve({ name: "dmrg", tolerance: 1e-12 }, { model: bilinear, states: { count: 3 } });
    expectClose(
      energies,
      [0, low, high].map((own) => own + (low + high) / 2),
      1e-5,
    );
  });

  test.each([
    ["average", "two-site", 16, 1e-4],
    ["projection", "one-site", 6, 0.02],
  ])(
    "%s with %s sweeps at dimension %i meets dense diagonalisation",
    async (excitedStates, sweeps, bondDimension, error) => {
      const { energies } = await solve(
        { name: "dmrg", excitedStates, sweeps, bondDimension },
        { states: { count: 4 } },
      );
      expectClose(energies, levels.slice(0, 4), error);
      expect(energies[0]).toBeGreaterThan(levels[0] - 1e-9);
    },
  );

  test("terms can be left out, and a crowded top function is pointed out", async () => {
    const single = { ...model, constants: model.constants.filter((row) => new Set(row.slice(0, -1)).size === 1) };
    const method = { name: "dmrg", bondDimension: 2 };
    const [cut, plain] = [
      await solve(method, { model: { ...model, bodies: 1 } }),
      await solve(method, { model: single }),
    ];
    expectClose(cut.energy, plain.energy, 1e-9);
    const hole = { name: "vibrational", frequencies: [1000], constants: [[1, 1, 1, 900]], functions: 12 };
    expect((await solve(method, { model: hole })).notes.join()).toMatch(/highest function of mode 1.*hole/);
  });
});

describe("FEAST", () => {
  test("finds just the dense levels of a window from random probes, with truncation, and assigns them", async () => {
    const before = cpu().heap.bytesInUse;
    const window = windowAround(levels, 6, 3);
    const result = await solve({ name: "dmrg-feast", window, bondDimension: 4, guesses: "random" });
    expect([result.converged, cpu().heap.bytesInUse]).toEqual([true, before]);
    expectClose(result.energies, levels.slice(6, 9), 0.05);
    expect(Math.max(...result.spectrum.levels.map(({ deviation }) => deviation))).toBeGreaterThan(1);
    result.spectrum.levels.forEach(({ assignment: [{ label, weight }] }, k) => {
      const row = [...label.matchAll(/(\d?)ν(\d)/g)].reduce((all, [, n, mode]) => all + (n || 1) * 4 ** (4 - mode), 0);
      expectClose(weight, at(dense.vectors, row, 6 + k) ** 2, 1e-3);
      expect(weight).toBeGreaterThan(0.5);
    });
    const reopened = openResult(JSON.parse(JSON.stringify(result)));
    expect(report(reopened)).toMatch(/Force field, 4 modes[^]*Window:[^]*Vibrational energy .* cm⁻¹/);
    expect(await exportResult(reopened, "csv")).toContain(`,${result.energy},`);
  });

  test("gives a level on the edge between two windows once, and rejects by deviation", async () => {
    const window = [levels[1] - 60, levels[1], levels[1] + 60];
    const method = { name: "dmrg-feast", window, bondDimension: 4, probes: 0 };
    expectClose((await solve(method)).energies, [levels[1]], 0.05);
    const { energies, spectrum } = await solve({ ...method, window: window.toSpliced(1, 1), maxDeviation: 0.01 });
    expect([energies, spectrum.feast.rejected.map(({ reason }) => reason)]).toEqual([[], ["deviation"]]);
  });

  test("an empty window holds nothing", async () => {
    const result = await solve({ name: "dmrg-feast", window: [100, 500], relative: true, bondDimension: 4 });
    expect([result.converged, result.energies]).toEqual([true, []]);
    expect(report(result)).toMatch(/No level lies in the window/);
  });

  test("gives the full CI roots of H4 that lie in a window @long", async () => {
    const job = { molecule: { xyz: "H 0 0 0\nH 0 0 1\nH 0 0 2.1\nH 0 0 3.1" }, basis: "STO-3G", backend: "cpu" };
    const { energies } = await run({ ...job, method: { name: "fci" }, states: { count: 4, irrep: "Ag" } });
    const found = await run({
      ...job,
      states: { irrep: "Ag" },
      method: { name: "dmrg-feast", window: windowAround(energies, 1, 2), points: 4, probes: 2, maxSweeps: 2 },
    });
    expectClose(found.energies, energies.slice(1, 3), 1e-7);
  });
});

describe("one level", () => {
  test("inverse iteration converges at the ratio of the two nearest distances in its irrep", async () => {
    const small = { name: "vibrational", frequencies: [1000], constants: [[1, 1, 1, 1, 600]], functions: 12 };
    const even = [...symmetricEigen(denseHamiltonian(small)).values].filter((_, n) => n % 2 === 0);
    const shift = 0.7 * even[0] + 0.3 * even[1];
    const errors = [];
    const onProgress = ({ stage, energy }) => stage === "Inverse iteration" && energy && errors.push(energy - even[0]);
    const method = { name: "dmrg-ip", shift, start: "ground", tolerance: 1e-12, gmresReduction: 1e-9 };
    expectClose((await run({ model: small, method }, { onProgress })).energy, even[0], 1e-6);
    expectClose(errors[5] / errors[4], (0.3 / 0.7) ** 2, 1e-3);
  });

  test("inverse iteration goes to the level nearest the shift, and root homing keeps to its start", async () => {
    const method = { name: "dmrg-ip", shift: levels[3] - 30, start: "v1", bondDimension: 6 };
    expectClose((await solve(method)).energy, levels[3], 0.02);
    expectClose((await solve({ ...method, algorithm: "root-homing" })).energy, levels[1], 0.02);
  });

  test("the staged search ends in a narrow window around the level", async () => {
    const { energies, spectrum } = await solve({ name: "dmrg-feast", follow: "v1+v2", bondDimension: 6, points: 4 });
    expectClose(
      spectrum.feast.contours.map(({ window }) => window[1] - window[0]),
      [50, 10],
      1e-9,
    );
    expect(spectrum.levels.map(({ assignment }) => assignment[0].label)).toEqual(["ν1+ν2"]);
    expect(Math.min(...levels.map((level) => Math.abs(level - energies[0])))).toBeLessThan(0.02);
  });
});

const feast = { name: "dmrg-feast", window: [0, 1] };
const hydrogen = { model: undefined, molecule: { xyz: "H 0 0 0\nH 0 0 0.74" }, basis: "STO-3G" };

test.each([
  [{ name: "fci" }, {}, /is for electrons. A force field takes dmrg/],
  [{ name: "dmrg", spin: "sz" }, {}, /method.spin is for electrons/],
  [{ name: "dmrg-feast" }, {}, /needs "window"/],
  [{ ...feast, window: [2, 1] }, {}, /ascending/],
  [{ name: "dmrg-feast", follow: "v9" }, {}, /names mode 9/],
  [{ name: "dmrg-feast", follow: "4v1" }, {}, /Raise model.functions/],
  [{ name: "dmrg-ip", start: "v2" }, { states: { irrep: "1" } }, /belongs to Γ2/],
  [{ name: "dmrg-ip" }, {}, /needs "shift"/],
  [feast, { frozenCore: 1 }, /no electrons, so leave out "frozenCore"/],
  [feast, { model: { ...model, functions: [4, 4] } }, /2 entries, but the force field has 4 modes/],
  [feast, { model: { ...model, irreps: ["A1", "A1", "B2", "A1"] } }, /not totally symmetric in C2v/],
  [feast, { model: { name: "vibrational" } }, /one of "file", "text" and "frequencies"/],
  [feast, { model: { name: "vibrational", frequencies: [900, -50] } }, /Mode 2 has the frequency -50/],
  [feast, { ...hydrogen, task: { name: "gradient" } }, /at one geometry/],
  [{ ...feast, probes: 0 }, hydrogen, /"probes" must be at least 1/],
])("refusal %# of %j", async (method, more, message) => {
  const error = await solve(method, more).catch((thrown) => thrown);
  expect([error instanceof ResolventError, error.message]).toEqual([true, expect.stringMatching(message)]);
});
