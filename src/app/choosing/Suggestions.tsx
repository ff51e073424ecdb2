import { type FormEvent, type ReactNode, useState } from "react";
import { symbolOf } from "../../chemistry/elements.ts";
import type { Result } from "../../jobs/result.ts";
import { type Codec, LABELS, NUMBER, NUMBERS } from "../job/codecs.ts";
import { propose, proposeByEntropy } from "./store.ts";

/** Each element's outermost partly filled kind of shell, leaving out hydrogen unless there is nothing else. */
function valenceLabels({ atoms }: Result["system"]): string[] {
  const lastElements = { "1s": 2, "2s": 4, "2p": 10, "3s": 12, "3p": 18, "4s": 20, "3d": 30, "4p": Infinity };
  const elements = [...new Set(atoms.filter(({ ghost }) => !ghost).map(({ element }) => element))];
  const heavy = elements.filter((element) => element > 1);
  return (heavy.length > 0 ? heavy : elements).map(
    (element) => `${symbolOf(element)} ${Object.entries(lastElements).find(([, last]) => element <= last)![0]}`,
  );
}

interface RuleProps {
  label: string;
  name: string;
  codec: Codec;
  first: unknown;
  onPreview: (value: unknown) => void;
}

function Rule({ label, name, codec, first, onPreview }: RuleProps): ReactNode {
  const [text, setText] = useState(codec.format(first));
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    onPreview(codec.parse(text));
  };
  return (
    <form className="with-button" onSubmit={submit}>
      <label>
        {label}
        <input value={text} required spellCheck={false} onChange={({ target }) => setText(target.value)} />
      </label>
      <button type="submit" aria-label={`Preview by ${name}`}>
        Preview
      </button>
    </form>
  );
}

export function Suggestions({ shown }: { shown: Result }): ReactNode {
  const { system, job } = shown;
  return (
    <details className="suggestions">
      <summary>Suggest a space</summary>
      {system.atoms.length > 0 && (
        <Rule
          label="AVAS: span these atomic shells"
          name="AVAS"
          onPreview={(avas) => propose({ avas })}
          codec={LABELS}
          first={job.active?.avas ?? valenceLabels(system)}
        />
      )}
      <Rule
        label="MP2 natural occupations between"
        name="occupations"
        onPreview={(occupations) => propose({ occupations, start: "mp2" })}
        codec={NUMBERS}
        first={job.active?.occupations ?? [0.02, 1.98]}
      />
      <Rule
        label="DMRG entropy, as a share of the largest"
        name="entropy"
        codec={NUMBER}
        first={0.25}
        onPreview={(share) => proposeByEntropy(shown, share)}
      />
    </details>
  );
}
