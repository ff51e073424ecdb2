import { type ReactNode, useEffect, useState } from "react";
import { useRun } from "../run/store.ts";
import { announce, openFile, openText, useAnnouncement } from "./opening.ts";

function isTextBox(target: EventTarget | null): boolean {
  return (
    target instanceof Element && target.matches("input:not([type]), input[type=text], input[type=number], textarea")
  );
}

function take(event: Event, data: DataTransfer | null): void {
  const [file] = data?.files ?? [];
  const text = file || isTextBox(event.target) ? "" : data?.getData("text/plain");
  if (!file && !text) return;
  event.preventDefault();
  void (text ? openText(text) : openFile(file));
}

/** Takes what is dropped or pasted anywhere on the page, and says what came of it. */
export function Intake(): ReactNode {
  const { message, failed, undo } = useAnnouncement();
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const listeners = new AbortController();
    const { signal } = listeners;
    const onDragOver = (event: DragEvent): void => {
      event.preventDefault();
      setDragging(event.dataTransfer?.types.includes("Files") ?? false);
    };
    const onDrop = (event: DragEvent): void => {
      setDragging(false);
      take(event, event.dataTransfer);
    };
    addEventListener("dragover", onDragOver, { signal });
    addEventListener("dragleave", (event) => event.relatedTarget || setDragging(false), { signal });
    addEventListener("drop", onDrop, { signal });
    document.addEventListener("paste", (event) => take(event, event.clipboardData), { signal });
    signal.onabort = useRun.subscribe(
      ({ status }, before) => status === "running" && before.status !== status && announce(),
    );
    return (): void => listeners.abort();
  }, []);
  return (
    <>
      {dragging && <p className="drop-zone">Drop a geometry, Molden, FCIDUMP, job or result file</p>}
      <div aria-live="polite" className="announcer">
        {message && (
          <div className="announcement" data-failed={failed}>
            <p role={failed ? "alert" : undefined}>{message}</p>
            {undo && (
              <button type="button" onClick={undo}>
                Undo
              </button>
            )}
            <button type="button" aria-label="Dismiss" onClick={() => announce()}>
              ×
            </button>
          </div>
        )}
      </div>
    </>
  );
}
