import type { Preset } from "../job/presets.ts";

export const PERTURBATION_PRESETS: Preset[] = [
  {
    title: "Nitrogen: NEVPT2",
    lesson: "CASSCF(6,6) describes the triple bond, and second order adds the rest. See which classes matter.",
    job: {
      molecule: { xyz: "N 0 0 0\nN 0 0 1.098" },
      basis: "cc-pVDZ",
      frozenCore: 2,
      active: { electrons: 6, orbitals: 6 },
      method: { name: "sc-nevpt2" },
    },
  },
  {
    title: "Boron hydride: an intruder in CASPT2",
    lesson: "A diffuse orbital all but ties with the ³Σ⁻ state. The result names it and offers the cure.",
    job: {
      molecule: { xyz: "B 0 0 0\nH 0 0 1.56", multiplicity: 3 },
      basis: "aug-cc-pVDZ",
      frozenCore: 1,
      active: { electrons: 4, irreps: { A1: 3, B1: 1, B2: 1 } },
      states: { irrep: "A2" },
      method: { name: "caspt2" },
    },
  },
  {
    title: "Lithium fluoride: an avoided crossing by XMS-CASPT2",
    lesson: "The ionic and the neutral state change places. Without multistate, their curves all but touch.",
    slow: true,
    job: {
      molecule: { xyz: "Li 0 0 0\nF 0 0 3" },
      basis: "6-31+G*",
      frozenCore: 2,
      active: { electrons: 2, irreps: { A1: 2 } },
      states: { count: 2, irrep: "A1" },
      method: { name: "caspt2", multistate: "xms" },
      task: { name: "scan", coordinates: [{ atoms: [1, 2], from: 3, to: 8, points: 21 }] },
    },
  },
];
