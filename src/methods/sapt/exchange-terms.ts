/**
 * Exchange in the single-exchange approximation, as products of density matrices (Hapka, Przybytek and Pernal, J. Chem.
 * Theory Comput. 17, 5538, 2021). In the dimer's basis, with A's indices in lower case and B's in upper,
 *
 *   ⟨V P⟩ = -½ Σ (pq|PQ) S_rS S_sR [ ⟨E_pq E_rs⟩ ⟨E_PQ E_RS⟩ + z ⟨E_pq Q_rs⟩ ⟨E_PQ Q_RS⟩ ]
 *
 * where z is 1 if the monomers' spins are parallel. ERPA takes an element ⟨0|O|ν⟩ to be ⟨[O, K_ν]⟩ with K = Σ k_pq E_pq,
 * and that commutator puts k on each leg of each density in turn. So the second-order terms need no formulas of their own.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { diagonalMatrix } from "../../math/matrix.ts";
import type { Monomer } from "./monomer.ts";

/** A tensor whose axes, one a letter, cover the orbitals from `starts` on. */
export interface Operand {
  letters: string;
  tensor: Tensor;
  starts: number[];
}

/** One monomer's part of a term. A density's legs are a creator and an annihilator by turns. */
export interface Product {
  factor: number;
  densities: Operand[];
  /** True if it holds δ_qr. */
  isContracted?: boolean;
  /** After a commutator: the letters of k, the occupied orbital first. */
  excitation?: string;
}

/** ⟨E_pq E_rs⟩ and ⟨E_pq Q_rs⟩ */
export function twoBodyProducts(scope: Scope, monomer: Monomer): Record<"charge" | "spin", Product[]> {
  const { inactive, occupied, occupations, spinDensity, cumulant, spinCumulant } = monomer;
  const active = occupied - inactive;
  const operand =
    (tensor: Tensor, start: number) =>
    (letters: string): Operand => ({ letters, tensor, starts: tensor.shape.map(() => start) });
  const D = operand(scope.matrix(diagonalMatrix(occupations.subarray(0, occupied))), 0);
  const Q = operand(scope.matrix(spinDensity), inactive);
  const remainder = (values?: Float64Array): Product[] =>
    values
      ? [{ factor: 1, densities: [operand(scope.tensor(values, [active, active, active, active]), inactive)("pqrs")] }]
      : [];
  return {
    charge: [
      { factor: 1, densities: [D("pq"), D("rs")] },
      { factor: 1, densities: [D("ps")], isContracted: true },
      { factor: -0.5, densities: [D("ps"), D("rq")] },
      ...remainder(cumulant),
    ],
    spin: [
      { factor: 1, densities: [D("pq"), Q("rs")] },
      { factor: 1, densities: [Q("ps")], isContracted: true },
      { factor: -0.5, densities: [D("ps"), Q("rq")] },
      { factor: -0.5, densities: [Q("ps"), D("rq")] },
      ...remainder(spinCumulant),
    ],
  };
}

/** The terms of ⟨[O, K]⟩ for the part of k that excites (`up`), or for the part that does the reverse. */
export function commutator(products: Product[], direction: "up" | "down"): Product[] {
  return products.flatMap((product) =>
    product.densities.flatMap((density, index) =>
      [...density.letters].map((letter, leg): Product => {
        const isAnnihilator = leg % 2 === 1;
        return {
          ...product,
          factor: isAnnihilator ? product.factor : -product.factor,
          densities: product.densities.with(index, { ...density, letters: density.letters.replace(letter, "m") }),
          excitation: isAnnihilator === (direction === "up") ? `m${letter}` : `${letter}m`,
        };
      }),
    ),
  );
}
