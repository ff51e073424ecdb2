import type { Preset } from "../job/presets.ts";

export const SELECTED_PRESETS: Preset[] = [
  {
    title: "Carbon dimer: near full CI, with an error bar",
    lesson:
      "Of 28 million determinants, heat-bath CI keeps one in two thousand and samples the rest. Watch the error bar shrink, then see where the line meets full CI.",
    job: {
      molecule: { xyz: "C 0 0 0\nC 0 0 1.2425" },
      basis: "cc-pVDZ",
      frozenCore: 2,
      method: { name: "shci", epsilon1: 0.001, targetError: 0.00002, extrapolate: true },
    },
    slow: true,
  },
  {
    title: "Water: excited states without an active space",
    lesson:
      "CIPSI selects until the four states have the same σ, so their errors cancel in the excitation energies. Compare the two partitions.",
    job: {
      molecule: { xyz: "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692" },
      basis: "6-31G",
      frozenCore: 1,
      states: { count: 4 },
      method: { name: "cipsi", sigma: 0.002, orbitals: "floating" },
    },
  },
  {
    title: "Nitrogen: CASSCF with 10 electrons in 16 orbitals",
    lesson:
      "Heat-bath CI solves an active space of two million determinants with a few thousand, while the orbitals are optimised.",
    job: {
      molecule: { xyz: "N 0 0 0\nN 0 0 1.1" },
      basis: "cc-pVDZ",
      active: { electrons: 10, orbitals: 16, start: "mp2", solver: { name: "shci", epsilon1: 0.001 } },
      method: { name: "casscf" },
    },
    slow: true,
  },
];
