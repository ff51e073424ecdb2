import type { Result } from "../jobs/result.ts";

export function interactionReport(_result: Result): string[] {
  return [];
}
