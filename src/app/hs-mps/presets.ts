import type { Preset } from "../job/presets.ts";

export const HILBERT_PRESETS: Preset[] = [
  {
    title: "H6: one tensor for each electron",
    lesson:
      "The Hilbert-space MPS is exact at 35 states, where an ordinary one needs 64. See how slowly the antisymmetric tensor's Schmidt values fall.",
    slow: true,
    job: {
      molecule: { xyz: [0, 1, 2, 3, 4, 5].map((z) => `H 0 0 ${z}`).join("\n") },
      basis: "STO-3G",
      states: { irrep: "Ag" },
      method: { name: "hs-mps", bondDimension: 36, compare: true },
    },
  },
  {
    title: "Water: CISD in 45 states",
    lesson:
      "Ten electrons make 45 pairs of holes, so this bond holds CISD exactly: −76.148415. Change the manifold to fci, and it must share that room.",
    slow: true,
    job: {
      molecule: { xyz: "O\nH 1 1\nH 1 1 2 104.5" },
      basis: "DZ",
      states: { irrep: "A1" },
      method: { name: "hs-mps", bondDimension: 45, manifold: "cisd" },
    },
  },
];
