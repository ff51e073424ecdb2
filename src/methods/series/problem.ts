/** The full CI Hamiltonian of one irrep and spin, with a model space marked in it. H0 is no part of it. */
import { activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import { pickOrbitals } from "../../chemistry/orbitals.ts";
import { ResolventError } from "../../compute/errors.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { determinantCounts, spinCounts, stateCounts } from "../../manybody/determinants/counting.ts";
import { denseHamiltonian, hamiltonianDiagonal } from "../../manybody/determinants/matrix-elements.ts";
import { type StringHamiltonian, stringHamiltonian } from "../../manybody/determinants/same-spin.ts";
import { SigmaPlan } from "../../manybody/determinants/sigma.ts";
import { determinantOccupation, type DeterminantSpace, determinantSpace } from "../../manybody/determinants/space.ts";
import { SpinFunctions } from "../../manybody/determinants/spin-functions.ts";
import { buildStrings, occupiedIn, type StringSet } from "../../manybody/determinants/strings.ts";
import {
  combine,
  identity,
  type Matrix,
  multiply,
  pickColumns,
  rowOf,
  stackRows,
  transpose,
} from "../../math/matrix.ts";
import { addScaled, range, sum } from "../../math/vector.ts";
import type { Calculation } from "../method.ts";
import { seriesCost } from "./cost.ts";
import { readModelSpace } from "./model-space.ts";
import type { ProblemOptions, SeriesOptions } from "./options.ts";
import { type SeriesOrbitals, seriesOrbitals, withImprovedValence } from "./orbitals.ts";

const MOST_DENSE_DETERMINANTS = 1000;
/** The irreps of C2v are coupled as a1, b2, b1, a2; those of other groups in their own order. */
const C2V_COUPLING_RANKS = [0, 2, 1, 3];

/** All that the recursion needs. */
export interface ModelProblem {
  size: number;
  /** The functions of the model space. */
  model: number[];
  /** The total Hamiltonian on each row. */
  apply(vectors: Matrix): Promise<Matrix>;
}

type FunctionBasis = Pick<SpinFunctions, keyof SpinFunctions>;

export interface SeriesProblem extends ModelProblem {
  matrix?: Matrix;
  diagonal: Float64Array;
  barycentric: Float64Array;
  orbitals: SeriesOrbitals;
  valence: number[];
  /** The electrons of a function in each orbital, frozen ones included. */
  occupation(index: number): number[];
  /** For each function, the energies of its electrons' orbitals plus the nuclear repulsion. */
  sumOverOrbitals(energies: ArrayLike<number>): Float64Array;
  /** `correlated` lists the orbitals of the strings, in the order in which their spins are coupled. */
  expansion: { space: DeterminantSpace; hamiltonian: StringHamiltonian; basis: FunctionBasis; correlated: number[] };
}

/** It owns no memory in the engine's heap, and outlives its calculation. */
export type DenseProblem = SeriesProblem & { matrix: Matrix };

function determinantBasis(space: DeterminantSpace): FunctionBasis {
  const same = (vector: Float64Array): Float64Array => vector.slice();
  return {
    size: space.size,
    occupation: (index) => determinantOccupation(space, index),
    toDeterminants: same,
    fromDeterminants: same,
    average: same,
    hamiltonianDiagonal: (_, diagonal) => diagonal,
  };
}

function orbitalSums({ alpha, beta, blocks, size }: DeterminantSpace, energies: number[]): Float64Array {
  const ofStrings = (strings: StringSet, irrep: number, count: number): number[] =>
    range(0, count).map((k) => sum(Array.from(occupiedIn(strings, strings.starts[irrep] + k), (p) => energies[p])));
  const sums = new Float64Array(size);
  for (const { alphaIrrep, betaIrrep, start, rows, columns } of blocks) {
    const betas = ofStrings(beta, betaIrrep, columns);
    ofStrings(alpha, alphaIrrep, rows).forEach((own, row) =>
      betas.forEach((other, column) => (sums[start + row * columns + column] = own + other)),
    );
  }
  return sums;
}

function storedHamiltonian({ space, hamiltonian, basis }: SeriesProblem["expansion"]): Matrix {
  const project = (matrix: Matrix): Matrix =>
    stackRows(range(0, matrix.rows).map((row) => basis.fromDeterminants(rowOf(matrix, row))));
  const projected = project(transpose(project(denseHamiltonian(space, hamiltonian, range(0, space.size)))));
  return combine([1, projected], [hamiltonian.integrals.constant, identity(basis.size)]);
}

function sigmaProduct(owner: Scope, task: Task, expansion: SeriesProblem["expansion"]): ModelProblem["apply"] {
  const { space, hamiltonian, basis } = expansion;
  const sigma = new SigmaPlan(owner, space, task).operator(owner, hamiltonian, basis instanceof SpinFunctions);
  return async (vectors) => {
    const [images, image] = [[] as Float64Array[], new Float64Array(space.size)];
    for (const vector of range(0, vectors.rows).map((row) => rowOf(vectors, row))) {
      await sigma.apply(basis.toDeterminants(vector), image);
      images.push(addScaled(basis.fromDeterminants(image), hamiltonian.integrals.constant, vector));
    }
    return stackRows(images);
  };
}

/** Sigma's tables belong to `owner`. `vectorsKept` says what the caller will store for a model space of some size. */
export async function prepareProblem(
  owner: Scope,
  calculation: Calculation,
  options: ProblemOptions & Pick<SeriesOptions, "algorithm">,
  vectorsKept: (modelSize: number) => number = (): number => 0,
): Promise<SeriesProblem> {
  const { system, settings, task } = calculation;
  const { frozenCore } = settings;
  const molecular = await calculation.hamiltonian();
  const canonical = await seriesOrbitals(calculation, options);
  const { irrep, valence, includes } = readModelSpace(calculation, canonical, options);
  const orbitals = options.ivo === "orbitals" ? withImprovedValence(canonical, valence) : canonical;
  const { set, reference } = orbitals;
  const rank = (p: number): number =>
    reference.group.name === "C2v" ? C2V_COUPLING_RANKS[set.irreps[p]] : set.irreps[p];
  const correlated = range(frozenCore, set.irreps.length).sort((p, q) => rank(p) - rank(q));
  const active = pickOrbitals(set, correlated);
  const counts = spinCounts(system.electrons - 2 * frozenCore, system.multiplicity);
  const overDeterminants = options.partitioning === "en" && options.epsteinNesbet === "determinant";
  const determinants = determinantCounts(active.irreps, ...counts)[irrep];
  const size = overDeterminants ? determinants : stateCounts(active.irreps, ...counts)[irrep];
  const isDense =
    options.algorithm === "auto" ? determinants <= MOST_DENSE_DETERMINANTS : options.algorithm === "dense";
  const requireMemory = (products: number): void => {
    const sizes = { ...system, functions: set.irreps.length, irreps: reference.group.irreps.length };
    const numbers = products * size + (isDense ? 4 * determinants ** 2 : 0);
    calculation.requireMemory(seriesCost(sizes, settings, { determinants, numbers, products }));
  };
  requireMemory(vectorsKept(1));

  const alpha = buildStrings(active.irreps, counts[0]);
  const space = determinantSpace(
    alpha,
    counts[0] === counts[1] ? alpha : buildStrings(active.irreps, counts[1]),
    irrep,
  );
  const basis = overDeterminants ? determinantBasis(space) : new SpinFunctions(space);
  await task.checkpoint();
  const occupation = (index: number): number[] => {
    const electrons = set.irreps.map(() => 2);
    basis.occupation(index).forEach((held, place) => (electrons[correlated[place]] = held));
    return electrons;
  };
  const model: number[] = [];
  for (let index = 0; index < size; index++) {
    if (includes(occupation(index))) model.push(index);
    if (index % 20000 === 0) await task.checkpoint();
  }
  if (model.length < settings.states.count) {
    throw new ResolventError(
      `The model space has ${model.length} ${reference.group.irreps[irrep]} function${model.length === 1 ? "" : "s"}, ` +
        `but states.count is ${settings.states.count}. Enlarge it with "modelSpace" or "valence".`,
    );
  }
  const mixesSpins = (index: number): boolean =>
    occupation(index).filter((held) => held === 1).length >= system.multiplicity;
  if (overDeterminants && model.some(mixesSpins)) {
    throw new ResolventError(
      'The determinant form of Epstein-Nesbet would mix the spins of this model space. Use "barycentric" or "csf".',
    );
  }
  requireMemory(vectorsKept(model.length));

  const core = pickColumns(set.coefficients, range(0, frozenCore));
  const { hamiltonian: integrals } = await activeIntegrals(owner, molecular, core, active);
  const hamiltonian = stringHamiltonian(space.alpha, space.beta, integrals);
  const expansion = { space, hamiltonian, basis, correlated };
  const amongDeterminants = hamiltonianDiagonal(space, hamiltonian).map((value) => value + integrals.constant);
  const matrix = isDense ? storedHamiltonian(expansion) : undefined;
  const nuclear = molecular.constant;
  return {
    size,
    model,
    matrix,
    apply: matrix ? denseProduct(matrix) : sigmaProduct(owner, task, expansion),
    diagonal: basis.hamiltonianDiagonal(integrals, amongDeterminants),
    barycentric: basis.average(amongDeterminants),
    orbitals,
    valence,
    occupation,
    sumOverOrbitals: (energies): Float64Array => {
      const constant = nuclear + 2 * sum(range(0, frozenCore).map((p) => energies[p]));
      return basis
        .average(
          orbitalSums(
            space,
            correlated.map((p) => energies[p]),
          ),
        )
        .map((value) => value + constant);
    },
    expansion,
  };
}

export function denseProduct(matrix: Matrix): ModelProblem["apply"] {
  return (vectors) => Promise.resolve(multiply(vectors, matrix));
}

/** A problem to keep while only H0 changes. */
export async function prepareDenseProblem(
  calculation: Calculation,
  options: ProblemOptions = {},
): Promise<DenseProblem> {
  using scope = new Scope();
  return (await prepareProblem(scope, calculation, { ...options, algorithm: "dense" })) as DenseProblem;
}

export function unitVector(size: number, index: number): Float64Array {
  return new Float64Array(size).fill(1, index, index + 1);
}

/** The rows of H that belong to some functions. */
export function hamiltonianRows({ size, apply }: ModelProblem, functions: number[]): Promise<Matrix> {
  return apply(stackRows(functions.map((index) => unitVector(size, index))));
}
