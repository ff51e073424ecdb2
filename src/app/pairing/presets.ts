import type { Preset } from "../job/presets.ts";

export const PAIRING_PRESETS: Preset[] = [
  {
    title: "Nitrosonium: bounds from pair densities",
    lesson:
      "Three sets of conditions close in on the exact curve of paired electrons from below, the weakest failing first as the bond breaks.",
    slow: true,
    job: {
      molecule: { xyz: "N 0 0 0\nO 0 0 2.2", units: "bohr", charge: 1 },
      basis: "STO-3G",
      scf: { occupation: { A1: 10, B1: 2, B2: 2 }, stability: "off" },
      method: { name: "v2rdm-doci", conditions: "PQGT1T2", compare: "all" },
      task: { name: "scan", coordinates: [{ atoms: [1, 2], from: 1.8, to: 4, points: 12 }] },
    },
  },
  {
    title: "Hydrogen chain: optimised pairs",
    lesson:
      "DOCI's best orbitals for six stretched atoms are not the delocalised ones. Each pair finds a bond and its antibond.",
    job: {
      molecule: { xyz: [0, 1.5, 3, 4.5, 6, 7.5].map((z) => `H 0 0 ${z}`).join("\n") },
      basis: "STO-3G",
      method: { name: "doci", orbitals: "optimized" },
    },
  },
  {
    title: "Lithium hydride: the hypervirial flow",
    lesson:
      "The two-electron density matrix flows from Hartree-Fock to within microhartrees of full CI, with no wave function.",
    job: { molecule: { xyz: "Li 0 0 0\nH 0 0 1.5957" }, basis: "STO-3G", method: { name: "ghv" } },
  },
  {
    title: "Kitaev chain: excited states as zeros",
    lesson:
      "The least ⟨(H − λ)²⟩ over pair densities touches zero at each eigenvalue. Compare the zeros with the exact levels.",
    job: {
      model: { name: "rgk", levels: 6, relativeCoupling: 1.75 },
      states: { count: 4 },
      method: { name: "v2rdm-doci", conditions: "4-POS", lambdaPoints: 8 },
    },
  },
  {
    title: "BCS model: forty levels",
    lesson:
      "Twenty pairs have 138 billion arrangements, yet 1600 numbers bound their energy. Lower G, and see the Fermi surface sharpen.",
    job: { model: { name: "bcs", levels: 40, coupling: 0.03 }, method: { name: "v2rdm-doci" } },
  },
  {
    title: "Hubbard ring: full CI",
    lesson:
      "Six electrons on six sites, the simplest picture of benzene's π system. Raise U and watch the occupations approach one.",
    job: { model: { name: "hubbard", sites: 6, periodic: true, repulsion: 4 }, method: { name: "fci" } },
  },
];
