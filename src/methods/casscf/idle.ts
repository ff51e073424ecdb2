import type { OrbitalRole } from "../method.ts";

const IDLE_OCCUPATION = 0.003;

/** An optimised orbital whose occupation is very near 0 or 2 adds almost nothing to the active space. */
export function isIdle(role: OrbitalRole, occupation: number): boolean {
  return role === "active" && Math.abs(occupation - 1) > 1 - IDLE_OCCUPATION;
}
