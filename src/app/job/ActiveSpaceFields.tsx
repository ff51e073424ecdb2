import { type ReactNode, useState } from "react";
import { Field } from "../ui/Field.tsx";
import { COUNTS, LABELS, NUMBERS } from "./codecs.ts";
import { valueAt } from "./draft.ts";
import { TextField } from "./fields.tsx";
import { editJob, useJob } from "./store.ts";

/** Each way of choosing, by the key of `active` that marks it. The first that a job has counts. */
const WAYS = {
  avas: { name: "Atomic character (AVAS)", label: "Atomic orbitals", codec: LABELS, placeholder: "C 2pz, N 2p" },
  indices: { name: "Orbital numbers", label: "Orbital numbers", codec: NUMBERS, placeholder: "4, 5, 6, 7" },
  irreps: { name: "Counts in each irrep", label: "Orbitals by irrep", codec: COUNTS, placeholder: "A1 2, B2 2" },
  orbitals: { name: "Nearest the Fermi level", label: "Active orbitals", codec: undefined, placeholder: "" },
};
type Way = keyof typeof WAYS;
const WAY_KEYS = Object.keys(WAYS) as Way[];

export function ActiveSpaceFields({ optional }: { optional: boolean }): ReactNode {
  const job = useJob((state) => state.job);
  const [chosen, setChosen] = useState<Way>("orbitals");
  const has = (key: string): boolean => valueAt(job, `active.${key}`) !== undefined;
  const way = WAY_KEYS.find(has) ?? chosen;
  const { label, codec, placeholder } = WAYS[way];
  const choose = (next: Way): void => {
    setChosen(next);
    const dropped = [...WAY_KEYS, next === "avas" ? "electrons" : "avasThreshold"];
    editJob(Object.fromEntries(dropped.map((key) => [`active.${key}`, undefined])));
  };
  return (
    <fieldset>
      <legend>Active space</legend>
      <Field label="Choose by" help={optional ? "Leave it empty to correlate every orbital." : undefined} wide>
        {(ids) => (
          <select {...ids} value={way} onChange={({ target }) => choose(target.value as Way)}>
            {WAY_KEYS.map((key) => (
              <option key={key} value={key}>
                {WAYS[key].name}
              </option>
            ))}
          </select>
        )}
      </Field>
      {(way !== "avas" || has("electrons")) && <TextField path="active.electrons" label="Active electrons" />}
      <div onFocus={() => setChosen(way)}>
        <TextField key={way} path={`active.${way}`} label={label} codec={codec} placeholder={placeholder} />
      </div>
      {way === "avas" && <TextField path="active.avasThreshold" label="AVAS threshold" placeholder="0.2" />}
    </fieldset>
  );
}
