import type { Preset } from "../job/presets.ts";

export const RELATIVITY_PRESETS: Preset[] = [
  {
    title: "Carbon: fine structure",
    lesson:
      "Dirac's equation splits the ³P term into J = 0, 1 and 2, measured at 0, 16 and 43 cm⁻¹. Correlation then brings ¹D down towards its 10,193.",
    slow: true,
    job: {
      molecule: { xyz: "C 0 0 0" },
      basis: { name: "cc-pVDZ", uncontracted: true },
      relativity: { interaction: "breit" },
      frozenCore: 1,
      active: { electrons: 4, orbitals: 4 },
      states: { count: 15 },
      method: { name: "gmc-qdpt" },
    },
  },
  {
    title: "Iodine atom: spin-orbit coupling",
    lesson:
      "The hole in the 5p shell has two levels, measured 7,603 cm⁻¹ apart. Look at the pairs: j = 1/2 is a sphere, though it is made of p orbitals.",
    slow: true,
    job: {
      molecule: { xyz: "I 0 0 0" },
      basis: "x2c-SVPall-2c",
      relativity: { twoComponent: "x2c" },
      active: { electrons: 5, orbitals: 3 },
      states: { count: 6 },
      method: { name: "casci" },
    },
  },
  {
    title: "Hydrogen chloride: DMRG over spinors",
    lesson:
      "Each site is one four-component spinor. Kramers partners have equal entropies once the sweeps have converged.",
    slow: true,
    job: {
      molecule: { xyz: "Cl 0 0 0\nH  0 0 1.9" },
      basis: "cc-pVDZ",
      relativity: { interaction: "coulomb" },
      frozenCore: 5,
      active: { electrons: 8, orbitals: 10, start: "mp2" },
      method: { name: "dmrg", bondDimension: 60, extrapolate: true },
    },
  },
  {
    title: "Gold hydride: a relativistic bond",
    lesson:
      "Relativity contracts gold's 6s orbital, and the bond with it. Hartree-Fock then gives 1.57 Å, against the measured 1.52.",
    slow: true,
    job: {
      molecule: { xyz: "Au 0 0 0\nH  0 0 1.55" },
      basis: "x2c-SVPall",
      relativity: { scalar: "x2c" },
      method: { name: "hf" },
      task: { name: "scan", coordinates: [{ atoms: [1, 2], from: 1.4, to: 1.8, points: 5 }] },
    },
  },
];
