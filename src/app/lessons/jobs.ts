/** The systems of the lessons, as jobs. */
import type { Job } from "../../jobs/schema.ts";
import { beh2System } from "../../methods/series/beh2.ts";
import type { Partitioning, ProblemOptions } from "../../methods/series/options.ts";

/** Maps of the complex plane go this far from 0 in each direction. */
export const PLANE_REACH = 1.2;
export const ORDER = 30;

type SeriesChoice = Partitioning & Pick<ProblemOptions, "valence" | "orbitalsFrom">;

export type SeriesJob = Job & { states: { count: number }; method: SeriesChoice & { name: "series"; order: number } };

export function beh2Job(distance: number, choice: SeriesChoice): SeriesJob {
  const system = beh2System(distance);
  const states = { ...system.states, count: choice.valence ? 2 : 1 };
  return { ...system, states, method: { name: "series", order: ORDER, ...choice } };
}

/** Fluorine's STO-3G set (Hehre, Stewart and Pople, J. Chem. Phys. 51, 2657, 1969). */
const MINIMAL_FLUORINE = `F S
 166.67913 0.15432897
 30.360812 0.53532814
 8.2168207 0.44463454
F SP
 6.4648032 -0.09996723 0.15591627
 1.5022812 0.39951283 0.60768372
 0.4885885 0.70011547 0.39195739`;

/** F⁻ in a minimal basis and one more sp shell. */
export function fluorideJob(exponent: number): SeriesJob {
  return {
    molecule: { xyz: "F 0 0 0", charge: -1 },
    basis: { text: `BASIS "ao basis" SPHERICAL\n${MINIMAL_FLUORINE}\nF SP\n ${exponent} 1 1\nEND\n` },
    cholesky: 1e-9,
    frozenCore: 1,
    states: { count: 1 },
    method: { name: "series", partitioning: "mp", order: ORDER },
  };
}

export interface FewLevels {
  gap: number;
  coupling: number;
  /** Of the reference to a third level. There is none if this is 0. */
  thirdCoupling: number;
}

export const THIRD_LEVEL = 0.5;

export function fewLevelMatrix({ gap, coupling, thirdCoupling }: FewLevels): number[][] {
  const size = thirdCoupling === 0 ? 2 : 3;
  const matrix = [
    [0, coupling, thirdCoupling],
    [coupling, gap, 0],
    [thirdCoupling, 0, THIRD_LEVEL],
  ];
  return matrix.slice(0, size).map((row) => row.slice(0, size));
}

/**
 * Two electrons in orbitals of different irreps, whose closed shells have the given Hamiltonian. The Coulomb integral
 * between the first two does not enter it, and is chosen to give Møller and Plesset's H0 the gap `zerothGap`.
 */
export function levelsAsJob(matrix: number[][], method: Job["method"], zerothGap: number = matrix[1][1]): Job {
  const excess = zerothGap - matrix[1][1];
  // A large repulsion within each orbital keeps the integrals positive definite.
  const repulsion = 4 + Math.abs(excess);
  const lines = matrix.flatMap((row, p) => [
    [repulsion, p + 1, p + 1, p + 1, p + 1],
    [(row[p] - repulsion) / 2, p + 1, p + 1, 0, 0],
    ...row.slice(0, p).flatMap((exchange, q) => [
      [exchange, p + 1, q + 1, p + 1, q + 1],
      [(exchange + repulsion) / 2 + (p === 1 ? excess / 4 : 0), p + 1, p + 1, q + 1, q + 1],
    ]),
  ]);
  const header = `&FCI NORB=${matrix.length}, NELEC=2, MS2=0, ORBSYM=${matrix.map((_, p) => p + 1).join()}, ISYM=1 &END`;
  const body = lines.map(([value, ...indices]) => `${value.toFixed(10)} ${indices.join(" ")}`);
  const text = [header, ...body, "0 0 0 0 0", ""].join("\n");
  return { fcidump: { text }, cholesky: 1e-10, scf: { occupation: { 1: 2 }, stability: "off" }, method };
}

