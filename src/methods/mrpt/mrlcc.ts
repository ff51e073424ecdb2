/**
 * Fink's H0 keeps every term of H that leaves the numbers of closed, active and virtual electrons alone. Six classes are
 * internally contracted, and the semi-internal two are not (Sharma and others, J. Chem. Theory Comput. 13, 488, 2017).
 */
import { type AmplitudeEquation, residualFor, solveAmplitudes } from "./amplitudes.ts";
import { CLASSES, isSemiInternal } from "./classes.ts";
import type { Contraction } from "./contraction.ts";
import { type Correction, correctionIn, diagonalEquation, joinCorrections } from "./correction.ts";
import { FirstOrderSpace } from "./first-order-space.ts";
import type { Mrlcc2Options } from "./options.ts";
import { uncontractedCorrection } from "./semi-internal.ts";

export async function mrlccCorrection(
  contraction: Contraction,
  referenceEnergy: number,
  options: Mrlcc2Options,
): Promise<Correction> {
  const { states, densities, task } = contraction;
  const { threshold, tolerance, maxIterations } = options;
  const contracted = CLASSES.filter((excitation) => !isSemiInternal(excitation));
  const space = await FirstOrderSpace.of(contraction, contracted, { hamiltonian: "activeHamiltonian", threshold });
  const gaps = space.tabulate((outer) => outer);
  // Dyall's H0 is the diagonal, and so the preconditioner. Its orbital energies are taken out of the rest.
  const equation: AmplitudeEquation = {
    ...(await diagonalEquation(space, { state: states[0], irrep: densities.irreps[states[0]] })),
    async couple(amplitudes, precision): Promise<Float64Array> {
      const image = await space.apply("outerHamiltonian", amplitudes, precision);
      for (let k = 0; k < image.length; k++) image[k] -= gaps[k] * amplitudes[k];
      return image;
    },
  };
  const solved = await solveAmplitudes(
    equation,
    { tolerance: residualFor(tolerance, true), maxIterations, referenceEnergy },
    task,
  );
  // The denominators are not those of this H0, so they say nothing about intruders.
  const parts = [{ ...correctionIn(space, equation, solved), perturbers: [] } as Correction];
  for (const excitation of CLASSES.filter((own) => isSemiInternal(own) && contraction.has(own)))
    parts.push(await uncontractedCorrection(contraction, excitation, "fink"));
  return joinCorrections(parts);
}
