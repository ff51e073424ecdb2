/** What the integrals alone say about an active space: how to order its orbitals, and how full each is. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { fiedlerOrder } from "../../manybody/networks/entanglement.ts";
import { matrixFunction, symmetricEigen } from "../../math/eigen.ts";
import { at, combine, diagonalMatrix, diagonalOf, type Matrix, tabulate } from "../../math/matrix.ts";
import { ascendingOrder, sum } from "../../math/vector.ts";

export const MEAN_FIELD_STEPS = 12;
/** In hartree. It smears the Fermi level, so that the start holds the charges of excited states too. */
const TEMPERATURE = 0.1;
const LEAST_HOLES = 0.1;

export function exchangeIntegrals(integrals: ActiveHamiltonian): Matrix {
  const { length } = integrals.irreps;
  return tabulate(length, length, (p, q) => twoElectronIntegral(integrals, p, q, p, q));
}

export function exchangeOrder(integrals: ActiveHamiltonian): number[] {
  return fiedlerOrder(exchangeIntegrals(integrals));
}

/**
 * Each irrep's orbitals together, with the irreps that exchange couples most strongly side by side. They run down and up
 * in turn, so that the occupied orbitals of two partners, such as σg and σu, meet.
 */
export function irrepOrder(integrals: ActiveHamiltonian): number[] {
  const { irreps } = integrals;
  const blocks = [...new Set(irreps)].map((irrep) => [...irreps.keys()].filter((p) => irreps[p] === irrep));
  const coupling = (first: number[], second: number[]): number =>
    sum(first.flatMap((p) => second.map((q) => twoElectronIntegral(integrals, p, q, p, q) ** 2)));
  const chain = blocks.splice(0, 1);
  while (blocks.length > 0) {
    const couplings = blocks.map((block) => -coupling(chain[chain.length - 1], block) / block.length);
    chain.push(...blocks.splice(ascendingOrder(couplings, 1e-9)[0], 1));
  }
  return chain.flatMap((block, place) => (place % 2 === 0 ? block.toReversed() : block));
}

function fockOf(integrals: ActiveHamiltonian, density: Matrix): Matrix {
  const { rows: n, data } = density;
  return tabulate(n, n, (p, q) =>
    data.reduce(
      (total, value, rs) => {
        const [r, s] = [Math.floor(rs / n), rs % n];
        return (
          total + value * (twoElectronIntegral(integrals, p, q, r, s) - twoElectronIntegral(integrals, p, r, q, s) / 2)
        );
      },
      at(integrals.one, p, q),
    ),
  );
}

/** The occupation of a level of any energy, when these levels share the electrons. Each holds up to `capacity`. */
export function warmFilling(levels: Float64Array, electrons: number, capacity: number): (energy: number) => number {
  const filling =
    (level: number) =>
    (energy: number): number =>
      capacity / (1 + Math.exp((energy - level) / TEMPERATURE));
  let [low, high] = [Math.min(...levels) - 1, Math.max(...levels) + 1];
  while (high - low > 1e-6) {
    if (sum(levels.map(filling((low + high) / 2))) < electrons) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return filling(low);
}

/** From a few steps of warm Hartree-Fock theory. None is quite empty or quite full. */
export function likelyOccupations(integrals: ActiveHamiltonian, electrons: number): Float64Array {
  let density = diagonalMatrix(integrals.irreps.map((_, __, { length }) => electrons / length));
  for (let step = 0; step < MEAN_FIELD_STEPS; step++) {
    const fock = fockOf(integrals, density);
    const filling = warmFilling(symmetricEigen(fock).values, electrons, 2);
    density = combine([0.6, density], [0.4, matrixFunction(fock, filling)]);
  }
  return diagonalOf(density).map((own) => Math.max(LEAST_HOLES, Math.min(2 - LEAST_HOLES, own)));
}
