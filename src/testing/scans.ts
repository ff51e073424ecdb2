import { expect } from "vitest";
import { run } from "../jobs/run.ts";
import { diatomic } from "./calculation.ts";
import { expectClose } from "./numbers.ts";

export const stretch = (range) => ({ name: "scan", coordinates: [{ atoms: [1, 2], ...range }] });
export const curve = ({ scan }, index = 0) =>
  scan.points.map(({ energies, followed }) => energies[followed[index] - 1]);

export function bondScan(first, second, length, basis, more, range) {
  return run({
    molecule: { xyz: diatomic(first, second, length) },
    basis,
    method: { name: "casscf" },
    ...more,
    task: stretch(range),
  });
}

export function expectSmooth({ converged, scan }) {
  expect(converged).toBe(true);
  expect(Math.min(...scan.points.map(({ continuity }) => continuity))).toBeGreaterThan(0.9);
}

/** N2 CAS(6,6), started once at each end. */
export async function nitrogenBothWays(basis, points) {
  const active = { electrons: 6, orbitals: 6 };
  const out = await bondScan("N", "N", 0.9, basis, { active }, { from: 0.9, to: 3, points });
  const back = await bondScan("N", "N", 3, basis, { active }, { from: 3, to: 0.9, points });
  [out, back].forEach(expectSmooth);
  expectClose(curve(out), curve(back).reverse(), 1e-7);
  return out;
}
