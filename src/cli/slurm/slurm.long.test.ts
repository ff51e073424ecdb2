import { readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openResult } from "../../jobs/result.ts";
import { run } from "../../jobs/run.ts";
import { resolvent, scratchFolder } from "../../testing/command.ts";
import { DIVISIBLE } from "../../testing/parts.ts";
import { startSlurm } from "../../testing/slurm.ts";
import { WATER } from "../../testing/systems.ts";

const [cluster, { folder, save, read }] = [scratchFolder("slurm-"), scratchFolder("it's 100%a $HOME ")];
let slurm;
beforeAll(async () => (slurm = await startSlurm(cluster.folder)), 600_000);
afterAll(() => slurm?.stop());
const submit = (...words) => resolvent(["submit", ...words], { env: slurm.env });

test.each(Object.entries(DIVISIBLE))("%s on Slurm give the whole job's result", async (name, { job, compare }) => {
  expect(submit(save(`${name}.json`, job), "--parts", "2").stdout).toMatch(/Queued parts 1-2 as job \d+/);
  await slurm.drained();
  compare(openResult(read(`${name}.parts`, "result.json")), await run(job));
});

test("of a folder of jobs, only the one that failed runs again", async () => {
  const job = (file) => ({ molecule: { file }, basis: "STO-3G", method: { name: "hf" } });
  const [lost, parts] = [save("jobs/second.xyz", WATER), join(folder, "jobs.parts")];
  Object.entries({ "first.xyz": WATER, "=a.json": job("first.xyz"), "b; c.json": job("second.xyz") }).forEach(
    ([name, content]) => save(`jobs/${name}`, content),
  );
  expect(submit(join(folder, "jobs"), "--", "--hold").status).toBe(0);
  expect(submit(parts).stderr).toMatch(/Slurm still has job/);
  renameSync(lost, `${lost}.away`);
  slurm.ask("scontrol", "release", read("jobs.parts", "submission.json").queued.join());
  await slurm.drained();
  expect(readFileSync(join(parts, "merge.log"), "utf8")).toMatch(/Part 2 of 2 did not end/);

  renameSync(`${lost}.away`, lost);
  const finished = statSync(join(parts, "parts", "1.log")).mtimeMs;
  expect(submit(parts, "--", "--partition=nowhere").stderr).toMatch(/Slurm refused the job/);
  expect(submit(parts, "--", "--cpus-per-task=2").stdout).toMatch(/Queued parts 2 as job/);
  await slurm.drained();
  const [first, second] = ["=a.json", "b; c.json"].map((name) => openResult(read("jobs.parts", "results", name)));
  expect([second.energy, second.provenance.threads, statSync(join(parts, "parts", "1.log")).mtimeMs]).toEqual([
    expect.closeTo(first.energy, 10),
    2,
    finished,
  ]);
  expect(readFileSync(join(parts, "summary.csv"), "utf8")).toMatch(/^'=a\.json,hf,-74\.96/m);
});
