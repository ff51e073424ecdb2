// These run the built command, so `npm run build:library` comes first.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { WATER } from "../testing/systems.ts";

const COMMAND = fileURLToPath(new URL("../../dist/lib/cli.js", import.meta.url));

test("a stochastic run is the same on any number of threads, and goes on from a result or from its own file", () => {
  const cwd = mkdtempSync(join(tmpdir(), "resolvent-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const read = (name) => JSON.parse(readFileSync(join(cwd, name), "utf8"));
  const resolvent = (threads, limits, ...flags) => {
    const method = {
      name: "shci",
      epsilon1: 0.005,
      perturbation: "stochastic",
      draws: 30,
      targetError: 0.01,
      ...limits,
    };
    writeFileSync(
      join(cwd, "job.json"),
      JSON.stringify({ molecule: { xyz: WATER }, basis: "6-31G", states: { irrep: "A1" }, method }),
    );
    const env = { ...process.env, RESOLVENT_THREADS: threads };
    return spawnSync(process.execPath, [COMMAND, "run", "job.json", ...flags], { cwd, env, encoding: "utf8" });
  };
  const short = resolvent("1", { maxSamples: 8, targetError: 1e-9 }, "-o", "short.json");
  expect([short.status, short.stdout, short.stderr]).toEqual([
    2,
    expect.stringMatching(/Selected CI[^]*Standard error/),
    expect.stringContaining("±"),
  ]);
  const [result, kept] = [read("short.json"), read("job.json.checkpoint.samples")];
  expect(kept).toEqual(result.samples);

  // Marked samples show which were taken over, and the rest are drawn again on three threads.
  const drawn = result.samples[0].samples.flat();
  const marked = (values) => [{ ...kept[0], samples: [drawn[0], ...values].map((value) => [value]) }];
  const firstEight = (...flags) =>
    JSON.parse(resolvent("3", {}, "--json", ...flags).stdout)
      .samples[0].samples.flat()
      .slice(0, 8);
  writeFileSync(join(cwd, "job.json.checkpoint.samples"), JSON.stringify(marked([-0.01])));
  expectClose(firstEight(), drawn.with(1, -0.01), 1e-12);
  expect(existsSync(join(cwd, "job.json.checkpoint.samples"))).toBe(false);
  writeFileSync(join(cwd, "short.json"), JSON.stringify({ ...result, samples: marked([-0.02]) }));
  expectClose(firstEight("--continue", "short.json"), drawn.with(1, -0.02), 1e-12);
});
