import { type ReactNode, useId, useState } from "react";
import { createPortal } from "react-dom";
import "./keeping.css";

interface DialogButtonProps {
  label: string;
  title: string;
  /** Makes the contents, which exist only while the dialog is open. */
  children: (close: () => void) => ReactNode;
}

function openAsModal(dialog: HTMLDialogElement | null): void {
  if (dialog && !dialog.open) dialog.showModal();
}

export function DialogButton({ label, title, children }: DialogButtonProps): ReactNode {
  const [open, setOpen] = useState(false);
  const id = useId();
  // Closing it as a dialog, rather than removing it, gives the focus back to the button.
  const close = (): void => (document.getElementById(id) as HTMLDialogElement | null)?.close();
  return (
    <>
      <button type="button" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </button>
      {open &&
        createPortal(
          <dialog
            id={id}
            ref={openAsModal}
            className="keeping-dialog"
            aria-label={title}
            onClose={() => setOpen(false)}
            onMouseDown={({ target, currentTarget }) => target === currentTarget && close()}
          >
            <header>
              <h2>{title}</h2>
              <button type="button" onClick={close}>
                Close
              </button>
            </header>
            <div className="keeping-body">{children(close)}</div>
          </dialog>,
          document.body,
        )}
    </>
  );
}
