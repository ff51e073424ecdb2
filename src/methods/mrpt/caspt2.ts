/**
 * CASPT2 with the whole Fock operator or its diagonal blocks, level shifts, and several states, after Park, Al-Saadon,
 * Strand and Shiozaki, J. Chem. Theory Comput. 15, 4088 (2019).
 */
import { diagonaliseWithin } from "../../chemistry/orbitals.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { PerturbationReference } from "../../manybody/perturbation.ts";
import {
  at,
  combine,
  diagonalMatrix,
  diagonalOf,
  identity,
  inBasis,
  type Matrix,
  tabulate,
  transpose,
} from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { type AmplitudeEquation, residualFor, solveAmplitudes } from "./amplitudes.ts";
import { CLASSES } from "./classes.ts";
import { Contraction } from "./contraction.ts";
import { type Correction, correctionIn, diagonalEquation } from "./correction.ts";
import { averageDensity, ReferenceDensities } from "./densities.ts";
import { FirstOrderSpace } from "./first-order-space.ts";
import { OrbitalIntegrals } from "./integrals.ts";
import type { Caspt2Options } from "./options.ts";
import { canonicalOrbitals, type Reference } from "./reference.ts";

/** The states that are perturbed, as combinations of the solver's. */
export interface ModelStates {
  mixing: Matrix;
  irreps: number[];
  /** H among them. */
  hamiltonian: Matrix;
}

export interface Caspt2Solution extends ModelStates {
  corrections: Correction[];
  /** Symmetric, and diagonal unless the theory is multistate. */
  effective: Matrix;
}

/** Real and imaginary shifts as one resolvent. With an imaginary one it is finite, and zero at the pole. */
export function shiftedResolvent({
  realShift,
  imaginaryShift,
}: Pick<Caspt2Options, "realShift" | "imaginaryShift">): (denominator: number) => number {
  return (denominator) => (denominator + realShift) / ((denominator + realShift) ** 2 + imaginaryShift ** 2);
}

/** One zeroth-order Hamiltonian, with the model states that go with it. Its tensors live as long as it does. */
export class FockOperator implements Disposable {
  private constructor(
    private readonly scope: Scope,
    private readonly integrals: OrbitalIntegrals,
    private readonly densities: ReferenceDensities,
    readonly model: ModelStates,
    /** The active part of each model state's zeroth-order energy. */
    private readonly zerothEnergies: Float64Array,
    private readonly occupations: Float64Array,
    private readonly options: Caspt2Options,
    private readonly task: Task,
  ) {}

  static async of(
    reference: Reference,
    source: PerturbationReference,
    weights: readonly number[],
    options: Caspt2Options,
    task: Task,
  ): Promise<FockOperator> {
    const density = averageDensity(source, weights);
    const orbitals = await canonicalOrbitals(reference, density, task, options.ipea !== 0);
    const { states } = reference.states;
    const active = inBasis(orbitals.fock, splitOrbitals(reference)[1].coefficients);
    const fock = tabulate(states.length, states.length, (bra, ket) => dot(active.data, source.one(bra, ket).data));
    const plain = { coefficients: identity(states.length), irreps: states.map(({ irrep }) => irrep) };
    const { orbitals: turned, values } = diagonaliseWithin(plain, fock, options.multistate === "xms" ? undefined : []);
    const { coefficients: mixing, irreps } = turned;
    const hamiltonian = inBasis(diagonalMatrix(states.map(({ energy }) => energy)), mixing);
    const occupations = diagonalOf(orbitals.activeRotation ? inBasis(density, orbitals.activeRotation) : density);
    const scope = task.scope();
    const densities = new ReferenceDensities(reference, source, orbitals, mixing, irreps);
    return new FockOperator(
      scope,
      new OrbitalIntegrals(scope, reference, orbitals),
      densities,
      { mixing, irreps, hamiltonian },
      values,
      occupations,
      options,
      task,
    );
  }

  /** Calls `use` with the space that the excitations of some states span. */
  async inSpace<Value>(states: readonly number[], use: (space: FirstOrderSpace) => Promise<Value>): Promise<Value> {
    using scope = this.scope.child();
    const { threshold, ipea: shift } = this.options;
    const contraction = new Contraction(scope, this.integrals, this.densities, states, this.task);
    const ipea = shift === 0 ? undefined : { shift, occupations: this.occupations };
    return await use(await FirstOrderSpace.of(contraction, CLASSES, { hamiltonian: "activeFock", threshold, ipea }));
  }

  async equation(space: FirstOrderSpace, state: number): Promise<AmplitudeEquation> {
    const own = { state, irrep: this.model.irreps[state], zerothEnergy: this.zerothEnergies[state] };
    const diagonal = await diagonalEquation(space, own, shiftedResolvent(this.options));
    return this.options.diagonal
      ? diagonal
      : { ...diagonal, couple: (amplitudes, precision) => space.apply("fockCoupling", amplitudes, precision) };
  }

  [Symbol.dispose](): void {
    this.scope[Symbol.dispose]();
  }
}

/** One state's correction, and its row of the second-order effective Hamiltonian (equation 24). */
async function correctState(
  operator: FockOperator,
  space: FirstOrderSpace,
  state: number,
  options: Caspt2Options,
  task: Task,
): Promise<[Correction, number[]]> {
  const { irreps, hamiltonian } = operator.model;
  const { realShift, imaginaryShift, multistate, maxIterations } = options;
  const isShifted = realShift !== 0 || imaginaryShift !== 0;
  // Only the unshifted energy of a lone state is stationary.
  const tolerance = residualFor(options.tolerance, !isShifted && multistate === "none");
  const equation = await operator.equation(space, state);
  const solved = await solveAmplitudes(
    equation,
    { tolerance, maxIterations, referenceEnergy: at(hamiltonian, state, state) },
    task,
  );
  const correction = correctionIn(space, equation, solved);
  const row = irreps.map(() => 0);
  row[state] = sum(Object.values(correction.classes));
  for (const [other, irrep] of irreps.entries()) {
    if (multistate !== "none" && other !== state && irrep === irreps[state])
      row[other] = dot(solved.amplitudes, await space.source(other));
  }
  return [
    isShifted ? { ...correction, shiftCorrection: row[state] - dot(solved.amplitudes, equation.source) } : correction,
    row,
  ];
}

/** `weights` make one Fock matrix for all states. Without them each state has its own. */
export async function solveCaspt2(
  reference: Reference,
  source: PerturbationReference,
  weights: readonly number[] | undefined,
  options: Caspt2Options,
  task: Task,
): Promise<Caspt2Solution> {
  const all = range(0, reference.states.states.length);
  const found: [Correction, number[]][] = [];
  let model: ModelStates | undefined;
  for (const served of weights ? [all] : all.map((state) => [state])) {
    using operator = await FockOperator.of(
      reference,
      source,
      weights ?? all.map((state) => Number(state === served[0])),
      options,
      task,
    );
    model = operator.model;
    const groups = options.contraction === "ms-mr" ? [[all, served]] : served.map((state) => [[state], [state]]);
    for (const [excited, corrected] of groups) {
      await operator.inSpace(excited, async (space) => {
        for (const state of corrected) found[state] = await correctState(operator, space, state, options, task);
      });
    }
  }
  const { hamiltonian, ...rest } = model as ModelStates;
  const second = tabulate(all.length, all.length, (row, column) => found[row][1][column]);
  const effective = combine([1, hamiltonian], [0.5, second], [0.5, transpose(second)]);
  return { ...rest, hamiltonian, corrections: found.map(([correction]) => correction), effective };
}
