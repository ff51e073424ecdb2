import type { ReactNode } from "react";

export default function Lessons(): ReactNode {
  return null;
}