/** 6-31G (Dill and Pople, J. Chem. Phys. 62, 2921, 1975), and a diffuse p shell on boron. */
const DIFFUSE_HYDRIDE = `BASIS "ao basis" SPHERICAL
B S
 2068.8823 0.0018663
 310.64957 0.0142515
 70.683033 0.0695516
 19.86108 0.2325729
 6.2993048 0.4670787
 2.127027 0.3634314
B SP
 4.727971 -0.1303938 0.0745976
 1.1903377 -0.1307889 0.3078467
 0.3594117 1.1309444 0.7434568
B SP
 0.1267512 1 1
B P
 0.027 1
H S
 18.731137 0.0334946
 2.8253937 0.23472695
 0.6401217 0.81375733
H S
 0.1612778 1
END
`;

export interface Shifts {
  realShift: number;
  imaginaryShift: number;
}

/** The ³Σ⁻ state of BH, with its valence orbitals active. */
export function hydrideJob(distance: number): Job {
  return {
    molecule: { xyz: `B 0 0 0\nH 0 0 ${distance}`, multiplicity: 3 },
    basis: { text: DIFFUSE_HYDRIDE },
    frozenCore: 1,
    active: { electrons: 4, irreps: { A1: 3, B1: 1, B2: 1 } },
    states: { irrep: "A2" },
    method: { name: "caspt2" },
  };
}

/** Hydrogen fluoride, with the σ and σ* orbitals of its bond active. */
export function flowJob(distance: number, flow?: number): Job {
  return {
    molecule: { xyz: `F 0 0 0\nH 0 0 ${distance}` },
    basis: "6-31G",
    frozenCore: 1,
    active: { electrons: 2, irreps: { A1: 2 } },
    states: { irrep: "A1" },
    method: { name: "dsrg-mrpt2", flow },
  };
}

export const CONTEST_DISTANCES = [0.8, 1, 1.3, 1.6, 2, 2.4, 2.8, 3.2];

/** By family, each with its title. Only the first family does without the active space. */
export const CONTESTANTS = {
  "One determinant": { RHF: { name: "hf" }, MP2: { name: "mp2" }, CISD: { name: "cisd" }, CCSD: { name: "ccsd" } },
  "Second order": {
    CASSCF: { name: "casscf" },
    "SC-NEVPT2": { name: "sc-nevpt2" },
    "PC-NEVPT2": { name: "pc-nevpt2" },
    CASPT2: { name: "caspt2" },
    MRLCC2: { name: "mrlcc2" },
    "DSRG-MRPT2": { name: "dsrg-mrpt2", relaxation: "once" },
  },
  Beyond: {
    "DSRG-MRPT3": { name: "dsrg-mrpt3", relaxation: "once" },
    "Mk-MRCCSD": { name: "mrccsd" },
    "BW-MRCCSD": { name: "mrccsd", variant: "bw" },
    "MR-LDSRG(2)": { name: "mr-ldsrg2", relaxation: "once", tolerance: 1e-5 },
  },
} satisfies Record<string, Record<string, Job["method"]>>;

/** The same bond as a scan. */
export function contestJob(method: Job["method"]): Job {
  const { active, ...job } = flowJob(1);
  const isPlain =
    method.name === "fci" || Object.values(CONTESTANTS["One determinant"]).some(({ name }) => name === method.name);
  const task = { name: "scan" as const, coordinates: [{ atoms: [1, 2], values: CONTEST_DISTANCES }] };
  return { ...job, ...(!isPlain && { active }), method, task };
}

/** The fifteen states of carbon's 2p² by Dirac's equation. */
export function slowLightJob(speedOfLight: number): Job {
  return {
    molecule: { xyz: "C 0 0 0" },
    basis: { name: "6-31G", uncontracted: true },
    relativity: { interaction: "coulomb", speedOfLight },
    active: { electrons: 2, orbitals: 3 },
    states: { count: 15 },
    method: { name: "casci" },
  };
}
