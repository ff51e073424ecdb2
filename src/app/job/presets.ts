import { hydrogenStar } from "../../chemistry/hydrogen-star.ts";
import type { Job } from "../../jobs/schema.ts";
import { SELECTED_PRESETS } from "../selected/presets.ts";
import { DSRG_PRESETS } from "../dsrg/presets.ts";
import { CLUSTER_PRESETS } from "../cluster/presets.ts";
import { STOCHASTIC_PRESETS } from "../stochastic/presets.ts";
import { HILBERT_PRESETS } from "../hs-mps/presets.ts";
import { PERTURBATIVE_DMRG_PRESETS } from "../p-dmrg/presets.ts";
import { SOLVENT_PRESETS } from "../solvent/presets.ts";
import { RELATIVITY_PRESETS } from "../relativity/presets.ts";
import { PERTURBATION_PRESETS } from "../perturbation/presets.ts";
import { GEOMETRY_PRESETS } from "../geometry/presets.ts";
import { RDM_PRESETS } from "../rdm/presets.ts";
import { LEVEL_PRESETS } from "../levels/presets.ts";
import { PAIRING_PRESETS } from "../pairing/presets.ts";

export interface Preset {
  title: string;
  /** What to look for. */
  lesson: string;
  job: Job;
  /** Takes more than a few seconds. */
  slow?: boolean;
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
const diatomic = (first: string, second: string, length: number): string => `${first} 0 0 0\n${second} 0 0 ${length}`;

function bondScan(range: { from: number; to: number; points: number } | { values: number[] }): Job["task"] {
  return { name: "scan", coordinates: [{ atoms: [1, 2], ...range }] };
}

export const PRESETS: Preset[] = [
  {
    title: "Benzene: the π system",
    lesson:
      "CASSCF(6,6) over the six π orbitals, which AVAS finds from the carbon 2pz functions. Count their nodes up the ladder.",
    slow: true,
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
    title: "Water: does Møller-Plesset theory converge?",
    lesson:
      "Thirty orders, and the branch point that limits them. Stretch both bonds, and it moves into the unit circle.",
    job: { molecule: { xyz: WATER }, basis: "STO-3G", method: { name: "series", order: 30 } },
  },
  {
    title: "Nitrogen: a stretched triple bond",
    lesson: "At 2 Å the antibonding orbitals fill, and no single determinant will do.",
    job: { molecule: { xyz: "N  0  0  0\nN  0  0  2.0" }, ...casscf, active: { avas: ["N 2p"] } },
  },
  {
    title: "A chain of 16 hydrogen atoms, by DMRG",
    lesson:
      "166 million determinants, with only 40 multiplets at each cut. Each bond shares most with its own antibond: choose one in the diagram.",
    slow: true,
    job: {
      molecule: {
        xyz: Array.from({ length: 16 }, (_, atom) => `H 0 0 ${(atom + 0.1 * (atom % 2 ? -1 : 1)).toFixed(1)}`).join(
          "\n",
        ),
      },
      basis: "STO-6G",
      method: { name: "dmrg", bondDimension: 40, extrapolate: true },
    },
  },
  {
    title: "A star of hydrogen atoms, on a tree",
    lesson:
      "Each arm of the molecule becomes an arm of the network. Run DMRG with the same bond dimension, and compare the energies.",
    slow: true,
    job: {
      molecule: { xyz: hydrogenStar(4) },
      basis: "STO-6G",
      method: { name: "t3ns", bondDimension: 16, orbitals: "localized" },
    },
  },
  {
    title: "Oxygen: the triplet ground state",
    lesson: "Two π* orbitals hold one electron each, which makes O₂ paramagnetic. Look at the spin density.",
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
  {
    title: "Formaldehyde: an n → π* excitation",
    lesson:
      "The A₂ state is dark. Its difference density shows an electron leave the lone pair, and the dipole shrinks.",
    job: {
      molecule: { xyz: "C  0  0       0\nO  0  0       1.205\nH  0  0.943  -0.587\nH  0 -0.943  -0.587" },
      ...casscf,
      active: { electrons: 4, irreps: { B1: 2, B2: 1 } },
      states: { count: 2 },
    },
  },
  {
    title: "Hydrogen peroxide: a Z-matrix",
    lesson: "Each variable is a field. Change the torsion and watch the dipole, which vanishes at 180°.",
    job: {
      molecule: {
        xyz: "O\nO 1 rOO\nH 1 rOH 2 bend\nH 2 rOH 1 bend 3 torsion\n\nrOO = 1.452\nrOH = 0.965\nbend = 100\ntorsion = 112",
      },
      basis: "6-31G*",
      method: { name: "mp2" },
    },
  },
  {
    title: "Acetonitrile: from SMILES",
    lesson: "A force field builds CC#N in 3D. Show the charges and the dipole, then click two atoms to measure a bond.",
    job: { molecule: { smiles: "CC#N" }, basis: "6-31G", method: { name: "hf" } },
  },
  {
    title: "Water: CISD",
    lesson: "Single and double excitations recover most of the correlation. See the natural occupations leave 2 and 0.",
    job: { molecule: { xyz: WATER }, basis: "cc-pVDZ", method: { name: "cisd" }, frozenCore: 1 },
  },
  {
    title: "Nitrogen: breaking the bond",
    lesson: "CASSCF(6,6) from 0.9 to 3 Å. Move along the curve and watch all six occupations tend to 1.",
    slow: true,
    job: {
      molecule: { xyz: diatomic("N", "N", 1.1) },
      ...casscf,
      active: { electrons: 6, orbitals: 6 },
      task: bondScan({ from: 0.9, to: 3, points: 22 }),
    },
  },
  {
    title: "Lithium fluoride: an avoided crossing",
    lesson: "The ionic and covalent states approach and trade places. Watch the dipole collapse beyond that point.",
    slow: true,
    job: {
      molecule: { xyz: diatomic("Li", "F", 1.6) },
      ...casscf,
      active: { electrons: 2, orbitals: 2, irreps: { A1: 2 } },
      states: { count: 2, irrep: "A1" },
      task: bondScan({ from: 1.2, to: 8, points: 35 }),
    },
  },
  {
    title: "Hydroxyl: a degenerate ²Π curve",
    lesson: "Averaging both components keeps them degenerate out to 10 Å. See the bond become two atomic orbitals.",
    slow: true,
    job: {
      molecule: { xyz: diatomic("O", "H", 0.97) },
      ...casscf,
      active: { electrons: 7, orbitals: 5 },
      states: { count: 2 },
      task: bondScan({ values: [0.8, 0.85, 0.9, 0.95, 1, 1.05, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 4, 6, 10] }),
    },
  },
  {
    title: "Dicarbon: three states that cross",
    lesson: "The three lowest singlet Ag states in CAS(8,8). Look for the crossings near 1.7 Å.",
    slow: true,
    job: {
      molecule: { xyz: diatomic("C", "C", 1.25) },
      ...casscf,
      active: { electrons: 8, orbitals: 8 },
      states: { count: 3, irrep: "Ag" },
      task: bondScan({ from: 1, to: 3, points: 21 }),
    },
  },
  {
    title: "Water: a stretch and bend surface",
    lesson: "Both bonds and the angle, on a 7 × 7 grid. Find the minimum, and see how much softer the bend is.",
    slow: true,
    job: {
      molecule: { xyz: "O\nH 1 r\nH 1 r 2 angle\n\nr = 0.96\nangle = 104.5" },
      basis: "6-31G*",
      method: { name: "hf" },
      task: {
        name: "scan",
        coordinates: [
          { variable: "r", from: 0.85, to: 1.15, points: 7 },
          { variable: "angle", from: 80, to: 140, points: 7 },
        ],
      },
    },
  },
  ...PERTURBATIVE_DMRG_PRESETS,
  ...HILBERT_PRESETS,
  ...PERTURBATION_PRESETS,
  ...SELECTED_PRESETS,
  ...STOCHASTIC_PRESETS,
  ...CLUSTER_PRESETS,
  ...DSRG_PRESETS,
  ...SOLVENT_PRESETS,
  ...RELATIVITY_PRESETS,
  ...GEOMETRY_PRESETS,
  ...RDM_PRESETS,
  ...PAIRING_PRESETS,
  ...LEVEL_PRESETS,
];
