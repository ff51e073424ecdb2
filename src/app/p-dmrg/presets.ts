import type { Preset } from "../job/presets.ts";

export const PERTURBATIVE_DMRG_PRESETS: Preset[] = [
  {
    title: "Nitrogen: a small DMRG state, corrected",
    lesson:
      "Eight multiplets miss full CI, −107.654122, by 6 millihartrees. Sampled determinants cut that to 1. Raise the bond dimension to 12.",
    slow: true,
    job: {
      molecule: { xyz: "N 0 0 0\nN 0 0 1.1" },
      basis: "STO-3G",
      states: { irrep: "Ag" },
      method: { name: "p-dmrg", bondDimension: 8, exactDeterminants: 20, targetError: 5e-5, extrapolate: true },
    },
  },
  {
    title: "Water: a first-order matrix product state",
    lesson: "The second order falls as M1 grows, and again with a second state. Full CI is −76.120874. Try lambda 0.5.",
    slow: true,
    job: {
      molecule: { xyz: "O  0  0       0.1173\nH  0  0.7572 -0.4692\nH  0 -0.7572 -0.4692" },
      basis: "6-31G",
      states: { irrep: "A1" },
      method: {
        name: "p-dmrg",
        bondDimension: 20,
        secondOrder: "deterministic",
        firstOrderDimension: 80,
        firstOrderStates: 2,
      },
    },
  },
];
