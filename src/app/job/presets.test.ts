import { expect, test } from "vitest";
import * as z from "zod";
import { jobJsonSchema } from "../../jobs/json-schema.ts";
import { PRESETS } from "./presets.ts";

test("the JSON Schema takes every worked example, and no misspelt key or wrong type", () => {
  const schema = z.fromJSONSchema(jobJsonSchema());
  const accepts = (job) => schema.safeParse(JSON.parse(JSON.stringify(job))).success;
  expect(PRESETS.filter(({ job }) => !accepts(job)).map(({ title }) => title)).toEqual([]);
  const [{ job }] = PRESETS;
  const wrong = [
    { basiss: "STO-3G" },
    { basis: 3 },
    { method: { name: "dmrg", bondDimensoin: 9 } },
    { method: { name: "ccsdt" } },
  ];
  expect(wrong.filter((change) => accepts({ ...job, ...change }))).toEqual([]);
});
