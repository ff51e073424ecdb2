import type { ReactNode } from "react";

export function Toggle({ name, on, set }: { name: string; on: boolean; set: (on: boolean) => void }): ReactNode {
  return (
    <button type="button" aria-pressed={on} onClick={() => set(!on)}>
      {name}
    </button>
  );
}
