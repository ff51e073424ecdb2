/**
 * A quartic force field in dimensionless normal coordinates, from differences of gradients along each mode and each pair of
 * modes. It has every constant but those of four different modes. A point that mirrors another is not computed.
 */
import { displaced } from "../../chemistry/displacements.ts";
import type { ForceField } from "../../chemistry/force-field.ts";
import { ELECTRON_MASSES_PER_DALTON } from "../../chemistry/masses.ts";
import { WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import type { Task } from "../../compute/task.ts";
import { dot, linearCombination, range, scale, sum } from "../../math/vector.ts";
import type { Evaluation, NormalMode } from "./result.ts";
import type { Surface } from "./surface.ts";

/** In dimensionless coordinates. Shorter steps magnify the solvers' noise, and longer ones mix in the sextic terms. */
const STEP = 0.15;

/** The modes that move, ascending, each with its number of steps. */
type Point = [mode: number, steps: number][];
type Stencil = [steps: number, weight: number][];

/** By the order of the derivative. */
// prettier-ignore
const STENCILS: Record<"alone" | "paired", Record<number, Stencil>> = {
  alone: {
    2: [[-2, -1 / 12], [-1, 4 / 3], [0, -5 / 2], [1, 4 / 3], [2, -1 / 12]],
    3: [[-2, -1 / 2], [-1, 1], [1, -1], [2, 1 / 2]],
  },
  paired: {
    1: [[-1, -1 / 2], [1, 1 / 2]],
    2: [[-1, 1], [0, -2], [1, 1]],
  },
};

/** The character of an irrep under a product of generators, both as bits. */
function character(irrep: number, operation: number): number {
  const shared = irrep & operation;
  return (shared ^ (shared >> 1) ^ (shared >> 2)) & 1 ? -1 : 1;
}

/** Each derivative of the gradient that is taken, as the modes and the order in each. */
function derivativesOf(count: number): [mode: number, order: number][][] {
  return range(0, count).flatMap((first): [number, number][][] => [
    [[first, 2]],
    [[first, 3]],
    ...range(first + 1, count).flatMap((second) =>
      [
        [1, 1],
        [2, 1],
        [1, 2],
      ].map(([a, b]): [number, number][] => [
        [first, a],
        [second, b],
      ]),
    ),
  ]);
}

/** The modes must all be real. */
export async function forceFieldAt(
  rough: Surface,
  centre: Evaluation,
  modes: readonly NormalMode[],
  task: Task,
): Promise<{ forceField: ForceField; converged: boolean }> {
  const { group } = rough.symmetry;
  const irreps = modes.map(({ irrep }) => group.irreps.indexOf(irrep));
  const motions = modes.map(({ displacement, reducedMass, frequency }) =>
    scale(
      Float64Array.from(displacement.flat()),
      Math.sqrt(WAVENUMBER_PER_HARTREE / (frequency * reducedMass * ELECTRON_MASSES_PER_DALTON)),
    ),
  );
  const kept = { surface: rough, states: centre.states, from: centre.continuation };
  const { surface: broken, ...wish } = irreps.some(Boolean) ? await rough.withoutSymmetry(centre) : kept;
  const [surface, known] = [broken.smoothed(), new Map<string, number[]>()];
  let converged = true;

  /** By the dimensionless coordinates, in cm⁻¹. */
  const gradientAt = async (point: Point): Promise<number[]> => {
    const images = group.irreps.map((_, operation) => {
      const image = point.map(([mode, steps]) => [mode, steps * character(irreps[mode], operation)]);
      return { operation, image, key: image.join() };
    });
    const { operation, image, key } = images.find((own) => known.has(own.key)) ?? images[0];
    if (!known.has(key)) {
      const atoms = image.reduce((moved, [mode, steps]) => displaced(moved, motions[mode], steps * STEP), centre.atoms);
      const found = await surface.at(atoms, { ...wish, follows: true });
      converged &&= found.converged;
      known.set(
        key,
        motions.map((motion) => WAVENUMBER_PER_HARTREE * dot(motion, found.gradients[0])),
      );
    }
    return known.get(key)!.map((value, mode) => value * character(irreps[mode], operation));
  };

  const [estimates, derivatives] = [new Map<string, number[]>(), derivativesOf(modes.length)];
  for (const [done, orders] of derivatives.entries()) {
    await task.fraction(done / derivatives.length);
    let stencil: { point: Point; weight: number }[] = [{ point: [], weight: 1 }];
    for (const [mode, order] of orders) {
      stencil = STENCILS[orders.length > 1 ? "paired" : "alone"][order].flatMap(([steps, factor]) =>
        stencil.map(({ point, weight }) => ({
          point: steps === 0 ? point : [...point, [mode, steps]],
          weight: (weight * factor) / STEP ** order,
        })),
      );
    }
    const gradients: number[][] = [];
    for (const { point } of stencil) gradients.push(await gradientAt(point));
    const derivative = linearCombination(
      stencil.map(({ weight }) => weight),
      gradients.map((own) => Float64Array.from(own)),
    );
    derivative.forEach((value, last) => {
      const all = [...orders.flatMap(([mode, order]) => range(0, order).map(() => mode)), last].sort((a, b) => a - b);
      // The longer stencils of a single mode give these more accurately.
      const isGivenAlone =
        orders.length > 1 && all.some((mode) => all.filter((own) => own === mode).length === all.length - 1);
      if (isGivenAlone || all.reduce((total, mode) => total ^ irreps[mode], 0) !== 0) return;
      estimates.set(all.join(), [...(estimates.get(all.join()) ?? []), value]);
    });
  }
  const terms = [...estimates]
    .sort(([a], [b]) => a.split(",").length - b.split(",").length || a.localeCompare(b, "en", { numeric: true }))
    .map(([key, values]) => ({
      modes: key.split(",").map((mode) => Number(mode) + 1),
      value: sum(values) / values.length,
    }));
  const forceField = {
    frequencies: modes.map(({ frequency }) => frequency),
    terms,
    irreps: modes.map(({ irrep }) => irrep),
  };
  return { forceField, converged };
}
