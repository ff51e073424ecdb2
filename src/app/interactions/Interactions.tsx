import type { ReactNode } from "react";

export default function Interactions(): ReactNode {
  return null;
}
