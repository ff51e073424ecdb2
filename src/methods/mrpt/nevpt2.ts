/** Dyall's H0 joins no two labels, so NEVPT2 is a sum over the classes with nothing to iterate. */
import { range } from "../../math/vector.ts";
import { solveAmplitudes } from "./amplitudes.ts";
import { CLASSES, type ExcitationClass, isSemiInternal } from "./classes.ts";
import type { Contraction } from "./contraction.ts";
import { type Correction, correctionIn, diagonalEquation, joinCorrections } from "./correction.ts";
import { FirstOrderSpace } from "./first-order-space.ts";
import type { Nevpt2Options } from "./options.ts";
import { uncontractedCorrection } from "./semi-internal.ts";
import { strongCorrection } from "./strong-contraction.ts";

/** Up to this many active orbitals, a density of rank four costs less than fitting the perturbers. */
const FEW_ORBITALS = 8;

/** The class of two holes and two particles has the form of MP2, and is summed one closed orbital at a time. */
export async function closedPairsCorrection({ integrals, task }: Contraction): Promise<Correction> {
  const [holes, particles] = ["c", "v"].map((space) => integrals.block(space).levels);
  const [vectors, v] = [integrals.vectors("cv"), particles.length];
  let [energy, norm] = [0, 0];
  for (const i of range(0, holes.length)) {
    using scope = task.scope();
    const block = await scope.read(
      scope.einsum("Pja,Pb->jab", vectors.slice(1, 0, i + 1), vectors.transpose([1, 0, 2]).at(i)),
    );
    for (let j = 0; j <= i; j++) {
      for (let a = 0; a < v; a++) {
        for (let b = 0; b < v; b++) {
          const direct = block[(j * v + a) * v + b];
          const weight = (i === j ? 1 : 2) * direct * (2 * direct - block[(j * v + b) * v + a]);
          const gap = particles[a] + particles[b] - holes[i] - holes[j];
          energy -= weight / gap;
          norm += weight / (gap * gap);
        }
      }
    }
    await task.checkpoint();
  }
  return { classes: { ccvv: energy }, norm, perturbers: [], converged: true };
}

async function partialCorrection(
  contraction: Contraction,
  excitation: ExcitationClass,
  threshold: number,
): Promise<Correction> {
  const [state] = contraction.states;
  const space = await FirstOrderSpace.of(contraction, [excitation], { hamiltonian: "activeHamiltonian", threshold });
  const equation = await diagonalEquation(space, { state, irrep: contraction.densities.irreps[state] });
  const rules = { tolerance: 0, maxIterations: 1, referenceEnergy: 0 };
  return correctionIn(space, equation, await solveAmplitudes(equation, rules, contraction.task));
}

export async function nevpt2Correction(
  contraction: Contraction,
  electrons: number,
  options: Nevpt2Options,
): Promise<Correction> {
  const correct = (excitation: ExcitationClass): Promise<Correction> => {
    if (excitation.name === "ccvv") return closedPairsCorrection(contraction);
    if (options.name === "sc-nevpt2") {
      const fits =
        options.semiInternal === "auto"
          ? contraction.integrals.size("a") > FEW_ORBITALS
          : options.semiInternal === "perturbers";
      return strongCorrection(contraction, excitation, electrons, fits && isSemiInternal(excitation));
    }
    if (options.name === "mixed-nevpt2" && isSemiInternal(excitation))
      return uncontractedCorrection(contraction, excitation, "dyall");
    return partialCorrection(contraction, excitation, options.threshold);
  };
  const parts: Correction[] = [];
  for (const excitation of CLASSES.filter((own) => contraction.has(own))) {
    await contraction.task.fraction(parts.length / CLASSES.length);
    parts.push(await correct(excitation));
  }
  return joinCorrections(parts);
}
