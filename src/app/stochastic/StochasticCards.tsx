import type { ReactNode } from "react";

export function StochasticCards(): ReactNode {
  return null;
}
