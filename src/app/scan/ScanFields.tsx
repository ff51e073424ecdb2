import type { ReactNode } from "react";

export function ScanFields(): ReactNode {
  return null;
}
