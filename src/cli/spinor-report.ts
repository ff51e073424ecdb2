import type { Result } from "../jobs/result.ts";
import { levelTable, spinorSentences } from "../methods/relativity/wording.ts";
import { table, wrap } from "./table.ts";

export function spinorReport({ spinors, states, scan }: Result): string[] {
  if (!spinors) return [];
  const sentences = spinorSentences(spinors);
  const rows = spinors.levels.length > 0 ? levelTable(spinors, states) : [];
  if (!sentences && rows.length === 0) return [];
  return [
    `${rows.length > 0 ? "Levels" : "Open shell"}${scan ? " at the lowest point" : ""}`,
    ...(sentences ? wrap(sentences) : []),
    ...table("r".repeat(rows[0]?.length ?? 0), rows),
  ];
}
