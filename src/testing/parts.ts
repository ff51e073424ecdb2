/** A small job of each kind that divides into parts, and what its merged result must share with a plain run's. */
import { expect } from "vitest";
import { expectClose } from "./numbers.ts";
import { WATER } from "./systems.ts";

const common = { basis: "STO-3G", backend: "cpu" };

export const DIVISIBLE = {
  scan: {
    job: {
      ...common,
      basis: "6-31G",
      molecule: { xyz: "H 0 0 0\nH 0 0 0.9" },
      active: { electrons: 2, orbitals: 2 },
      method: { name: "casscf" },
      task: { name: "scan", coordinates: [{ atoms: [1, 2], from: 0.6, to: 1.6, points: 6 }] },
    },
    compare({ scan, notes }, whole) {
      expectClose(
        scan.points.map(({ energy }) => energy),
        whole.scan.points.map(({ energy }) => energy),
        1e-8,
      );
      expectClose(
        scan.points.map(({ continuity }) => continuity),
        whole.scan.points.map(({ continuity }) => continuity),
        1e-5,
      );
      expect(notes.join()).toMatch(/6 of the 6 points were resumed/);
    },
  },
  frequencies: {
    job: { ...common, molecule: { xyz: WATER }, method: { name: "hf" }, task: { name: "frequencies" } },
    compare({ vibrations, provenance }, whole) {
      expectClose(
        vibrations.modes.map(({ frequency }) => frequency),
        whole.vibrations.modes.map(({ frequency }) => frequency),
        1e-3,
      );
      expect(provenance.timings.Gradient).toBeUndefined();
    },
  },
  samples: {
    job: {
      ...common,
      molecule: { xyz: WATER },
      states: { irrep: "A1" },
      method: {
        name: "shci",
        epsilon1: 0.02,
        perturbation: "stochastic",
        draws: 20,
        targetError: 1e-9,
        maxSamples: 30,
      },
    },
    compare: ({ energy, uncertainty }, whole) =>
      expectClose([energy, uncertainty], [whole.energy, whole.uncertainty], 1e-12),
  },
  windows: {
    job: {
      model: {
        name: "vibrational",
        frequencies: [500, 1000, 1600],
        constants: [
          [1, 1, 2, -40],
          [1, 2, 3, 25],
        ],
        functions: 4,
      },
      method: { name: "dmrg-feast", window: [400, 1600], relative: true, bondDimension: 8, points: 4, probes: 0 },
      backend: "cpu",
    },
    compare({ energies, spectrum }, whole) {
      expectClose(energies, whole.energies, 0.05);
      expect([energies.length > 3, spectrum.feast.contours.length]).toEqual([true, 2]);
    },
  },
};
