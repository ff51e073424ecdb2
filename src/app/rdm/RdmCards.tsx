import type { ReactNode } from "react";

export function RdmCards(): ReactNode {
  return null;
}
