import type { ReactNode } from "react";

export function SelectedCards(): ReactNode {
  return null;
}
