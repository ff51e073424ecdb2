import type { ReactNode } from "react";
import { findsLevels, isVibrational, VIBRATIONAL_METHODS } from "../../jobs/model-names.ts";
import { RestartField } from "../dmrg/RestartField.tsx";
import type { MethodEntry } from "../engine/worker.ts";
import { TaskFields } from "../geometry/TaskFields.tsx";
import { RelativityFields } from "../relativity/RelativityFields.tsx";
import { RunBar } from "../run/RunBar.tsx";
import { startRun } from "../run/store.ts";
import { ScanFields } from "../scan/ScanFields.tsx";
import { SolventFields } from "../solvent/SolventFields.tsx";
import { Field } from "../ui/Field.tsx";
import { ActiveSpaceFields } from "./ActiveSpaceFields.tsx";
import { BasisFields } from "./BasisFields.tsx";
import { NUMBERS, WORD } from "./codecs.ts";
import { valueAt } from "./draft.ts";
import { CheckField, ChoiceField, OptionField, TextField } from "./fields.tsx";
import { useCatalogue } from "./inspection.ts";
import { JsonEditor } from "./JsonEditor.tsx";
import { MoleculeFields } from "./MoleculeFields.tsx";
import { ACCURACY_OPTIONS, optionApplies } from "./option-places.ts";
import { chooseMethod, useJob } from "./store.ts";

const SHARED_OPTIONS = ["cholesky", "scf.stability", "scf.tolerance", "scf.maxIterations"];

function revealResults(): void {
  const results = document.querySelector("main");
  if (results && results.getBoundingClientRect().top > innerHeight / 2) results.scrollIntoView();
}

function MethodChoice({ methods, name }: { methods: MethodEntry[]; name: string }): ReactNode {
  const find = (wanted: string): MethodEntry | undefined => methods.find((method) => method.name === wanted);
  const choose = (wanted: string): void => {
    const method = find(wanted);
    if (method) chooseMethod(method);
  };
  return (
    <Field label="Method">
      {(ids) => (
        <select {...ids} value={name} onChange={({ target }) => choose(target.value)}>
          {!find(name) && <option>{name}</option>}
          {[...new Set(methods.map(({ family }) => family))].map((family) => (
            <optgroup key={family} label={family}>
              {methods
                .filter((method) => method.family === family)
                .map((method) => (
                  <option key={method.name} value={method.name}>
                    {method.title}
                  </option>
                ))}
            </optgroup>
          ))}
        </select>
      )}
    </Field>
  );
}

export function JobForm(): ReactNode {
  const job = useJob((state) => state.job);
  const { methods, jobOptions } = useCatalogue();
  const name = WORD.format(valueAt(job, "method.name")).toLowerCase();
  const method = methods.find((known) => known.name === name);
  const vibrates = isVibrational(job);
  const { active = "no", severalStates = false, frozenCore = false } = method?.needs ?? {};
  const hasAtoms = !("fcidump" in job || "model" in job);
  const ownBasis = "orbitals" in job || !hasAtoms;
  const optionFields = (accuracy: boolean): ReactNode =>
    method?.options
      .filter(({ key }) => ACCURACY_OPTIONS.includes(key) === accuracy && optionApplies(job, key))
      .map((option) => <OptionField key={option.key} option={option} prefix="method." />);
  return (
    <form
      className="job"
      aria-label="Job"
      data-vibrates={vibrates}
      data-model={"model" in job}
      onSubmit={(event) => {
        event.preventDefault();
        useJob.setState({ linkProblem: undefined });
        void startRun(job);
        // On a phone the results lie below the form.
        if (!event.currentTarget.querySelector("[role=alert]")) revealResults();
      }}
    >
      <div className="job-fields">
        <MoleculeFields />
        <fieldset>
          <legend>Theory</legend>
          <MethodChoice
            methods={vibrates ? methods.filter((own) => VIBRATIONAL_METHODS.includes(own.name)) : methods}
            name={name}
          />
          {(!ownBasis || "basis" in job) && <BasisFields />}
          {method && <p className="help wide">{method.description}</p>}
          {optionFields(false)}
          {((frozenCore && !vibrates) || "frozenCore" in job) && (
            <TextField path="frozenCore" label="Frozen core orbitals" placeholder="0" />
          )}
          <RelativityFields hasAtoms={hasAtoms} />
          <RestartField />
        </fieldset>
        {(!vibrates || "active" in job) && <ActiveSpaceFields need={active} />}
        {findsLevels(name) && (
          <fieldset>
            <legend>States</legend>
            <TextField path="states.irrep" label="Irrep" codec={WORD} placeholder="all" />
          </fieldset>
        )}
        {!findsLevels(name) && (severalStates || "states" in job) && (
          <fieldset>
            <legend>States</legend>
            <div className="row wide">
              <TextField path="states.count" label="Count" placeholder="1" />
              <TextField path="states.irrep" label="Irrep" codec={WORD} placeholder="any" />
              <TextField path="states.target" label="Target" placeholder="1" />
              <TextField path="states.weights" label="Weights" codec={NUMBERS} placeholder="equal" />
            </div>
          </fieldset>
        )}
        <SolventFields method={name} hasAtoms={hasAtoms} />
        {(hasAtoms || "task" in job) && <TaskFields />}
        {valueAt(job, "task.name") === "scan" && <ScanFields />}
        <details>
          <summary>Accuracy and back end</summary>
          <div className="fields">
            <ChoiceField
              path="backend"
              label="Back end"
              choices={{ auto: "Automatic", cpu: "CPU", gpu: "GPU" }}
              fallback="auto"
              help="Automatic uses the GPU only where it is faster"
            />
            {optionFields(true)}
            {jobOptions
              .filter(({ key }) => !vibrates && SHARED_OPTIONS.includes(key))
              .map((option) => (
                <OptionField key={option.key} option={option} />
              ))}
            {!ownBasis && <CheckField path="basis.cartesian" label="Cartesian functions" />}
            {!ownBasis && <CheckField path="basis.uncontracted" label="Uncontracted" />}
          </div>
        </details>
        <JsonEditor />
      </div>
      <RunBar />
    </form>
  );
}
