// These run the built command, so `npm run build` comes first.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, resolvent, scratchFolder, served } from "../testing/command.ts";
import { expectClose } from "../testing/numbers.ts";
import { WATER } from "../testing/systems.ts";

const { folder, save } = scratchFolder();
const job = { molecule: { file: "water.xyz" }, basis: "cc-pVDZ", cholesky: 1e-9, method: { name: "hf" } };
save("water.xyz", WATER);
const jobFile = save("water.json", job);

test("--json prints the result alone, the same on any number of threads", () => {
  const energies = ["1", "3"].map((threads) => {
    const { status, stdout, stderr } = resolvent(["run", jobFile, "--json"], {
      env: { ...process.env, RESOLVENT_THREADS: threads },
    });
    expect([status, stderr]).toEqual([0, expect.stringContaining("RHF")]);
    expect(JSON.parse(stdout).provenance.threads).toBe(Number(threads));
    return JSON.parse(stdout).energy;
  });
  // PySCF 2.14.0, exact integrals.
  expectClose(energies[0], -76.026772053, 2e-9);
  expectClose(energies[1], energies[0], 1e-12);
});

test("a saved result shows the same report, and exports", () => {
  const output = join(folder, "result.json");
  const { stdout } = resolvent(["run", jobFile, "--quiet", "-o", output]);
  expect(stdout).toMatch(/H2O, 10 electrons.*C2v[^]*B1[^]*Total energy +-76\.02677205\d +Eh/);
  expect(resolvent(["show", output]).stdout).toBe(stdout);
  expect(resolvent(["export", "molden", output]).stdout).toMatch(/^\[Molden Format\]/);
  expect(resolvent(["export", "citations", output]).stdout).toMatch(/cc-pVDZ: T. H. Dunning/);
  expectClose(JSON.parse(resolvent(["export", "qcschema", output]).stdout).return_result, -76.026772053, 2e-9);
});

test("focal-point gives the gap between two saved results", () => {
  const [singlet, triplet] = [1, 3].map((multiplicity) => {
    const molecule = { xyz: "H 0 0 0\nH 0 0 1.5", multiplicity };
    const input = JSON.stringify({ molecule, basis: "6-31G", method: { name: "dsrg-mrpt2", flow: 0.7 } });
    const file = join(folder, `spin-${multiplicity}.json`);
    expect(resolvent(["run", "-", "--quiet", "-o", file], { input }).stdout).toContain("s = 0.7 / Eh², unrelaxed");
    return { file, energy: JSON.parse(readFileSync(file, "utf8")).energy };
  });
  const { stdout } = resolvent(["focal-point", triplet.file, singlet.file, "--unit", "mEh"]);
  expect(stdout).toMatch(/^Gap: triplet H2 − singlet H2, in mEh/);
  expectClose(Number(/6-31G.* (\S+)/.exec(stdout)[1]), 1000 * (triplet.energy - singlet.energy), 0.006);
});

test("DMRG restarts from a saved state, takes up a checkpoint, and sets a damaged one aside", () => {
  const sweeps = (bondDimension) =>
    save("pair.json", {
      molecule: { xyz: "H 0 0 0\nH 0 0 1" },
      basis: "6-31G",
      method: { name: "dmrg", bondDimension },
    });
  const [state, checkpoint] = [join(folder, "pair.mps"), save("pair.json.checkpoint.mps", "RSVSTATE")];
  const first = resolvent(["run", sweeps(2), "--quiet", "--save-state", state]);
  expect([first.status, first.stderr]).toEqual([0, expect.stringMatching(/cut short.*now .*\.old/)]);
  writeFileSync(checkpoint, readFileSync(state));
  expect(resolvent(["run", sweeps(9), "--quiet"]).stdout).toMatch(/went on from a saved state of bond dimension 2/);
  expect(existsSync(checkpoint)).toBe(false);
  const refused = resolvent(["run", jobFile, "--restart", state]);
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/pair.mps: .*restart only dmrg/)]);
});

test("a refusal exits with 1 and no stack, and a solver that stops short with 2", () => {
  const refused = resolvent(["run", "-"], { input: '{\n"basis": "STO-3G",\n}' });
  expect([refused.status, refused.stdout, refused.stderr]).toEqual([
    1,
    "",
    expect.stringMatching(/^Error: Line 3 of standard input.*\n$/),
  ]);
  const short = resolvent(["run", save("short.json", { ...job, scf: { maxIterations: 2 } }), "--json"]);
  expect([short.status, JSON.parse(short.stdout).converged]).toEqual([2, false]);
});

test("methods lists every method with its options", () => {
  expect(resolvent(["methods"]).stdout).toMatch(/hf: Hartree-Fock[^]*casscf: CASSCF[^]*maxIterations +100/);
});

test("a scan that is killed resumes from its checkpoint", async () => {
  const task = { name: "scan", coordinates: [{ atoms: [1, 2], from: 0.9, to: 1.5, points: 12 }] };
  const file = save("scan.json", { ...job, basis: "6-31G", task });
  const child = spawn(process.execPath, [COMMAND, "run", file]);
  child.stderr.on("data", (text) => /Point +3 /.test(text) && child.kill("SIGKILL"));
  await new Promise((resolve) => child.on("exit", resolve));
  save("scan.json.checkpoint", `${readFileSync(`${file}.checkpoint`, "utf8")}\n{"version":1,"cut sh`);
  const { status, stdout } = resolvent(["run", file]);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/12 +1\.5000 +-75[^]*[3-9] of the 12 points were resumed/),
  ]);
  expect(existsSync(`${file}.checkpoint`)).toBe(false);
});

test("the built library runs a job and lets its program end", () => {
  const library = new URL("../../dist/lib/index.js", import.meta.url).href;
  for (const backend of ["auto", "gpu"]) {
    const small = JSON.stringify({ molecule: { xyz: "He 0 0 0" }, basis: "6-31G", method: { name: "hf" }, backend });
    const script = save(
      "use.mjs",
      `import * as all from "${library}"; console.log(Object.keys(all).join(), (await all.run(${small})).converged);`,
    );
    const { status, stdout } = spawnSync(process.execPath, [script], { encoding: "utf8", timeout: 90_000 });
    expect([status, stdout]).toEqual([0, "ResolventError,exportResult,extrapolate,focalPoint,run,setAssetBase true\n"]);
  }
});

test("serve gives the page with the headers that threads need, and nothing outside it", async () => {
  using server = await served();
  const page = await fetch(server.url);
  expect([server.url, page.headers.get("cross-origin-embedder-policy"), await page.text()]).toEqual([
    expect.stringMatching(/^http:\/\/127\.0\.0\.1:/),
    "require-corp",
    expect.stringContaining("<title>Resolvent"),
  ]);
  expect((await fetch(`${server.url}..%2flib%2fcli.js`)).status).toBe(404);
  expect(resolvent(["serve", "--port", new URL(server.url).port]).stderr).toMatch(/is in use/);
});
