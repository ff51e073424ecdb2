import type { ReactNode } from "react";
import { BASIS_FAMILIES, BASIS_NAMES, basisKey } from "../../chemistry/basis/catalogue.ts";
import { Field } from "../ui/Field.tsx";
import { VERBATIM, WORD } from "./codecs.ts";
import { sameJson, valueAt } from "./draft.ts";
import { CheckField, ChoiceField, TextField } from "./fields.tsx";
import { PRESETS } from "./presets.ts";
import { editJob, openJob, useJob } from "./store.ts";

const OWN_TEXT = "own text";

export function MoleculeFields(): ReactNode {
  const job = useJob((state) => state.job);
  const preset = PRESETS.findIndex((known) => sameJson(known.job, job));
  return (
    <fieldset>
      <legend>Molecule</legend>
      <Field label="Example" help={PRESETS[preset]?.lesson} wide>
        {(ids) => (
          <select {...ids} value={preset} onChange={({ target }) => openJob(PRESETS[Number(target.value)].job)}>
            {preset < 0 && <option value={-1}>Your own job</option>}
            {PRESETS.map(({ title }, index) => (
              <option key={title} value={index}>
                {title}
              </option>
            ))}
          </select>
        )}
      </Field>
      <TextField path="molecule.xyz" label="Geometry (XYZ)" codec={VERBATIM} rows={5} placeholder="O 0 0 0.117" />
      <div className="row wide">
        <TextField path="molecule.charge" label="Charge" placeholder="0" />
        <TextField path="molecule.multiplicity" label="Multiplicity" placeholder="lowest" />
        <ChoiceField
          path="molecule.units"
          label="Units"
          choices={{ angstrom: "Å", bohr: "bohr" }}
          fallback="angstrom"
        />
      </div>
      <CheckField path="molecule.symmetry" label="Use symmetry" fallback />
    </fieldset>
  );
}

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
