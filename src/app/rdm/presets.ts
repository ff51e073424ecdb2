import type { Preset } from "../job/presets.ts";

const chain = (count: number, spacing: number): string =>
  Array.from({ length: count }, (_, atom) => `H 0 0 ${atom * spacing}`).join("\n");

export const RDM_PRESETS: Preset[] = [
  {
    title: "Hydrogen chain: an energy from below",
    lesson:
      "No wave function: the primal and dual energies close in on a lower bound to full CI. Add T1 and T2 to the conditions to raise it.",
    job: { molecule: { xyz: chain(6, 1.5) }, basis: "STO-3G", method: { name: "v2rdm" } },
  },
  {
    title: "Beryllium and its ions",
    lesson:
      "Four electrons around ever larger charges. The 2s and 2p levels meet, so the correlation energy grows in proportion to Z.",
    job: {
      molecule: { xyz: "Be 0 0 0" },
      basis: "cc-pVDZ",
      method: { name: "v2rdm", atomic: true, nuclearCharges: [4, 6, 10, 16, 22, 28], scaling: "degenerate" },
    },
  },
  {
    title: "Nitrogen: CASSCF without a wave function",
    lesson:
      "A density matrix solves the active space of a stretched triple bond. Set the solver to full CI to see how far below it lies.",
    job: {
      molecule: { xyz: "N 0 0 0\nN 0 0 1.6" },
      basis: "cc-pVDZ",
      active: { electrons: 6, orbitals: 6, solver: { name: "v2rdm" } },
      method: { name: "casscf" },
    },
  },
  {
    title: "Nitrogen: 14 electrons in 14 orbitals",
    lesson:
      "Full CI would need 1.5 million determinants here; the density matrix has some 1,600 unknowns. Watch the gap close.",
    job: {
      molecule: { xyz: "N 0 0 0\nN 0 0 1.1" },
      basis: "6-31G",
      active: { electrons: 14, orbitals: 14 },
      method: { name: "v2rdm" },
    },
  },
];
