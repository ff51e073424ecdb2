import { type ReactNode, useState } from "react";
import { LookButton } from "../choosing/LookButton.tsx";
import { STARTING_SETS } from "../choosing/roles.ts";
import type { MethodEntry } from "../engine/worker.ts";
import { Field } from "../ui/Field.tsx";
import { COUNTS, LABELS, NUMBERS, WORD } from "./codecs.ts";
import { valueAt } from "./draft.ts";
import { ChoiceField, TextField } from "./fields.tsx";
import { editJob, useJob } from "./store.ts";

/** Each way of choosing, by the key of `active` that marks it. The first that a job has counts. */
const WAYS = {
  avas: { name: "Atomic character (AVAS)", label: "Atomic orbitals", codec: LABELS, placeholder: "C 2pz, N 2p" },
  indices: { name: "Orbital numbers", label: "Orbital numbers", codec: NUMBERS, placeholder: "4, 5, 6, 7" },
  irreps: { name: "Counts in each irrep", label: "Orbitals by irrep", codec: COUNTS, placeholder: "A1 2, B2 2" },
  occupations: { name: "Natural occupations", label: "Occupation range", codec: NUMBERS, placeholder: "0.02, 1.98" },
  orbitals: { name: "Nearest the Fermi level", label: "Active orbitals", codec: undefined, placeholder: "" },
};
type Way = keyof typeof WAYS;
const WAY_KEYS = Object.keys(WAYS) as Way[];

const CONDITIONS = { PQG: "PQG", PQGT1: "PQGT1", PQGT1T2: "PQGT1T2" };

/** These ways find the number of electrons themselves. */
const isRule = (way: Way): boolean => way === "avas" || way === "occupations";

export function ActiveSpaceFields({ need }: { need: MethodEntry["needs"]["active"] }): ReactNode {
  const job = useJob((state) => state.job);
  const [chosen, setChosen] = useState<Way>("orbitals");
  const has = (key: string): boolean => valueAt(job, `active.${key}`) !== undefined;
  const way = WAY_KEYS.find(has) ?? chosen;
  const { label, codec, placeholder } = WAYS[way];
  const choose = (next: Way): void => {
    setChosen(next);
    const dropped = [...WAY_KEYS, "inactive", "avasThreshold", ...(isRule(next) ? ["electrons"] : [])];
    editJob(Object.fromEntries(dropped.map((key) => [`active.${key}`, undefined])));
  };
  const solver = WORD.format(valueAt(job, "active.solver.name") ?? "fci");
  const chooseSolver = (name: string): void => editJob({ "active.solver": name === "fci" ? undefined : { name } });
  if ((need === "no" || need === "shown") && !("active" in job))
    return (
      <fieldset>
        <legend>Active space</legend>
        <LookButton />
        <p className="help wide">This method has none. Choosing one makes the job a CASSCF.</p>
      </fieldset>
    );
  return (
    <fieldset>
      <legend>Active space</legend>
      <LookButton />
      <Field
        label="Choose by"
        help={need === "optional" ? "Leave it empty to correlate every orbital." : undefined}
        wide
      >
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
      {(!isRule(way) || has("electrons")) && <TextField path="active.electrons" label="Active electrons" />}
      <div onFocus={() => setChosen(way)}>
        <TextField key={way} path={`active.${way}`} label={label} codec={codec} placeholder={placeholder} />
      </div>
      {way === "avas" && <TextField path="active.avasThreshold" label="AVAS threshold" placeholder="0.2" />}
      {way === "avas" && has("indices") && <TextField path="active.indices" label="Orbital numbers" codec={NUMBERS} />}
      {has("inactive") && <TextField path="active.inactive" label="Inactive numbers" codec={NUMBERS} />}
      {has("start") && <ChoiceField path="active.start" label="Counted among" choices={STARTING_SETS} fallback="hf" />}
      {(need === "required" || need === "optimised" || solver !== "fci") && (
        <Field label="Solver">
          {(ids) => (
            <select {...ids} value={solver} onChange={({ target }) => chooseSolver(target.value)}>
              <option value="fci">Full CI</option>
              <option value="shci">Heat-bath CI</option>
              <option value="cipsi">CIPSI</option>
              <option value="dmrg">DMRG</option>
              <option value="v2rdm">Variational 2-RDM</option>
            </select>
          )}
        </Field>
      )}
      {solver === "shci" && <TextField path="active.solver.epsilon1" label="Solver's ε1" placeholder="0.0005" />}
      {solver === "cipsi" && <TextField path="active.solver.sigma" label="Solver's σ" placeholder="0.0005" />}
      {solver === "dmrg" && <TextField path="active.solver.bondDimension" label="Bond dimension" placeholder="250" />}
      {solver === "v2rdm" && (
        <ChoiceField path="active.solver.conditions" label="Solver's conditions" choices={CONDITIONS} fallback="PQG" />
      )}
    </fieldset>
  );
}
