/**
 * Unitary perturbation theory (Mayer, Theor. Chem. Acc. 104, 163, 2000; Nagy, MSc thesis, 2011, chapter 4). Each function
 * gets the Jacobi angle of its own two-level problem, and one rotation makes them all at once. An angle stays bounded
 * where a perturbative denominator vanishes.
 */
import { dot, norm, sum } from "../../math/vector.ts";
import { mayerFrame, type ReferenceProblem } from "./problem.ts";

/** Couplings below this are rounding: with a negative gap they would still give a right angle. */
const NEGLIGIBLE = 1e-9;

/** The branch keeps the lower level first. */
export function jacobiAngle(coupling: number, gap: number): number {
  return Math.abs(coupling) < NEGLIGIBLE ? 0 : Math.atan2(-2 * coupling, gap) / 2;
}

/** The third-order commutator correction, eq. 4.20, among `others` functions beside the reference. */
export function withCommutatorCorrection(angles: Float64Array, others: number): Float64Array {
  const total = dot(angles, angles);
  return others < 2 ? angles : angles.map((angle) => angle - ((total - angle ** 2) * angle) / (12 * (others - 1)));
}

/** H in the plane of the reference and the direction of the rotation: [[reference, coupling], [coupling, excited]]. */
export interface RotationPlane {
  reference: number;
  coupling: number;
  excited: number;
}

export function energyAtAngle({ reference, coupling, excited }: RotationPlane, angle: number): number {
  return reference * Math.cos(angle) ** 2 + coupling * Math.sin(2 * angle) + excited * Math.sin(angle) ** 2;
}

export function optimalAngle({ reference, coupling, excited }: RotationPlane): number {
  return jacobiAngle(coupling, excited - reference);
}

export interface UnitaryRotation {
  plane: RotationPlane;
  /** The root of the summed squares of the Jacobi angles. */
  angle: number;
  /** The largest single angle. Beyond π/4, its function lies below the reference. */
  largest: { angle: number; index: number };
  /** Degeneracy-corrected second order (Assfeld, Almlöf and Truhlar, 1995): the sum of the two-level lowerings. */
  twoLevelSum: number;
}

/** `others` counts the functions for the commutator correction; 0 leaves that out. */
export function unitaryRotation(problem: ReferenceProblem, others = 0): UnitaryRotation {
  const { energy, image, couplings, gaps, combine } = mayerFrame(problem);
  const angles = withCommutatorCorrection(
    couplings.map((coupling, k) => jacobiAngle(coupling, gaps[k])),
    others,
  );
  const angle = norm(angles);
  const direction = combine(angles.map((value) => (angle > 0 ? value / angle : 0)));
  const index = angles.reduce((best, value, k) => (Math.abs(value) > Math.abs(angles[best]) ? k : best), 0);
  return {
    plane: {
      reference: energy,
      coupling: dot(direction, image),
      excited: angle > 0 ? dot(direction, problem.apply(direction)) : energy,
    },
    angle,
    largest: { angle: angles[index], index },
    twoLevelSum: sum(
      couplings.map((coupling, k) => (angles[k] === 0 ? 0 : (gaps[k] - Math.hypot(gaps[k], 2 * coupling)) / 2)),
    ),
  };
}
