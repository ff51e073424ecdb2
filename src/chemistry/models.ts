/** Model Hamiltonians, written as the integrals of real orbitals so that every method can take them. */
import { pairCount, pairIndex } from "../math/combinatorics.ts";
import { symmetricEigen } from "../math/eigen.ts";
import {
  at,
  combine,
  diagonalMatrix,
  identity,
  inBasis,
  type Matrix,
  tabulate,
  transposeTimes,
  zeros,
} from "../math/matrix.ts";
import { range, sum } from "../math/vector.ts";
import type { ActiveHamiltonian } from "./active-hamiltonian.ts";

/** H = Σ ε_i n_i - G Σ η_i η_j b†_i b_j, where b†_i creates a pair and n_i counts it. The sum includes i = j. */
export interface PairingModel {
  energies: readonly number[];
  amplitudes: readonly number[];
  coupling: number;
}

/** The reduced BCS model's levels, ε_i = i / L. */
export function evenLevels(levels: number): number[] {
  return range(1, levels + 1).map((level) => level / levels);
}

/** The coupling at which the BCS gap opens, with the chemical potential between the last full and first empty level. */
export function criticalCoupling(energies: readonly number[], pairs: number): number {
  const sorted = energies.toSorted((left, right) => left - right);
  const potential = (sorted[pairs - 1] + sorted[pairs]) / 2;
  return 1 / sum(energies.map((energy) => 1 / Math.abs(energy - potential)));
}

/** η = sin(k / 2) at the positive momenta of an antiperiodic chain. The Richardson-Gaudin-Kitaev model has ε = η². */
export function kitaevAmplitudes(levels: number): number[] {
  return range(0, levels).map((m) => Math.sin(((2 * m + 1) * Math.PI) / (4 * levels)));
}

/** The coupling at which that model's ground state is a pair condensate of zero energy. */
export function mooreReadCoupling(levels: number, pairs: number): number {
  return 1 / (levels - pairs + 1);
}

/**
 * Real integrals cannot move a pair without also exchanging spins. With (ii|jj) half of (ij|ij), and the terms for single
 * levels below, what they add to the model is G (Σ η_i S_i)², plus `penalty` for each unpaired electron.
 */
function pairingIntegrals({ energies, amplitudes, coupling }: PairingModel, penalty: number): ActiveHamiltonian {
  const n = energies.length;
  const unpaired = amplitudes.map((eta) => 0.75 * coupling * eta ** 2 + penalty);
  const two = zeros(pairCount(n));
  const set = (row: number, column: number, value: number): void => void (two.data[row * two.columns + column] = value);
  for (const i of range(0, n)) {
    for (const j of range(0, n)) {
      const hop = -coupling * amplitudes[i] * amplitudes[j];
      set(pairIndex(i, i), pairIndex(j, j), hop / 2);
      set(pairIndex(i, j), pairIndex(i, j), i === j ? hop - 2 * unpaired[i] : hop);
    }
  }
  const one = diagonalMatrix(energies.map((energy, i) => energy / 2 + unpaired[i]));
  return { irreps: energies.map(() => 0), constant: 0, one, two };
}

/** With all η = 1 the extra term is G S (S + 1), a constant. So every state of the given spin is exact, paired or not. */
export function bcsHamiltonian(energies: readonly number[], coupling: number, spin: number): ActiveHamiltonian {
  const integrals = pairingIntegrals({ energies, amplitudes: energies.map(() => 1), coupling }, 0);
  return { ...integrals, constant: -coupling * spin * (spin + 1) };
}

/** States with a broken pair would be wrong, so they are lifted above all the paired ones. */
export function kitaevHamiltonian(levels: number, coupling: number): ActiveHamiltonian {
  const amplitudes = kitaevAmplitudes(levels);
  const energies = amplitudes.map((eta) => eta ** 2);
  const width = sum(energies) + 2 * Math.abs(coupling) * sum(amplitudes) ** 2;
  return pairingIntegrals({ energies, amplitudes, coupling }, width / 2);
}

export interface HubbardModel {
  /** Sites along each direction. */
  shape: readonly number[];
  hopping: number;
  repulsion: number;
  periodic: boolean;
  /** The orbitals that the integrals are over: the sites, or the eigenvectors of the hopping. */
  orbitals: "sites" | "hopping";
}

/** 1 for nearest neighbours. A periodic direction of two sites has one bond, not two. */
function adjacency({ shape, periodic }: HubbardModel, sites: number): Matrix {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((product, length) => product * length, 1));
  const stepsBetween = (a: number, b: number): number[] =>
    shape.map((length, axis) => {
      const [x, y] = [a, b].map((site) => Math.floor(site / strides[axis]) % length);
      return Math.min(Math.abs(x - y), periodic ? length - Math.abs(x - y) : Infinity);
    });
  return tabulate(sites, sites, (a, b) => (sum(stepsBetween(a, b)) === 1 ? 1 : 0));
}

/** H = -t Σ a†_i a_j over neighbours and spins + U Σ n_iα n_iβ, on a chain or a rectangular lattice. */
export function hubbardHamiltonian(model: HubbardModel): ActiveHamiltonian {
  const sites = model.shape.reduce((product, length) => product * length);
  const hopping = combine([-model.hopping, adjacency(model, sites)]);
  const orbitals = model.orbitals === "sites" ? identity(sites) : symmetricEigen(hopping).vectors;
  const pairs = range(0, sites).flatMap((p) => range(0, p + 1).map((q) => [p, q]));
  const onSite = tabulate(
    sites,
    pairs.length,
    (site, x) => at(orbitals, site, pairs[x][0]) * at(orbitals, site, pairs[x][1]),
  );
  return {
    irreps: range(0, sites).map(() => 0),
    constant: 0,
    one: inBasis(hopping, orbitals),
    two: combine([model.repulsion, transposeTimes(onSite, onSite)]),
  };
}
