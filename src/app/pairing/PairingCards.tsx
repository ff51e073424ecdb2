import type { ReactNode } from "react";

export function PairingCards(): ReactNode {
  return null;
}
