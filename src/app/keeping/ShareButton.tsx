import { type ReactNode, useMemo, useState } from "react";
import { linkTo } from "../job/link.ts";
import { useJob } from "../job/store.ts";
import { Field } from "../ui/Field.tsx";
import { DialogButton } from "./DialogButton.tsx";

/** Mail and chat programs may cut a longer link. */
const SAFE_LENGTH = 2000;

function ShareLink(): ReactNode {
  const job = useJob((state) => state.job);
  const link = useMemo(() => linkTo(job), [job]);
  const [outcome, setOutcome] = useState("");
  if (!link)
    return <p className="notice">This job is too large for a link. Save it as a file with Export, and send that.</p>;
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link);
      setOutcome("Copied.");
    } catch {
      setOutcome("The browser did not allow copying. Select the link and copy it yourself.");
    }
  };
  return (
    <>
      <Field label="Link" help="The link holds the whole job, but not its result. Nothing is uploaded.">
        {(ids) => <textarea {...ids} readOnly rows={4} value={link} onFocus={({ target }) => target.select()} />}
      </Field>
      {link.length > SAFE_LENGTH && (
        <p className="notice">
          At {link.length.toLocaleString("en")} characters, some mail and chat programs will cut it. A job file is
          safer.
        </p>
      )}
      <p className="share-actions">
        <button type="button" className="primary" onClick={() => void copy()}>
          Copy
        </button>
        <span aria-live="polite">{outcome}</span>
      </p>
    </>
  );
}

export function ShareButton(): ReactNode {
  return (
    <DialogButton label="Share" title="Share this job">
      {() => <ShareLink />}
    </DialogButton>
  );
}
