import type { ReactNode } from "react";
import { type Codec, NUMBERS, WORD } from "../job/codecs.ts";
import { type Draft, valueAt } from "../job/draft.ts";
import { CheckField, ChoiceField, TextField } from "../job/fields.tsx";
import { replaceSystem } from "../job/opening.ts";
import { editJob } from "../job/store.ts";
import { isVibrational, MODEL_TITLES } from "../../jobs/model-names.ts";
import { WATER_FIELD } from "../levels/example-fields.ts";
import { ForceFieldFields } from "../levels/ForceFieldFields.tsx";
import { Field } from "../ui/Field.tsx";

const HAMILTONIANS: Record<string, string> = {
  bcs: "Pairs on evenly spaced levels, each able to move to any other: H = Σ εᵢ nᵢ − G Σ b†ᵢ bⱼ.",
  rgk: "A chain with p-wave pairing: H = Σ ηᵢ² nᵢ − G Σ ηᵢ ηⱼ b†ᵢ bⱼ, with η = sin(k/2).",
  hubbard: "Electrons that hop between neighbouring sites with amplitude t, and repel by U on the same site.",
  vibrational:
    "Anharmonic vibrations: H = Σ ωᵢ (nᵢ + ½) + a Taylor series in dimensionless normal coordinates. Open a file, or type one in.",
};

/** "6" is a chain, and "2 × 4" a lattice. */
const SITES: Codec = {
  parse(text) {
    const sides = NUMBERS.parse(text.replace(/[x×*]/gi, " ")) as unknown[] | undefined;
    return sides?.length === 1 ? sides[0] : sides;
  },
  format: (value) => NUMBERS.format(value).replaceAll(", ", " × "),
};

function HubbardFields(): ReactNode {
  return (
    <>
      <TextField path="model.sites" label="Sites" codec={SITES} placeholder="6, or 2 × 4" />
      <TextField path="model.electrons" label="Electrons" placeholder="one a site" />
      <TextField path="model.hopping" label="Hopping t" placeholder="1" />
      <TextField path="model.repulsion" label="Repulsion U" placeholder="4" />
      <ChoiceField
        path="model.orbitals"
        label="Work in"
        choices={{ hopping: "Hopping orbitals", sites: "Sites" }}
        fallback="hopping"
      />
      <CheckField path="model.periodic" label="Periodic" />
    </>
  );
}

function PairingFields({ name }: { name: string }): ReactNode {
  return (
    <>
      <TextField path="model.levels" label="Levels L" placeholder="8" />
      <TextField path="model.pairs" label="Pairs M" placeholder="half of L" />
      <TextField
        path="model.relativeCoupling"
        label={name === "bcs" ? "G over critical G" : "G over Moore-Read G"}
        placeholder="1"
      />
      <TextField path="model.coupling" label="Or G itself" />
      {name === "bcs" && (
        <TextField path="model.energies" label="Pair energies" codec={NUMBERS} placeholder="1/L, 2/L, … 1" wide />
      )}
    </>
  );
}

/** Electrons and vibrations share no method's settings, so going from one to the other starts a new job. */
function chooseModel(job: Draft, name: string): void {
  if (name === "vibrational") replaceSystem({ model: WATER_FIELD }, "Switched to a force field, that of water.");
  else if (isVibrational(job)) replaceSystem({ model: { name } }, "Switched to a model of electrons.");
  else editJob({ model: { name } });
}

export function ModelFields({ job }: { job: Draft }): ReactNode {
  const name = WORD.format(valueAt(job, "model.name"));
  const isKnown = Object.hasOwn(MODEL_TITLES, name);
  return (
    <>
      <Field label="Hamiltonian" help={isKnown ? HAMILTONIANS[name] : undefined} wide>
        {(ids) => (
          <select {...ids} value={name} onChange={({ target }) => chooseModel(job, target.value)}>
            {!isKnown && <option>{name}</option>}
            {Object.entries(MODEL_TITLES).map(([value, title]) => (
              <option key={value} value={value}>
                {title}
              </option>
            ))}
          </select>
        )}
      </Field>
      {name === "vibrational" && <ForceFieldFields job={job} />}
      {name === "hubbard" && <HubbardFields />}
      {(name === "bcs" || name === "rgk") && <PairingFields name={name} />}
    </>
  );
}
