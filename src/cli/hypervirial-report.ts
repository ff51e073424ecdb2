import type { Result } from "../jobs/result.ts";

export function hypervirialReport(_result: Result): string[] {
  return [];
}
