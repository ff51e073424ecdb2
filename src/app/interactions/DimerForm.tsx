import type { ReactNode } from "react";
import { findMolecules } from "../../chemistry/bonds.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { BasisFields } from "../job/BasisFields.tsx";
import { VERBATIM } from "../job/codecs.ts";
import { LONGEST_EDITED_TEXT, sameJson, valueAt } from "../job/draft.ts";
import { ChoiceField, OptionField, TextField } from "../job/fields.tsx";
import { openPreset } from "../job/Gallery.tsx";
import { useCatalogue, useSystem } from "../job/inspection.ts";
import { JsonEditor } from "../job/JsonEditor.tsx";
import { chooseMethod, editJob, useJob } from "../job/store.ts";
import { RunBar } from "../run/RunBar.tsx";
import { startRun } from "../run/store.ts";
import { Field } from "../ui/Field.tsx";
import { FragmentFields } from "./FragmentFields.tsx";
import { divideByBonds, isInteraction } from "./fragments.ts";
import { OpenButton } from "../job/OpenButton.tsx";
import { RelativityFields } from "../relativity/RelativityFields.tsx";
import { DIMERS } from "./presets.ts";

const NO_ATOMS: Atom[] = [];

function Theory(): ReactNode {
  const job = useJob((state) => state.job);
  const { methods, jobOptions } = useCatalogue();
  const offered = methods.filter(({ name }) => isInteraction({ method: { name } }));
  const method = offered.find(({ name }) => name === String(valueAt(job, "method.name")).toLowerCase());
  const choose = (name: string): void => {
    chooseMethod(offered.find((known) => known.name === name)!);
    editJob({ "method.fragments": valueAt(job, "method.fragments") });
  };
  return (
    <>
      <fieldset>
        <legend>Theory</legend>
        <Field label="Method">
          {(ids) => (
            <select {...ids} value={method?.name} onChange={({ target }) => choose(target.value)}>
              {offered.map(({ name, title }) => (
                <option key={name} value={name}>
                  {title}
                </option>
              ))}
            </select>
          )}
        </Field>
        {!("orbitals" in job) && <BasisFields />}
        <RelativityFields hasAtoms />
      </fieldset>
      <details>
        <summary>Route, corrections and accuracy</summary>
        <div className="fields">
          <ChoiceField
            path="backend"
            label="Back end"
            choices={{ auto: "Automatic", cpu: "CPU", gpu: "GPU" }}
            fallback="auto"
            help="Only the recursion runs on a GPU"
          />
          {method?.options.map((option) => (
            <OptionField key={option.key} option={option} prefix="method." />
          ))}
          {jobOptions.map((option) => option.key === "cholesky" && <OptionField key={option.key} option={option} />)}
        </div>
      </details>
    </>
  );
}

export function DimerForm(): ReactNode {
  const job = useJob((state) => state.job);
  const atoms = useSystem(({ view }) => view?.atoms) ?? NO_ATOMS;
  const preset = DIMERS.findIndex((known) => sameJson(known.job, job));
  const xyz = valueAt(job, "molecule.xyz");
  return (
    <form
      className="job"
      aria-label="Job"
      onSubmit={(event) => {
        event.preventDefault();
        void startRun(job);
        // On a phone the results lie below the form.
        if (!event.currentTarget.querySelector("[role=alert]")) document.querySelector("main")?.scrollIntoView();
      }}
    >
      <div className="job-fields">
        <fieldset>
          <legend>Dimer</legend>
          <Field label="Example" help={DIMERS[preset]?.lesson} wide>
            {(ids) => (
              <div className="with-button">
                <select {...ids} value={preset} onChange={({ target }) => openPreset(DIMERS[Number(target.value)])}>
                  {preset < 0 && <option value={-1}>Your own job</option>}
                  {DIMERS.map(({ title }, index) => (
                    <option key={title} value={index}>
                      {title}
                    </option>
                  ))}
                </select>
                <OpenButton />
              </div>
            )}
          </Field>
          {typeof xyz === "string" && xyz.length <= LONGEST_EDITED_TEXT && (
            <TextField path="molecule.xyz" label="Geometry of both molecules" codec={VERBATIM} rows={3} />
          )}
          <TextField path="molecule.multiplicity" label="Dimer multiplicity" placeholder="auto" />
          <button
            type="button"
            className="small level-with-field"
            disabled={findMolecules(atoms).length < 2}
            onClick={() => divideByBonds(atoms)}
          >
            Divide by bonds
          </button>
        </fieldset>
        <FragmentFields side={0} atoms={atoms} />
        <FragmentFields side={1} atoms={atoms} />
        <Theory />
        <JsonEditor />
      </div>
      <RunBar />
    </form>
  );
}
