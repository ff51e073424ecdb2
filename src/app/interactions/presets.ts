import { S66 } from "../../chemistry/s66.ts";
import { range } from "../../math/vector.ts";
import type { Preset } from "../job/presets.ts";

const EXCITED = { count: 2, target: 2 };
const excitedBenzene = (atoms: number, normal: string): object[] => [
  { atoms: range(1, 13), active: { avas: [`C 2p${normal}`] }, states: EXCITED },
  { atoms: range(13, atoms + 1) },
];
const helium = (atom: number): object => ({ atoms: [atom], active: { electrons: 2, orbitals: 5 } });

export const DIMERS: Preset[] = [
  {
    title: "Helium dimer",
    lesson:
      "Dispersion alone holds two helium atoms together, against exchange. Scan the distance to see it fall as R⁻⁶.",
    job: {
      molecule: { xyz: "He 0 0 0\nHe 0 0 3" },
      basis: "aug-cc-pVTZ",
      cholesky: 1e-8,
      method: { name: "sapt", route: "recursion", fragments: [helium(1), helium(2)] },
    },
  },
  {
    title: "Water dimer",
    lesson:
      "A hydrogen bond (S66, entry 1) is mostly electrostatic. Its dispersion comes from one O–H bond and one lone pair.",
    job: {
      molecule: { xyz: S66.waterDimer },
      basis: "aug-cc-pVDZ",
      method: { name: "sapt", route: "recursion", localize: true },
    },
  },
  {
    title: "Two hydrogen atoms",
    lesson:
      "With parallel spins, exchange repels. Set the dimer's multiplicity to 1 and it attracts: the start of a bond.",
    job: {
      molecule: { xyz: "H 0 0 0\nH 0 0 4.15", multiplicity: 3 },
      basis: "aug-cc-pVTZ",
      cholesky: 1e-8,
      method: { name: "sapt", route: "recursion" },
    },
  },
  {
    title: "Excited formaldehyde and neon",
    lesson:
      "The n → π* state moves an electron out of the molecule's plane, towards the neon. Compare it with the ground state.",
    job: {
      molecule: { xyz: "C 0 0 0\nO 0 0 1.205\nH 0 0.943 -0.587\nH 0 -0.943 -0.587\nNe 3.3 0 0.5" },
      basis: "aug-cc-pVDZ",
      method: {
        name: "sapt",
        fragments: [
          { atoms: [1, 2, 3, 4], active: { avas: ["C 2px", "O 2px", "O 2py"] }, states: EXCITED },
          { atoms: [5] },
        ],
      },
    },
    slow: true,
  },
  {
    title: "Excited benzene and water",
    lesson: "An O–H bond points at the ring (S66, entry 54). In the π → π* state the ring attracts it less.",
    job: {
      molecule: { xyz: S66.benzeneWater },
      basis: "6-31G",
      method: { name: "sapt", fragments: excitedBenzene(15, "x") },
    },
    slow: true,
  },
  {
    title: "Excited benzene and cyclopentane",
    lesson: "Bound by dispersion (S66, entry 39), which the π → π* excitation weakens over the whole ring.",
    job: {
      molecule: { xyz: S66.benzeneCyclopentane },
      basis: "6-31G",
      cholesky: 1e-5,
      method: { name: "dispersion", tolerance: 1e-6, fragments: excitedBenzene(27, "z") },
    },
    slow: true,
  },
];
