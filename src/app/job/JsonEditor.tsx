import { type ReactNode, useState } from "react";
import { formatBytes } from "../../compute/errors.ts";
import { Field } from "../ui/Field.tsx";
import { type Draft, LONGEST_EDITED_TEXT, valueAt, withValues } from "./draft.ts";
import { readDraft } from "./link.ts";
import { openJob, useJob } from "./store.ts";

const TEXT_KEYS = ["molecule.xyz", "orbitals.text", "fcidump.text", "basis.text"];

/** The job's long texts, each with the words that stand for it in the editor. */
function longTexts(job: Draft): { key: string; text: string; standIn: string }[] {
  return TEXT_KEYS.flatMap((key) => {
    const text = valueAt(job, key);
    const isLong = typeof text === "string" && text.length > LONGEST_EDITED_TEXT;
    return isLong ? [{ key, text, standIn: `(${formatBytes(text.length)} of text, not shown)` }] : [];
  });
}

/** The whole job as text, which reaches the keys that have no control. */
export function JsonEditor(): ReactNode {
  const job = useJob((state) => state.job);
  const [typed, setTyped] = useState<{ job: Draft; text: string; problem?: string }>();
  const current = typed?.job === job ? typed : undefined;
  const hidden = longTexts(job);
  const abridged = withValues(job, Object.fromEntries(hidden.map(({ key, standIn }) => [key, standIn])));
  const edit = (text: string): void => {
    try {
      const read = readDraft(text, "The job");
      const untouched = hidden.filter(({ key, standIn }) => valueAt(read, key) === standIn);
      const edited = withValues(read, Object.fromEntries(untouched.map(({ key, text }) => [key, text])));
      openJob(edited);
      setTyped({ job: edited, text });
    } catch (error) {
      setTyped({ job, text, problem: (error as Error).message });
    }
  };
  return (
    <details>
      <summary>Job as JSON</summary>
      <Field label="The same job, as the command line takes it" wide>
        {(ids) => (
          <textarea
            {...ids}
            rows={12}
            spellCheck={false}
            value={current?.text ?? JSON.stringify(abridged, null, 2)}
            onChange={({ target }) => edit(target.value)}
          />
        )}
      </Field>
      {current?.problem && (
        <p className="notice error" role="alert">
          {current.problem}
        </p>
      )}
    </details>
  );
}
