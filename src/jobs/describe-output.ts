/** From what a method returns to what a result holds: labels, properties and plain arrays. */
import { positionMatrices } from "../chemistry/integrals/one-electron.ts";
import { formula, nuclearCharge } from "../chemistry/molecule.ts";
import { withFixedPhases } from "../chemistry/orbitals.ts";
import { Populations } from "../chemistry/populations.ts";
import type { PointGroup } from "../chemistry/symmetry/point-group.ts";
import { symmetricEigen } from "../math/eigen.ts";
import { columnOf, inBasis, type Matrix, multiply } from "../math/matrix.ts";
import { dot, range, sum } from "../math/vector.ts";
import { findingsOf } from "../methods/findings.ts";
import type { MethodOutput, OrbitalSetOutput, StateOutput, System } from "../methods/method.ts";
import type { Density, OrbitalSetResult, PointResult, StateResult } from "./result.ts";

const LEAST_DENSITY_WEIGHT = 1e-7;

function plainDensity({ weights, functions }: { weights: number[]; functions: Matrix }): Density {
  return { weights, functions: weights.map((_, part) => Array.from(columnOf(functions, part))) };
}

export class Describer {
  private readonly populations?: Populations;
  private positions?: Matrix[];

  constructor(private readonly system: System) {
    const { atoms, basis, space } = system;
    if (atoms.length > 0) this.populations = new Populations(basis, atoms.length, space.overlap);
  }

  describeSystem(group: PointGroup): PointResult["system"] {
    const { atoms, basis, electrons, multiplicity } = this.system;
    return { formula: formula(atoms), electrons, multiplicity, pointGroup: group.name, atoms, basis };
  }

  describeOrbitals(
    { title, coefficients, irreps, energies, occupations, roles, spinors }: OrbitalSetOutput,
    group: PointGroup,
  ): OrbitalSetResult {
    const phased = withFixedPhases(coefficients);
    const characters = this.populations?.characters(coefficients, spinors);
    const orbitals = irreps.map((irrep, index) => ({
      irrep: spinors?.[index].label ?? group.irreps[irrep],
      energy: energies[index],
      occupation: occupations[index],
      role: roles[index],
      character: characters?.[index] ?? [],
      coefficients: Array.from(columnOf(phased, index)),
      ...(spinors && { density: plainDensity(spinors[index]) }),
    }));
    return { title, orbitals };
  }

  /** `target` counts from 1. */
  describe(output: MethodOutput, target: number): PointResult {
    const { converged, group, referenceEnergy, terms, active } = output;
    const states = output.states.map((state): StateResult => {
      const { energy, irrep, spinSquared, configurations } = state;
      const properties = this.populations && this.properties(state, energy - output.states[0].energy, this.populations);
      return {
        energy,
        irrep: group.irreps[irrep],
        spinSquared,
        ...properties,
        ...(configurations && { configurations }),
      };
    });
    return {
      converged,
      energy: states[target - 1].energy,
      // For an empty window, the one state is the ground state, which is no level of it.
      energies: (output.spectrum?.levels ?? states).map(({ energy }) => energy),
      ...(referenceEnergy !== undefined && { referenceEnergy }),
      ...(terms && { terms: { ...terms } }),
      ...findingsOf(output),
      states,
      ...(active && { active: { ...active, orbitalSet: active.orbitalSet + 1 } }),
      system: this.describeSystem(group),
      orbitalSets: output.orbitals.map((set) => this.describeOrbitals(set, group)),
    };
  }

  dipoleOf(density: Matrix): number[] {
    const { atoms } = this.system;
    return this.moment(density).map(
      (value, x) => value + sum(atoms.map((atom) => nuclearCharge(atom) * atom.position[x])),
    );
  }

  private moment(density: Matrix): number[] {
    return (this.positions ??= positionMatrices(this.system.basis)).map(({ data }) => -dot(density.data, data));
  }

  private properties(
    { density, spinDensity, transitionDensity }: StateOutput,
    excitation: number,
    populations: Populations,
  ): Partial<StateResult> {
    const { atoms } = this.system;
    const charges = (electrons: number[]): number[] =>
      atoms.map((atom, index) => nuclearCharge(atom) - electrons[index]);
    const transitionDipole = transitionDensity && this.moment(transitionDensity);
    const spin = spinDensity && this.factorise(spinDensity);
    return {
      dipole: this.dipoleOf(density),
      charges: { mulliken: charges(populations.mulliken(density)), lowdin: charges(populations.lowdin(density)) },
      ...(transitionDipole && {
        transitionDipole,
        oscillatorStrength: (2 / 3) * excitation * dot(transitionDipole, transitionDipole),
      }),
      densities: {
        total: this.factorise(density),
        ...(spin?.weights.length && { spin }),
        ...(transitionDensity && { transition: this.factorise(transitionDensity) }),
      },
    };
  }

  /** A density's natural orbitals, less those that it does not occupy. */
  private factorise(density: Matrix): Density {
    const { overlap, orthonormal } = this.system.space;
    const { values, vectors } = symmetricEigen(inBasis(density, multiply(overlap, orthonormal.coefficients)));
    const functions = multiply(orthonormal.coefficients, vectors);
    const kept = range(0, values.length)
      .filter((index) => Math.abs(values[index]) > LEAST_DENSITY_WEIGHT)
      .reverse();
    return {
      weights: kept.map((index) => values[index]),
      functions: kept.map((index) => Array.from(columnOf(functions, index))),
    };
  }
}
