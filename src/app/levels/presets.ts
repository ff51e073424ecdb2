import type { Preset } from "../job/presets.ts";
import { FORMALDEHYDE_FIELD, WATER_FIELD } from "./example-fields.ts";

export const LEVEL_PRESETS: Preset[] = [
  {
    title: "Water: an anharmonic force field",
    lesson:
      "Differences of gradients along the normal modes give the cubic and quartic constants. Then press “Find the anharmonic levels”.",
    slow: true,
    job: {
      molecule: { xyz: "O  0  0       0.1173\nH  0  0.7572 -0.4692\nH  0 -0.7572 -0.4692" },
      basis: "6-31G",
      method: { name: "hf" },
      task: { name: "optimize", frequencies: true, anharmonic: true },
    },
  },
  {
    title: "Water: the lowest vibrational levels",
    lesson:
      "DMRG on the Hartree-Fock force field. Each fundamental lies below its harmonic frequency, and 2ν1 is less than twice ν1.",
    job: { model: { ...WATER_FIELD!, functions: 8 }, states: { count: 5 }, method: { name: "dmrg", bondDimension: 8 } },
  },
  {
    title: "Formaldehyde: a Fermi resonance",
    lesson:
      "FEAST finds the levels around the C-H stretches and none of those below. The stretch ν6 shares two levels with ν2+ν3.",
    slow: true,
    job: {
      model: FORMALDEHYDE_FIELD,
      method: { name: "dmrg-feast", window: [2850, 3100], relative: true, bondDimension: 16 },
    },
  },
  {
    title: "Water: core excitations by FEAST",
    lesson:
      "A window 20 hartree above the ground state holds the states that lack an oxygen 1s electron, with every valence state below it.",
    slow: true,
    job: {
      molecule: { xyz: "O  0  0       0.1173\nH  0  0.7572 -0.4692\nH  0 -0.7572 -0.4692" },
      basis: "STO-3G",
      method: { name: "dmrg-feast", window: [19.9, 20.3], relative: true, bondDimension: 30 },
    },
  },
];
