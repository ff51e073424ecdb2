import { exchangeMatrices } from "../../chemistry/fock.ts";
import { pipekMezey } from "../../chemistry/localisation.ts";
import { nudged } from "../../chemistry/nudge.ts";
import { ResolventError } from "../../compute/errors.ts";
import { geminalSolver } from "../../manybody/geminals.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import {
  at,
  diagonalMatrix,
  diagonalOf,
  fromBasis,
  inBasis,
  joinColumns,
  type Matrix,
  multiply,
  pickColumns,
} from "../../math/matrix.ts";
import { ascendingOrder, range, sum } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { type ActiveSpaceOptions, solveActiveSpace } from "../casscf/run.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, MethodOutput, OrbitalSetOutput } from "../method.ts";

/** Pairs further than this below the highest, in hartree, are core, and become geminals last. */
const VALENCE_WIDTH = 1.8;

function sizesOf({ electrons, active }: ActiveSpace, given?: number[]): number[] {
  const pairs = electrons / 2;
  const sizes = given ?? range(0, pairs).map((g) => Math.floor(active / pairs) + (g < active % pairs ? 1 : 0));
  if (sizes.length !== pairs || sum(sizes) !== active) {
    throw new ResolventError(
      `${electrons} active electrons in ${active} orbitals need ${pairs} geminals whose sizes add up to ${active}; method.geminals is [${sizes.join(", ")}].`,
    );
  }
  if (sizes.includes(1))
    throw new ResolventError(
      `Each geminal needs two orbitals or more, so ${electrons} active electrons need ${electrons}; ${active} were given.`,
    );
  return sizes;
}

/**
 * Bonds and antibonds: localised occupied orbitals, each with the empty ones that exchange with it most (Sano, J. Mol.
 * Struct. Theochem 528, 177, 2000). Given counts alone, the pairs that promise the most correlation become the geminals.
 */
async function pairOrbitals(
  calculation: Calculation,
  space: ActiveSpace,
  start: OrbitalSetOutput,
  sizes: number[],
): Promise<ActiveSpace> {
  const { system, settings, task } = calculation;
  const { indices, avas, occupations } = settings.active ?? {};
  const { coefficients } = space.orbitals;
  const occupied = system.electrons / 2;
  const [first, end] =
    (indices ?? avas ?? occupations)
      ? [space.inactive, space.inactive + space.active]
      : [settings.frozenCore, coefficients.columns];
  let filled = pickColumns(coefficients, range(first, occupied));
  let empty = pickColumns(coefficients, range(occupied, end));
  if (system.atoms.length > 0)
    filled = multiply(
      filled,
      await pipekMezey(system.basis, system.space.overlap, filled, [[0, filled.columns]], task),
    );
  const candidates = range(0, filled.columns).map((orbital) => pickColumns(filled, [orbital]));
  using scope = task.scope();
  const exchanges = await exchangeMatrices(scope, (await calculation.hamiltonian()).twoElectron, candidates);
  const fock = fromBasis(diagonalMatrix(start.energies), multiply(system.space.overlap, start.coefficients));
  const partnersOf = (orbital: number): Matrix => {
    const { vectors } = symmetricEigen(inBasis(exchanges[orbital], empty));
    return multiply(empty, pickColumns(vectors, range(0, vectors.columns).reverse()));
  };
  const levels = diagonalOf(inBasis(fock, filled));
  const pairEnergies = candidates.map((candidate, orbital) => {
    const partner = pickColumns(partnersOf(orbital), [0]);
    const gap = at(inBasis(fock, partner), 0, 0) - levels[orbital];
    const isCore = levels[orbital] < Math.max(...levels) - VALENCE_WIDTH;
    return (isCore ? 1 : 0) - at(inBasis(exchanges[orbital], partner), 0, 0) ** 2 / Math.max(gap, 0.1);
  });
  const ranking = ascendingOrder(pairEnergies, 1e-7);
  const geminals = sizes.flatMap((size, g) => {
    const partners = partnersOf(ranking[g]);
    empty = pickColumns(partners, range(size - 1, partners.columns));
    return [candidates[ranking[g]], pickColumns(partners, range(0, size - 1))];
  });
  const inactive = [pickColumns(coefficients, range(0, first)), pickColumns(filled, ranking.slice(sizes.length))];
  const whole = joinColumns([
    ...inactive,
    nudged(joinColumns(geminals)),
    empty,
    pickColumns(coefficients, range(end, coefficients.columns)),
  ]);
  return { ...space, orbitals: { ...space.orbitals, coefficients: whole } };
}

export async function runApsg(
  calculation: Calculation,
  { geminals, ...options }: ActiveSpaceOptions & { geminals?: number[] },
): Promise<MethodOutput> {
  if (calculation.system.multiplicity !== 1)
    throw new ResolventError("APSG pairs every electron, so it needs a singlet. Use casscf.");
  const selection = await selectActiveSpace(calculation);
  const chosen = selection.space as ActiveSpace;
  const sizes = sizesOf(chosen, geminals);
  const space = selection.shown ? await pairOrbitals(calculation, chosen, selection.shown, sizes) : chosen;
  const output = await solveActiveSpace(
    calculation,
    { ...selection, space },
    { name: "APSG", solver: geminalSolver(sizes) },
    options,
  );
  return {
    ...output,
    active: output.active && { ...output.active, determinants: sizes.reduce((product, size) => product * size) },
  };
}
