import type { ReactNode } from "react";

export function ScanCard(): ReactNode {
  return null;
}
