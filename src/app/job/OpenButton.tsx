import { type ReactNode, useRef } from "react";
import { openFile } from "./opening.ts";

export function OpenButton(): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const open = (input: HTMLInputElement): void => {
    if (input.files?.[0]) void openFile(input.files[0]);
    input.value = "";
  };
  return (
    <>
      <button
        type="button"
        className="small"
        title="Or drop or paste it anywhere"
        onClick={() => picker.current?.click()}
      >
        Open file
      </button>
      <input ref={picker} type="file" hidden onChange={({ target }) => open(target)} />
    </>
  );
}
