import { type ReactNode, useEffect, useState } from "react";
import { createPortal } from "react-dom";
import { openJob } from "../job/store.ts";
import { showKept, useRun } from "../run/store.ts";
import { fixed, Formula } from "../ui/notation.tsx";
import { type Entry, readKept } from "./database.ts";
import { DialogButton } from "./DialogButton.tsx";
import { deleteEntry, refreshHistory, renameEntry, useHistory } from "./history.ts";
import { timeOf, titleOf } from "./naming.ts";
import { useOffline } from "./offline.ts";

const OFFLINE_WORDS = {
  none: "This browser keeps no copy of the page, so it needs a connection.",
  partial: "A copy of the page is being stored for use offline.",
  whole: "Ready to work offline.",
};
const ROWS_AT_A_TIME = 50;

function Facts({ entry }: { entry: Entry }): ReactNode {
  const { name, formula, theory, outcome, scan } = entry;
  const facts = [
    name && `${formula} ${theory}`,
    scan
      ? `${scan.coordinates}, ${scan.total} points`
      : outcome && `${fixed(outcome.energy, 6)} ${outcome.unit ?? "hartree"}`,
    timeOf(entry),
  ];
  return <span className="help">{facts.filter(Boolean).join(" · ")}</span>;
}

function Row({ entry, onOpen }: { entry: Entry; onOpen: () => void }): ReactNode {
  const { id, name, formula, theory, outcome, scan } = entry;
  const [doing, setDoing] = useState<"renaming" | "deleting">();
  /** The button that gets the focus back. */
  const [did, setDid] = useState<typeof doing>();
  const shown = useRun(({ entryId }) => entryId === id);
  const computing = useRun(({ status }) => shown && status === "running");
  const title = titleOf(entry);
  const finish = (): void => {
    setDid(doing);
    setDoing(undefined);
  };
  if (doing === "renaming")
    return (
      <li>
        <form
          onSubmit={(event) => {
            event.preventDefault();
            void renameEntry(id, new FormData(event.currentTarget).get("name") as string).then(finish);
          }}
        >
          <input
            name="name"
            aria-label="Name"
            defaultValue={title}
            maxLength={80}
            autoFocus
            onFocus={({ target }) => target.select()}
          />
          <button type="submit">Save</button>
        </form>
      </li>
    );
  if (doing === "deleting")
    return (
      <li>
        <p className="history-question">Delete “{title}”? This cannot be undone.</p>
        <button key="keep" type="button" autoFocus onClick={finish}>
          Keep it
        </button>
        <button key="confirm" type="button" className="danger" onClick={() => void deleteEntry(id)}>
          Delete for good
        </button>
      </li>
    );
  return (
    <li aria-current={shown}>
      <button type="button" className="history-open" disabled={computing} onClick={onOpen}>
        <b>
          {name ?? (
            <>
              <Formula text={formula} /> {theory}
            </>
          )}{" "}
          {!outcome && (
            <span className="badge" data-tone={computing ? "running" : "stale"}>
              {computing ? "Computing" : "Unfinished"}: {scan?.done} of {scan?.total}
            </span>
          )}
          {outcome?.converged === false && (
            <span className="badge" data-tone="failed">
              Not converged
            </span>
          )}
        </b>
        <Facts entry={entry} />
      </button>
      <button
        type="button"
        aria-label={`Rename ${title}`}
        autoFocus={did === "renaming"}
        onClick={() => setDoing("renaming")}
      >
        Rename
      </button>
      <button
        type="button"
        aria-label={`Delete ${title}`}
        autoFocus={did === "deleting"}
        disabled={computing}
        onClick={() => setDoing("deleting")}
      >
        Delete
      </button>
    </li>
  );
}

function HistoryList({ close }: { close: () => void }): ReactNode {
  const { entries, unreadable } = useHistory();
  const copy = useOffline((state) => state.copy);
  const running = useRun(({ status }) => status === "running");
  const [problem, setProblem] = useState<string>();
  const [rows, setRows] = useState(ROWS_AT_A_TIME);
  useEffect(() => void refreshHistory(), []);
  const open = async (id: string): Promise<void> => {
    try {
      const kept = await readKept(id);
      openJob(kept.job);
      showKept(id, kept);
      close();
    } catch (error) {
      setProblem(`That calculation could not be opened. ${(error as Error).message}`);
    }
  };
  return (
    <>
      {problem && (
        <p className="notice error" role="alert">
          {problem}
        </p>
      )}
      {running && <p className="notice">Opening another calculation stops the one under way.</p>}
      {entries.length === 0 && (
        <p className="empty">
          {unreadable
            ? "The browser does not let this page keep a history."
            : "Each calculation that you make is kept here, with its orbitals."}
        </p>
      )}
      <ol className="history">
        {entries.slice(0, rows).map((entry) => (
          <Row key={entry.id} entry={entry} onOpen={() => void open(entry.id)} />
        ))}
      </ol>
      {entries.length > rows && (
        <button type="button" onClick={() => setRows(rows + ROWS_AT_A_TIME)}>
          Show older
        </button>
      )}
      <p className="help">
        The history stays in this browser, which may clear it: export what matters. {OFFLINE_WORDS[copy]}
      </p>
    </>
  );
}

export function HistoryMenu(): ReactNode {
  const problem = useHistory((state) => state.problem);
  return (
    <>
      <DialogButton label="History" title="History">
        {(close) => <HistoryList close={close} />}
      </DialogButton>
      {problem &&
        createPortal(
          <div className="storage-problem" role="alert">
            <p>{problem}</p>
            <button type="button" onClick={() => useHistory.setState({ problem: undefined })}>
              Dismiss
            </button>
          </div>,
          document.body,
        )}
    </>
  );
}
