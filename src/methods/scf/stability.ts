/** Looks for a lower determinant nearby, along the lowest eigenvector of the orbital Hessian. */
import type { OrbitalHessian } from "../../chemistry/orbital-hessian.ts";
import type { Rotations } from "../../chemistry/rotations.ts";
import { davidson } from "../../math/davidson.ts";
import { randomVector } from "../../math/random.ts";
import type { ScfRun } from "./converge.ts";
import {
  type Determinant,
  evaluate,
  type EvaluatedDeterminant,
  hessianDiagonal,
  hessianOf,
  rotate,
  rotationsOf,
  type SetView,
  viewsOf,
} from "./determinant.ts";

/** The Hessian is approximate, and rotations of a degenerate state have no curvature, so less than this means nothing. */
const CLEARLY_NEGATIVE = -2e-3;

export interface Instability {
  /** A lower determinant. Its orbitals' irreps are all 0 if it breaks the symmetry. */
  lower: EvaluatedDeterminant;
  breaksSymmetry: boolean;
}

async function negativeMode(
  run: ScfRun,
  hessian: OrbitalHessian,
  views: SetView[],
  rotations: Rotations[],
): Promise<Float64Array | undefined> {
  const diagonal = hessianDiagonal(views, rotations);
  if (diagonal.length === 0) return undefined;
  const least = diagonal.reduce((a, b) => Math.min(a, b));
  // Random signs, with most weight on the softest rotations, leave no symmetry for a mode to hide behind.
  const guess = randomVector(diagonal.length, 1).map(
    (value, i) => (value + Math.sign(value)) / (diagonal[i] - least + 0.3) ** 3,
  );
  const apply = async (vector: Float64Array, result: Float64Array): Promise<void> => {
    result.set(await hessian.apply(vector, { rotations }));
    await run.task.checkpoint();
  };
  const { values, vectors } = await davidson({ diagonal, apply }, [guess], {
    roots: 1,
    tolerance: 2e-3,
    mostIterations: 50,
    isSettled: (value, residual) => residual < 0.05 * Math.abs(value),
  });
  return values[0] < CLEARLY_NEGATIVE ? vectors[0] : undefined;
}

async function lowestAlong(
  run: ScfRun,
  energy: number,
  place: (angle: number) => Determinant,
): Promise<EvaluatedDeterminant | undefined> {
  for (const angle of [0.4, -0.4, 0.1, -0.1]) {
    const trial = await evaluate(run.hamiltonian, place(angle), run.task);
    if (trial.energy < energy - 1e-8) return trial;
  }
  return undefined;
}

/** Rotations that keep the point group are tried first. */
export async function findInstability(run: ScfRun, point: EvaluatedDeterminant): Promise<Instability | undefined> {
  const views = viewsOf(point);
  using hessian = hessianOf(
    run.hamiltonian,
    point,
    views.map((view) => rotationsOf(view)),
    run.task,
  );
  for (const breaksSymmetry of [false, true]) {
    const rotations = views.map((view) => rotationsOf(view, (product) => (product !== 0) === breaksSymmetry));
    const mode = await negativeMode(run, hessian, views, rotations);
    if (!mode) continue;
    const sets = point.sets.map((set) => (breaksSymmetry ? { ...set, irreps: set.irreps.map(() => 0) } : set));
    const place = (angle: number): Determinant =>
      rotate(
        { sets, counts: point.counts },
        rotations,
        mode.map((value) => angle * value),
      );
    const lower = await lowestAlong(run, point.energy, place);
    if (lower) return { lower, breaksSymmetry };
  }
  return undefined;
}
