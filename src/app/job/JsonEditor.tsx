import { type ReactNode, useState } from "react";
import { Field } from "../ui/Field.tsx";
import type { Draft } from "./draft.ts";
import { readDraft } from "./link.ts";
import { openJob, useJob } from "./store.ts";

/** The whole job as text, which reaches the keys that have no control. */
export function JsonEditor(): ReactNode {
  const job = useJob((state) => state.job);
  const [typed, setTyped] = useState<{ job: Draft; text: string; problem?: string }>();
  const current = typed?.job === job ? typed : undefined;
  const edit = (text: string): void => {
    try {
      const edited = readDraft(text, "The job");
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
            value={current?.text ?? JSON.stringify(job, null, 2)}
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
