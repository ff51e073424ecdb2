import type { Result } from "../jobs/result.ts";

export function rdmReport(_result: Result): string[] {
  return [];
}
