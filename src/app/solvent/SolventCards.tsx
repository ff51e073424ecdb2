import type { ReactNode } from "react";

export function SolventCards(): ReactNode {
  return null;
}
