import type { ReactNode } from "react";
import { SPEED_OF_LIGHT } from "../../chemistry/units.ts";
import { WORD } from "../job/codecs.ts";
import { valueAt } from "../job/draft.ts";
import { ChoiceField, TextField } from "../job/fields.tsx";
import { editJob, useJob } from "../job/store.ts";
import { Field } from "../ui/Field.tsx";

const NONE = "none";
/** By the key of `relativity` that each sets, and its value. */
const HAMILTONIANS: Record<string, string> = {
  [NONE]: "None",
  "scalar x2c": "Scalar X2C",
  "scalar dkh2": "Scalar DKH2",
  "twoComponent x2c": "Two components: X2C with spin-orbit",
  "interaction coulomb": "Four components: Dirac-Coulomb",
  "interaction gaunt": "Four components: with Gaunt",
  "interaction breit": "Four components: with Breit",
};
const KEYS = ["scalar", "twoComponent", "interaction"];

function choose(choice: string): void {
  const [key, value] = choice.split(" ");
  if (choice === NONE || key === "scalar")
    editJob({ "relativity.virtualCutoff": undefined, "scf.openShell": undefined });
  if (choice === NONE) return editJob({ relativity: undefined });
  editJob(Object.fromEntries(KEYS.map((own) => [`relativity.${own}`, own === key ? value : undefined])));
}

export function RelativityFields({ hasAtoms }: { hasAtoms: boolean }): ReactNode {
  const job = useJob((state) => state.job);
  const isOn = "relativity" in job;
  if (!isOn && !hasAtoms) return null;
  const key = KEYS.find((own) => valueAt(job, `relativity.${own}`) !== undefined);
  const choice = key ? `${key} ${WORD.format(valueAt(job, `relativity.${key}`))}` : isOn ? "interaction coulomb" : NONE;
  return (
    <>
      <Field label="Relativity" wide>
        {(ids) => (
          <select {...ids} value={choice} onChange={({ target }) => choose(target.value)}>
            {!Object.hasOwn(HAMILTONIANS, choice) && <option>{choice}</option>}
            {Object.entries(HAMILTONIANS).map(([value, name]) => (
              <option key={value} value={value}>
                {name}
              </option>
            ))}
          </select>
        )}
      </Field>
      {isOn && (
        <>
          <ChoiceField
            path="relativity.nucleus"
            label="Nuclei"
            choices={{ point: "Points", gaussian: "Gaussian" }}
            fallback="point"
          />
          <TextField
            path="relativity.speedOfLight"
            label="Speed of light / a.u."
            placeholder={SPEED_OF_LIGHT.toFixed(3)}
          />
        </>
      )}
      {isOn && key !== "scalar" && (
        <details className="wide">
          <summary>Open shell and virtual spinors</summary>
          <div className="fields">
            <TextField path="scf.openShell.electrons" label="Open-shell electrons" placeholder="automatic" />
            <TextField path="scf.openShell.pairs" label="Their Kramers pairs" placeholder="automatic" />
            <TextField path="relativity.virtualCutoff" label="Highest virtual / hartree" placeholder="no limit" />
          </div>
        </details>
      )}
    </>
  );
}
