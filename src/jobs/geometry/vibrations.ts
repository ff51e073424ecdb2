/**
 * Harmonic vibrations from differences of gradients. Each displacement belongs to one irrep. Those that break the symmetry
 * are made in one direction only, since the other is its mirror image.
 */
import { byAtom, displaced, internalMotions, partInIrrep } from "../../chemistry/displacements.ts";
import { atomicMass, ELECTRON_MASSES_PER_DALTON } from "../../chemistry/masses.ts";
import type { Symmetry } from "../../chemistry/symmetry/detect.ts";
import { WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import type { Task } from "../../compute/task.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import {
  applied,
  columnOf,
  combine,
  fromBasis,
  type Matrix,
  multiply,
  rowOf,
  scaleColumns,
  stackRows,
  transpose,
  zeros,
} from "../../math/matrix.ts";
import { addScaled, dot, largestMagnitude, norm, range, scale, sum } from "../../math/vector.ts";
import type { Evaluation, NormalMode, Vibrations } from "./result.ts";
import type { Surface, Wish } from "./surface.ts";

/** km/mol for each e² per dalton. */
const INTENSITY_UNIT = 974.8801;
/** In hartree per bohr: a larger gradient is far from a stationary point. */
const STATIONARY = 1e-3;
/** As a share of the stiffest mode. A Hessian less symmetric than this did not come from one smooth surface. */
const MOST_ASYMMETRY = 0.02;

/** The derivatives along one motion. */
interface Slope {
  gradient: Float64Array;
  dipole?: Float64Array;
  /** False if a solver failed, or if the energy did not change as the gradients say. */
  converged: boolean;
}

async function slopeAlong(
  surface: Surface,
  wish: Wish,
  {
    centre,
    symmetry,
    irrep,
    largestJump,
  }: { centre: Evaluation; symmetry: Symmetry; irrep: number; largestJump: number },
  motion: Float64Array,
): Promise<Slope> {
  const step = surface.plan.job.task.step! / norm(motion);
  const after = await surface.at(displaced(centre.atoms, motion, step), wish);
  const before = irrep === 0 ? await surface.at(displaced(centre.atoms, motion, -step), wish) : centre;
  const follows = (end: Evaluation, length: number): boolean => {
    const work = (length * (dot(centre.gradients[0], motion) + dot(end.gradients[0], motion))) / 2;
    const change = end.energies[end.states[0]] - centre.energies[centre.states[0]];
    return end.converged && Math.abs(change - work) < largestJump;
  };
  const slope = (from: number[], to: number[], isPolar: boolean): Float64Array =>
    scale(
      partInIrrep(symmetry, irrep, addScaled(Float64Array.from(to), -1, from), isPolar),
      (irrep === 0 ? 0.5 : 1) / step,
    );
  return {
    gradient: slope(before.gradients[0], after.gradients[0], false),
    dipole: after.dipole && slope(before.dipole!, after.dipole, true),
    converged: follows(after, step) && (irrep !== 0 || follows(before, -step)),
  };
}

/** `hessian` is over the motions, which are orthonormal in mass-weighted coordinates. */
function modesOf(irrep: string, motions: Matrix, hessian: Matrix, slopes: readonly Slope[]): NormalMode[] {
  const { values, vectors } = symmetricEigen(hessian);
  const dipoles = slopes[0].dipole && transpose(stackRows(slopes.map(({ dipole }) => dipole!)));
  return [...values].map((value, k) => {
    const motion = applied(transpose(motions), columnOf(vectors, k));
    const [largest, length] = [largestMagnitude(motion), norm(motion)];
    const sign = Math.sign(motion.find((part) => Math.abs(part) > 0.9 * largest)!);
    const change = dipoles && applied(dipoles, columnOf(vectors, k));
    return {
      frequency: Math.sign(value) * Math.sqrt(Math.abs(value)) * WAVENUMBER_PER_HARTREE,
      irrep,
      reducedMass: 1 / length ** 2 / ELECTRON_MASSES_PER_DALTON,
      ...(change && { intensity: INTENSITY_UNIT * ELECTRON_MASSES_PER_DALTON * dot(change, change) }),
      displacement: byAtom(scale(motion, sign / length)),
    };
  });
}

export async function vibrationsAt(
  surface: Surface,
  centre: Evaluation,
  task: Task,
): Promise<{ vibrations: Vibrations; converged: boolean }> {
  const symmetry = { ...surface.symmetry, atoms: centre.atoms };
  const masses = centre.atoms.map(({ element }) => atomicMass(element)!);
  const byIrrep = symmetry.group.irreps.map((_, irrep) => internalMotions(symmetry, irrep, masses));
  const kept = { surface, states: centre.states, from: centre.continuation };
  const broken = byIrrep.slice(1).flat().length > 0 ? await surface.withoutSymmetry(centre) : kept;
  const [modes, hessian, all] = [[] as NormalMode[], zeros(3 * masses.length), [] as Slope[]];
  // The centre has rougher integrals than its neighbours, whose error grows with the molecule.
  const largestJump = 1e-5 + 10 * masses.length * surface.plan.job.cholesky;
  let [asymmetry, stiffest] = [0, 0];
  const labelled = byIrrep.flatMap((own, irrep) => own.map((motion) => ({ irrep, motion })));
  await surface.forEachDisplacement("frequencies", labelled, async ({ irrep, motion }) => {
    await task.fraction(all.length / labelled.length);
    const { surface: rough, ...wish } = irrep === 0 ? kept : broken;
    all.push(
      await slopeAlong(rough.smoothed(), { ...wish, follows: true }, { centre, symmetry, irrep, largestJump }, motion),
    );
  });
  for (const [irrep, own] of byIrrep.entries()) {
    if (own.length === 0) continue;
    const [motions, slopes] = [stackRows(own), all.filter((_, k) => labelled[k].irrep === irrep)];
    const found = multiply(motions, transpose(stackRows(slopes.map(({ gradient }) => gradient))));
    const block = combine([0.5, found], [0.5, transpose(found)]);
    asymmetry = Math.max(asymmetry, largestMagnitude(combine([1, found], [-1, block]).data));
    stiffest = Math.max(stiffest, largestMagnitude(block.data));
    modes.push(...modesOf(symmetry.group.irreps[irrep], motions, block, slopes));
    const momenta = scaleColumns(
      motions,
      masses.flatMap((mass) => [mass, mass, mass]),
    );
    addScaled(hessian.data, 1, fromBasis(block, transpose(momenta)).data);
  }
  const force = largestMagnitude(centre.gradients[0]);
  if (force > STATIONARY)
    task.note(
      `The gradient reaches ${force.toExponential(1)} hartree/bohr, so these are not the vibrations of a stationary point.`,
    );
  const converged = all.every((slope) => slope.converged) && asymmetry <= MOST_ASYMMETRY * stiffest;
  if (!converged)
    task.note(
      "The state or its orbitals change abruptly when the atoms move, or a solver failed there. Do not rely on the frequencies. Averaging over more states often helps.",
    );
  const real = modes.map(({ frequency }) => frequency).filter((frequency) => frequency > 0);
  return {
    vibrations: {
      modes: modes.sort((left, right) => left.frequency - right.frequency),
      zeroPointEnergy: sum(real) / 2 / WAVENUMBER_PER_HARTREE,
      saddleOrder: modes.length - real.length,
      hessian: range(0, hessian.rows).map((row) => [...rowOf(hessian, row)]),
    },
    converged,
  };
}
