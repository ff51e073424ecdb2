import { run } from "../jobs/run.ts";
import { symmetricEigen } from "../math/eigen.ts";
import { tabulate } from "../math/matrix.ts";
import { range } from "../math/vector.ts";
import { Task } from "../compute/task.ts";
import { tightJob } from "./calculation.ts";
import { applyHamiltonian, bitCount } from "./fock-space.ts";
import { randomHamiltonian } from "./hamiltonians.ts";
import { expectClose } from "./numbers.ts";
import { hilbertOptions } from "../methods/hs-mps/options.ts";
import { hilbertProblem } from "../methods/hs-mps/problem.ts";
import { sweepToConvergence } from "../methods/hs-mps/schedule.ts";

export const hilbert = (job, options = {}) => run({ ...job, method: { name: "hs-mps", ...options } });
/** Hydrogen atoms at these places on a line. */
export const chain = (places, more = {}, molecule = {}) =>
  tightJob("fci", { xyz: places.map((z) => `H 0 0 ${z}`).join("\n"), ...molecule }, "STO-3G", more);

// Four electrons in five orbitals, of which the first is the core of the reference (2, 2).
const IRREPS = [0, 1, 0, 1, 0];
const integrals = randomHamiltonian(IRREPS, 0.15);
const determinants = range(0, 1024).filter(
  (bits) => bitCount(bits & 0x155) === 2 && bitCount(bits & 0x2aa) === 2 && bitCount(bits & 0xcc) % 2 === 0,
);
const images = determinants.map((bits) => applyHamiltonian(integrals, new Float64Array(1024).fill(1, bits, bits + 1)));
const level = (bits) => bitCount(bits >> 4);
const reference = { referenceElectrons: 2, referenceOrbitals: 2 };

const MANIFOLDS = {
  hf: (bits) => level(bits) === 0,
  cis: (bits) => level(bits) <= 1,
  doubles: (bits) => level(bits) === 2,
  cisd: (bits) => level(bits) <= 2,
  cisdt: (bits) => level(bits) <= 3,
  cas: (bits) => (bits & 3) === 3 && bits >> 6 === 0,
  mrcisd: (bits) => bitCount(bits >> 6) <= 2,
  doci: (bits) => (bits & 0x155) === ((bits >> 1) & 0x155),
  fci: () => true,
};

/** Both forms give the lowest root among a manifold's determinants. */
export async function expectLowestRoot(manifold) {
  const [holds, more] = [MANIFOLDS[manifold], ["cas", "mrcisd"].includes(manifold) ? reference : {}];
  const kept = range(0, determinants.length).filter((k) => holds(determinants[k]));
  const [exact] = symmetricEigen(
    tabulate(kept.length, kept.length, (i, j) => images[kept[i]][determinants[kept[j]]]),
  ).values;
  for (const form of ["particle", "hole"]) {
    const options = hilbertOptions.parse({ name: "hs-mps", manifold, form, spinPenalty: 0, ...more });
    const problem = hilbertProblem(integrals, { electrons: 4, multiplicity: 1, count: 1, irrep: 0 }, options);
    expectClose((await sweepToConvergence(problem, options, undefined, new Task())).values, [exact], 1e-8);
  }
}
