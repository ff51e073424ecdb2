/** Second order against unitary perturbation theory, for a reference and one or two more levels. */
import { symmetricEigen } from "../../../math/eigen.ts";
import { diagonalOf, type Matrix, multiply, stackRows } from "../../../math/matrix.ts";
import { range } from "../../../math/vector.ts";
import { diagonalise, type DiagonaliserOptions } from "../../../methods/mcpt/diagonalisers.ts";
import { mcptEnergies } from "../../../methods/mcpt/mcpt.ts";
import { energyAtAngle, optimalAngle, unitaryRotation } from "../../../methods/mcpt/unitary.ts";
import { spread } from "../../charts/scales.ts";
import { type FewLevels, fewLevelMatrix } from "../jobs.ts";

const ITERATIONS = 12;

export interface Estimates {
  gap: number;
  exact: number;
  /** Null at a zero denominator. */
  secondOrder: number | null;
  unitary: number;
  optimised: number;
  /** In radians: first-order theory's, unitary theory's, and the best. */
  angles: { firstOrder: number | null; unitary: number; optimised: number };
  energyAt: number[];
}

export interface FewLevelView {
  here: Estimates;
  sweep: Estimates[];
  /** The angles of `here.energyAt`. */
  angles: number[];
  /** The residual after each repeated rotation. */
  iterated: Record<Exclude<DiagonaliserOptions["scheme"], "noisy">, number[]>;
}

function estimate(levels: FewLevels, angles: number[] = []): Estimates {
  const matrix = stackRows(fewLevelMatrix(levels));
  const diagonal = diagonalOf(matrix);
  const problem = {
    reference: diagonal.map((_, k) => (k === 0 ? 1 : 0)),
    pivot: 0,
    diagonal,
    apply: (vector: Float64Array): Float64Array => multiply(stackRows([vector]), matrix).data,
  };
  const { plane, angle } = unitaryRotation(problem);
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return {
    gap: levels.gap,
    exact: symmetricEigen(matrix).values[0],
    secondOrder: finite(mcptEnergies(problem, "symmetric", 2).secondOrder),
    unitary: energyAtAngle(plane, angle),
    optimised: energyAtAngle(plane, optimalAngle(plane)),
    angles: {
      firstOrder: finite(Math.hypot(...range(1, matrix.rows).map((k) => matrix.data[k] / diagonal[k]))),
      unitary: angle,
      optimised: optimalAngle(plane),
    },
    energyAt: angles.map((own) => energyAtAngle(plane, own)),
  };
}

function residuals(matrix: Matrix, scheme: DiagonaliserOptions["scheme"]): number[] {
  const steps = diagonalise(matrix, { scheme });
  return range(0, ITERATIONS + 1).map(() => steps.next().value.residual);
}

export function fewLevels(levels: FewLevels): FewLevelView {
  const [matrix, angles] = [stackRows(fewLevelMatrix(levels)), spread(-Math.PI / 8, 0.75 * Math.PI, 85)];
  return {
    here: estimate(levels, angles),
    sweep: range(-100, 101).map((step) => estimate({ ...levels, gap: step / 100 })),
    angles,
    iterated: {
      plain: residuals(matrix, "plain"),
      optimised: residuals(matrix, "optimised"),
      jacobi: residuals(matrix, "jacobi"),
    },
  };
}
