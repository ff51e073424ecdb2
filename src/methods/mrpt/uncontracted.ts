/** Fink's perturbation theory to third order without any contraction, in the space of all determinants. */
import { activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { subsetRank } from "../../manybody/determinants/ladders.ts";
import { hamiltonianDiagonal } from "../../manybody/determinants/matrix-elements.ts";
import type { DeterminantState } from "../../manybody/determinants/response.ts";
import { stringHamiltonian } from "../../manybody/determinants/same-spin.ts";
import { SigmaPlan } from "../../manybody/determinants/sigma.ts";
import { type DeterminantSpace, determinantSpace, stringsOf } from "../../manybody/determinants/space.ts";
import { buildStrings, occupiedIn, type StringSet } from "../../manybody/determinants/strings.ts";
import { gmres } from "../../math/krylov.ts";
import { joinColumns } from "../../math/matrix.ts";
import { addScaled, dot, range } from "../../math/vector.ts";
import { residualFor } from "./amplitudes.ts";
import { CLASSES } from "./classes.ts";
import type { Correction } from "./correction.ts";
import type { CanonicalOrbitals, Reference } from "./reference.ts";

const LEAST_GAP = 0.05;

function embedded({ space: small, vector }: DeterminantState, space: DeterminantSpace, closed: number): Float64Array {
  const [alphas, betas] = (["alpha", "beta"] as const).map((spin) => {
    const places = new Map(
      range(0, space[spin].count).map((string) => [subsetRank(occupiedIn(space[spin], string)), string]),
    );
    const filled = (string: number): number[] => [
      ...range(0, closed),
      ...occupiedIn(small[spin], string).map((t) => t + closed),
    ];
    return range(0, small[spin].count).map((string) => places.get(subsetRank(filled(string))) as number);
  });
  const whole = new Float64Array(space.size);
  vector.forEach((value, determinant) => {
    const [alpha, beta] = stringsOf(small, determinant);
    whole[space.rowOrigins[alphas[alpha]] + betas[beta]] = value;
  });
  return whole;
}

/** The determinants with so many holes among the closed orbitals and so many electrons beyond the active ones. */
function membersOf(
  space: DeterminantSpace,
  closed: number,
  end: number,
): (holes: number, particles: number) => number[] {
  const codeOf = (holes: number, particles: number): number => 256 * holes + particles;
  const codes = (strings: StringSet): number[] =>
    range(0, strings.count).map((string) => {
      const occupied = occupiedIn(strings, string);
      return codeOf(closed - occupied.filter((p) => p < closed).length, occupied.filter((p) => p >= end).length);
    });
  const [alphas, betas] = [space.alpha, space.beta].map(codes);
  return (holes, particles) =>
    space.blocks.flatMap(({ alphaIrrep, betaIrrep, start, rows, columns }) =>
      range(0, rows).flatMap((row) => {
        const rest = codeOf(holes, particles) - alphas[space.alpha.starts[alphaIrrep] + row];
        return range(0, rest < 0 ? 0 : columns).flatMap((column) =>
          betas[space.beta.starts[betaIrrep] + column] === rest ? [start + row * columns + column] : [],
        );
      }),
    );
}

export async function uncontractedMrlcc(
  reference: Reference,
  { blocks }: CanonicalOrbitals,
  root: DeterminantState,
  { tolerance, maxIterations, order }: { tolerance: number; maxIterations: number; order: number },
  task: Task,
): Promise<Correction> {
  using scope = task.scope();
  const [closed, sets] = [blocks.c.irreps.length, [blocks.c, blocks.a, blocks.v]];
  const orbitals = {
    coefficients: joinColumns(sets.map((set) => set.coefficients)),
    irreps: sets.flatMap((set) => set.irreps),
  };
  const { hamiltonian: integrals } = await activeIntegrals(
    scope,
    reference.hamiltonian,
    blocks.frozen.coefficients,
    orbitals,
  );
  const [alpha, beta] = [root.space.alpha, root.space.beta].map(({ electrons }) =>
    buildStrings(orbitals.irreps, closed + electrons),
  );
  const [space, hamiltonian] = [
    determinantSpace(alpha, beta, root.space.irrep),
    stringHamiltonian(alpha, beta, integrals),
  ];
  const sigma = new SigmaPlan(scope, space, task).operator(scope, hamiltonian, false);
  const [diagonal, energy] = [hamiltonianDiagonal(space, hamiltonian), root.energy - integrals.constant];
  const [source, firstOrder, given, image] = range(0, 4).map(() => new Float64Array(space.size));
  await sigma.apply(embedded(root, space, closed), source);

  const members = membersOf(space, closed, closed + reference.active);
  const correction: Correction = { classes: {}, norm: 0, perturbers: [], converged: true };
  let withinClasses = 0;
  for (const [done, { name, holes, particles }] of CLASSES.entries()) {
    await task.fraction(done / CLASSES.length);
    const own = members(holes, particles);
    if (own.length === 0) continue;
    given.fill(0);
    const apply = async (vector: Float64Array, result: Float64Array): Promise<void> => {
      own.forEach((determinant, k) => (given[determinant] = vector[k]));
      await sigma.apply(given, image);
      own.forEach((determinant, k) => (result[k] = image[determinant] - energy * vector[k]));
    };
    const right = Float64Array.from(own, (determinant) => -source[determinant]);
    const precondition = (residual: Float64Array): Float64Array =>
      residual.map((value, k) => value / Math.max(LEAST_GAP, diagonal[own[k]] - energy));
    // Unlike the second-order energy, the third is not stationary.
    const accuracy = { tolerance: residualFor(tolerance, order === 2) / CLASSES.length, mostIterations: maxIterations };
    const { solution, converged } = await gmres({ right, apply, precondition }, accuracy);
    const product = new Float64Array(own.length);
    await apply(solution, product);
    own.forEach((determinant, k) => (firstOrder[determinant] = solution[k]));
    withinClasses += dot(solution, product);
    correction.classes[name] = dot(solution, product) - 2 * dot(solution, right);
    correction.converged &&= converged;
  }
  correction.norm = dot(firstOrder, firstOrder);
  if (order === 2) return correction;
  await sigma.apply(firstOrder, image);
  return { ...correction, thirdOrder: dot(firstOrder, addScaled(image, -energy, firstOrder)) - withinClasses };
}
