import type { Result } from "../jobs/result.ts";

export function pairingReport(_result: Result): string[] {
  return [];
}
