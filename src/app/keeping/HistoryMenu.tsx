import type { ReactNode } from "react";

export function HistoryMenu(): ReactNode {
  return null;
}
