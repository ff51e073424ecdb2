import type { ReactNode } from "react";
import { BASIS_FAMILIES, BASIS_NAMES, basisKey } from "../../chemistry/basis/catalogue.ts";
import { Field } from "../ui/Field.tsx";
import { VERBATIM, WORD } from "./codecs.ts";
import { valueAt } from "./draft.ts";
import { TextField } from "./fields.tsx";
import { editJob, useJob } from "./store.ts";

const OWN_TEXT = "own text";

export function BasisFields(): ReactNode {
  const job = useJob((state) => state.job);
  const given = WORD.format(valueAt(job, "basis.name"));
  const hasText = valueAt(job, "basis.text") !== undefined;
  const known = hasText ? OWN_TEXT : BASIS_NAMES.find((name) => basisKey(name) === basisKey(given));
  const choose = (name: string): void => {
    const ownText = valueAt(job, "basis.text") ?? useJob.getState().ownBasisText ?? "";
    useJob.setState({ ownBasisText: ownText });
    editJob(
      name === OWN_TEXT
        ? { "basis.text": ownText, "basis.name": undefined }
        : { "basis.name": name, "basis.text": undefined },
    );
  };
  return (
    <>
      <Field label="Basis set">
        {(ids) => (
          <select {...ids} value={known ?? given} onChange={({ target }) => choose(target.value)}>
            {!known && <option>{given}</option>}
            {Object.entries(BASIS_FAMILIES).map(([family, names]) => (
              <optgroup key={family} label={family}>
                {names.map((name) => (
                  <option key={name}>{name}</option>
                ))}
              </optgroup>
            ))}
            <option value={OWN_TEXT}>Your own text…</option>
          </select>
        )}
      </Field>
      {hasText && (
        <TextField path="basis.text" label="Basis text (NWChem or Gaussian format)" codec={VERBATIM} rows={6} />
      )}
    </>
  );
}
