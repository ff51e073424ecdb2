/** What a family of methods finds beside its energies. Each part is plain JSON, and passes whole into a result or a scan's point. */
import type { SeriesResult } from "./series/result.ts";

export interface Findings {
  series?: SeriesResult;
}

const PARTS: (keyof Findings)[] = ["series"];

export function findingsOf(holder: Findings): Findings {
  return Object.fromEntries(PARTS.filter((part) => holder[part]).map((part) => [part, holder[part]]));
}
