import type { ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { lookAtOrbitals, useChoosing } from "./store.ts";

export function LookButton({ children = "Look at the orbitals and choose" }: { children?: string }): ReactNode {
  const running = useRun(({ status }) => status === "running");
  const open = useChoosing((state) => state.open);
  const look = (): void => {
    void lookAtOrbitals();
    document.querySelector(".card.orbitals")?.scrollIntoView({ block: "nearest" });
  };
  return (
    <button type="button" className="inviting wide" disabled={running || open} onClick={look}>
      {children}
    </button>
  );
}
