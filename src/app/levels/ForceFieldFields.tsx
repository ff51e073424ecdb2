import type { ReactNode } from "react";
import { formatBytes } from "../../compute/errors.ts";
import { type Codec, NUMBERS, WORDS } from "../job/codecs.ts";
import { type Draft, valueAt } from "../job/draft.ts";
import { TextField } from "../job/fields.tsx";

/** "1 1 2 -35.4", one to a line. */
const CONSTANTS: Codec = {
  parse(text) {
    const rows = text
      .split("\n")
      .flatMap((line) => [NUMBERS.parse(line) ?? []].filter((row) => (row as unknown[]).length > 0));
    return rows.length > 0 ? rows : undefined;
  },
  format: (value) =>
    [value ?? []]
      .flat()
      .map((row) => NUMBERS.format(row).replaceAll(",", ""))
      .join("\n"),
};

/** One number stands for every mode. */
const FUNCTIONS: Codec = {
  ...NUMBERS,
  parse(text) {
    const counts = NUMBERS.parse(text) as unknown[] | undefined;
    return counts?.length === 1 ? counts[0] : counts;
  },
};

export function ForceFieldFields({ job }: { job: Draft }): ReactNode {
  const text = valueAt(job, "model.text");
  return (
    <>
      {typeof text === "string" ? (
        <p className="file-chip wide">
          <b>Force field file</b> {formatBytes(text.length)}
        </p>
      ) : (
        <>
          <TextField path="model.frequencies" label="Harmonic frequencies / cm⁻¹" codec={NUMBERS} wide />
          <TextField
            path="model.constants"
            label="Force constants / cm⁻¹"
            help="One to a line: its modes, and then the derivative"
            codec={CONSTANTS}
            placeholder="1 1 2 -35.4"
            rows={4}
          />
        </>
      )}
      <TextField path="model.functions" label="Functions a mode" codec={FUNCTIONS} placeholder="6" />
      <TextField path="model.irreps" label="Irreps of the modes" codec={WORDS} placeholder="found" />
      <TextField path="model.order" label="Highest order" placeholder="all" />
      <TextField path="model.bodies" label="Most modes coupled" placeholder="all" />
    </>
  );
}
