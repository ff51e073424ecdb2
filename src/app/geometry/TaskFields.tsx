import type { ReactNode } from "react";
import { type Codec, NUMBER, NUMBERS, WORD } from "../job/codecs.ts";
import { type Draft, isDraft, valueAt } from "../job/draft.ts";
import { CheckField, TextField } from "../job/fields.tsx";
import { editJob, useJob } from "../job/store.ts";
import { suggestedCoordinate } from "../scan/coordinates.ts";
import { Menu } from "../scan/Menu.tsx";

const KINDS: [string, string][] = [
  ["energy", "Energy"],
  ["gradient", "Forces"],
  ["optimize", "Optimise the geometry"],
  ["intersection", "Find a conical intersection"],
  ["frequencies", "Frequencies"],
  ["scan", "Scan"],
];
const HELP: Record<string, string> = {
  optimize: "It minimises the target state, and keeps the symmetry of the geometry that it starts from.",
  intersection:
    "The lowest point where two states meet, by CASSCF or multistate CASPT2. Start from a distorted geometry.",
  frequencies: "Harmonic, at the geometry as it is. To reach a minimum first, optimise it.",
};

/** "1 2; 2 1 3 = 100" */
const CONSTRAINTS: Codec = {
  parse(text): unknown {
    const parts = text.split(";").filter((part) => part.trim());
    const constraints = parts.map((part) => {
      const [atoms, value = ""] = part.split("=");
      return { atoms: NUMBERS.parse(atoms), ...(value.trim() && { value: NUMBER.parse(value) }) };
    });
    return constraints.length > 0 ? constraints : undefined;
  },
  format(value): string {
    if (!Array.isArray(value) || !value.every(isDraft)) return WORD.format(value);
    const lines = value.flatMap(({ atoms, value: held }) =>
      (Array.isArray(atoms) && Array.isArray(atoms[0]) ? atoms : [atoms]).map(
        (list) => NUMBERS.format(list).replaceAll(",", "") + (held === undefined ? "" : ` = ${NUMBER.format(held)}`),
      ),
    );
    return lines.join("; ");
  },
};

function changesFor(kind: string, job: Draft): Draft {
  if (kind === "energy") return { task: undefined };
  if (kind === "scan") return { task: { name: "scan", coordinates: [suggestedCoordinate(job, 0)] } };
  if (kind !== "intersection") return { task: { name: kind } };
  return {
    task: { name: "optimize", intersection: [1, 2] },
    "states.count": Math.max(2, Number(valueAt(job, "states.count")) || 1),
  };
}

export function TaskFields(): ReactNode {
  const job = useJob((state) => state.job);
  const has = (key: string): boolean => valueAt(job, `task.${key}`) !== undefined;
  const name = WORD.format(valueAt(job, "task.name") ?? "energy");
  const kind = name === "optimize" && has("intersection") ? "intersection" : name;
  const hasStates = Number(valueAt(job, "states.count")) > 1;
  const searches = name === "optimize" || has("relax") || has("constraints");
  // An emptied box keeps its key, which is what tells an intersection from a minimum.
  const pair: Codec = { ...NUMBERS, parse: (text) => NUMBERS.parse(text) ?? [] };
  return (
    <fieldset>
      <legend>Task</legend>
      <Menu label="Compute" choices={KINDS} value={kind} onChoose={(chosen) => editJob(changesFor(chosen, job))} wide />
      {Object.hasOwn(HELP, kind) && <p className="help wide">{HELP[kind]}</p>}
      {kind === "intersection" && (
        <TextField path="task.intersection" label="Between states" codec={pair} placeholder="1, 2" wide />
      )}
      {kind === "gradient" && (hasStates || has("coupling")) && (
        <TextField
          path="task.coupling"
          label="Coupling between states"
          codec={NUMBERS}
          placeholder="none, or 1, 2"
          wide
        />
      )}
      {kind === "optimize" && <CheckField path="task.frequencies" label="Then find the vibrations" />}
      {(kind === "frequencies" || has("frequencies") || has("anharmonic")) && (
        <CheckField path="task.anharmonic" label="With an anharmonic force field" />
      )}
      {kind === "optimize" && (hasStates || has("adiabatic")) && (
        <>
          <CheckField path="task.adiabatic" label="Optimise state 1 too, for excitation energies" />
          <CheckField path="task.follow" label="Follow the state through crossings" fallback />
        </>
      )}
      {kind === "scan" && <CheckField path="task.relax" label="Relax the rest of the molecule" />}
      {searches && (
        <TextField
          path="task.constraints"
          label="Hold"
          codec={CONSTRAINTS}
          placeholder="1 2; 2 1 3 = 100"
          help="Distances, angles or dihedrals by their atoms, at their present value or the one after “=”"
          wide
        />
      )}
    </fieldset>
  );
}
