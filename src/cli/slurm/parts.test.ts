// The parts run here, as Slurm would run them. The reference is the same job run whole.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { run } from "../../jobs/run.ts";
import { scratchFolder } from "../../testing/command.ts";
import { DIVISIBLE } from "../../testing/parts.ts";
import { merge } from "./merge.ts";
import { runPart } from "./part.ts";
import { inRanges } from "./sbatch.ts";
import { submit } from "./submit.ts";

const { folder, save, read } = scratchFolder();
vi.spyOn(process.stderr, "write").mockReturnValue(true);

test.each(Object.entries(DIVISIBLE))("%s in two parts give the whole job's result", async (name, { job, compare }) => {
  await submit(save(`${name}.json`, job), [], { parts: 2, dryRun: true });
  const parts = join(folder, `${name}.parts`);
  await runPart(parts, 2);
  await expect(merge(parts)).rejects.toThrow(/Part 1 of 2 did not end/);
  await runPart(parts, 1);
  await merge(parts);
  compare(read(`${name}.parts`, "result.json"), await run(job));
  if (name === "samples") expect(read("samples.parts", "parts", "2.json").samples[0].samples.length).toBe(15);
});

test("a job without parts, a faulty job in a folder, and a second submission of one job are refused", async () => {
  const plain = { ...DIVISIBLE.frequencies.job, task: undefined };
  await expect(submit(save("many/a.json", plain), [], {})).rejects.toThrow(/no parts that could run side by side/);
  const faulty = save("many/b.json", { ...plain, basis: "STO-33G" });
  await expect(submit(join(folder, "many"), [], {})).rejects.toThrow(/^b\.json: /);
  rmSync(faulty);
  expect(await submit(join(folder, "many"), [], { dryRun: true })).toMatch(/holds 1 jobs/);
  await expect(submit(join(folder, "many"), [], {})).rejects.toThrow(/earlier submission/);
  expect(inRanges([1, 2, 3, 7, 9, 10])).toBe("1-3,7,9-10");
});
