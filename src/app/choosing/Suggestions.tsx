import { type FormEvent, type ReactNode, useState } from "react";
import { symbolOf } from "../../chemistry/elements.ts";
import type { Result } from "../../jobs/result.ts";
import { type Codec, LABELS, NUMBERS } from "../job/codecs.ts";
import { propose } from "./store.ts";

/** Each element's outermost partly filled kind of shell, leaving out hydrogen unless there is nothing else. */
function valenceLabels({ atoms }: Result["system"]): string[] {
  const lastElements = { "1s": 2, "2s": 4, "2p": 10, "3s": 12, "3p": 18, "4s": 20, "3d": 30, "4p": Infinity };
  const elements = [...new Set(atoms.filter(({ ghost }) => !ghost).map(({ element }) => element))];
  const heavy = elements.filter((element) => element > 1);
  return (heavy.length > 0 ? heavy : elements).map(
    (element) => `${symbolOf(element)} ${Object.entries(lastElements).find(([, last]) => element <= last)![0]}`,
  );
}

function Rule({ label, name, codec, first }: { label: string; name: string; codec: Codec; first: unknown }): ReactNode {
  const [text, setText] = useState(codec.format(first));
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    propose({ [name]: codec.parse(text), ...(name === "occupations" && { start: "mp2" }) });
  };
  return (
    <form className="with-button" onSubmit={submit}>
      <label>
        {label}
        <input value={text} required spellCheck={false} onChange={({ target }) => setText(target.value)} />
      </label>
      <button type="submit" aria-label={`Preview by ${name === "avas" ? "AVAS" : name}`}>
        Preview
      </button>
    </form>
  );
}

export function Suggestions({ shown: { system, job } }: { shown: Result }): ReactNode {
  return (
    <details className="suggestions">
      <summary>Suggest a space</summary>
      {system.atoms.length > 0 && (
        <Rule
          label="AVAS: span these atomic shells"
          name="avas"
          codec={LABELS}
          first={job.active?.avas ?? valenceLabels(system)}
        />
      )}
      <Rule
        label="MP2 natural occupations between"
        name="occupations"
        codec={NUMBERS}
        first={job.active?.occupations ?? [0.02, 1.98]}
      />
    </details>
  );
}
