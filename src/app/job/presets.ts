import type { Job } from "../../jobs/schema.ts";

export interface Preset {
  title: string;
  /** What to look for. */
  lesson: string;
  job: Job;
}

function hexagon(symbol: string, radius: number): string[] {
  const column = (value: number): string => (Number(value.toFixed(6)) + 0).toFixed(6).padStart(10);
  return [0, 1, 2, 3, 4, 5].map((corner) => {
    const angle = (corner * Math.PI) / 3;
    return `${symbol} ${column(radius * Math.cos(angle))} ${column(radius * Math.sin(angle))}  0`;
  });
}

const WATER = "O  0  0       0.1173\nH  0  0.7572 -0.4692\nH  0 -0.7572 -0.4692";
const casscf = { basis: "cc-pVDZ", method: { name: "casscf" } };

export const PRESETS: Preset[] = [
  {
    title: "Benzene: the π system",
    lesson: "CASSCF(6,6) over the six π orbitals, which AVAS finds from the carbon 2pz functions.",
    job: {
      molecule: { xyz: [...hexagon("C", 1.396), ...hexagon("H", 2.479)].join("\n") },
      ...casscf,
      active: { avas: ["C 2pz"] },
    },
  },
  {
    title: "Water: Hartree-Fock",
    lesson: "One determinant, two bonds and two lone pairs: the place to start.",
    job: { molecule: { xyz: WATER }, basis: "cc-pVDZ", method: { name: "hf" } },
  },
  {
    title: "Water: full CI",
    lesson: "The exact answer in a minimal basis, against which any other method can be judged.",
    job: { molecule: { xyz: WATER }, basis: "STO-3G", method: { name: "fci" } },
  },
  {
    title: "Nitrogen: a stretched triple bond",
    lesson: "At 2 Å the antibonding orbitals fill, and no single determinant will do.",
    job: { molecule: { xyz: "N  0  0  0\nN  0  0  2.0" }, ...casscf, active: { avas: ["N 2p"] } },
  },
  {
    title: "Oxygen: the triplet ground state",
    lesson: "Two π* orbitals hold one electron each, which makes O₂ paramagnetic.",
    job: {
      molecule: { xyz: "O  0  0  0\nO  0  0  1.2075", multiplicity: 3 },
      ...casscf,
      active: { electrons: 8, orbitals: 6 },
    },
  },
  {
    title: "Methylene: a singlet carbene",
    lesson: "The lone pair leaks into the empty p orbital. Set the multiplicity to 3 to compare the triplet.",
    job: {
      molecule: { xyz: "C  0  0      0\nH  0  0.863  0.699\nH  0 -0.863  0.699" },
      ...casscf,
      active: { avas: ["C 2s", "C 2p", "H 1s"] },
    },
  },
  {
    title: "Ethylene: three states averaged",
    lesson: "One set of orbitals serves the ground state and the singly and doubly excited π → π* states.",
    job: {
      molecule: {
        xyz: "C  0  0       0.6695\nC  0  0      -0.6695\nH  0  0.9289  1.2321\nH  0 -0.9289  1.2321\nH  0  0.9289 -1.2321\nH  0 -0.9289 -1.2321",
      },
      ...casscf,
      active: { avas: ["C 2px"] },
      states: { count: 3 },
    },
  },
];
