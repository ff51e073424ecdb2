/** Who owns the electrons: shares of densities and orbitals by atom. */
import { matrixFunction } from "../math/eigen.ts";
import { at, diagonalOf, type Matrix, multiply } from "../math/matrix.ts";
import { range, sum } from "../math/vector.ts";
import { type Basis, shellSize } from "./basis/basis.ts";
import { SHELL_LETTERS } from "./elements.ts";

/** An orbital's weight on one atom's functions of one angular momentum. The atom counts from 1. */
export interface OrbitalShare {
  atom: number;
  shell: string;
  weight: number;
}

const SHARES_KEPT = 6;
const LEAST_SHARE = 0.02;

/** For each basis function, its atom and angular momentum. */
export function functionOwners(basis: Basis): { atom: number; l: number }[] {
  return basis.shells.flatMap((shell) => range(0, shellSize(shell)).map(() => ({ atom: shell.atom, l: shell.l })));
}

export function overlapRoot(overlap: Matrix): Matrix {
  return matrixFunction(overlap, (value) => Math.sqrt(Math.max(0, value)));
}

export class Populations {
  private readonly owners: { atom: number; l: number }[];
  private readonly root: Matrix;

  constructor(
    basis: Basis,
    private readonly atomCount: number,
    private readonly overlap: Matrix,
  ) {
    this.owners = functionOwners(basis);
    this.root = overlapRoot(overlap);
  }

  mulliken(density: Matrix): number[] {
    return this.byAtom(diagonalOf(multiply(density, this.overlap)));
  }

  lowdin(density: Matrix): number[] {
    return this.byAtom(diagonalOf(multiply(this.root, density, this.root)));
  }

  /** Each orbital's largest Löwdin shares. For spinors, each is the mean over the real `parts` of its density. */
  characters(coefficients: Matrix, parts?: { weights: number[]; functions: Matrix }[]): OrbitalShare[][] {
    const orthogonal = multiply(this.root, coefficients);
    const kinds = SHELL_LETTERS.length;
    return range(0, coefficients.columns).map((orbital) => {
      const weights = new Float64Array(this.atomCount * kinds);
      const add = (functions: Matrix, column: number, share: number): void =>
        this.owners.forEach(({ atom, l }, f) => (weights[atom * kinds + l] += share * at(functions, f, column) ** 2));
      if (parts) {
        const own = multiply(this.root, parts[orbital].functions);
        parts[orbital].weights.forEach((share, part) => add(own, part, share));
      } else add(orthogonal, orbital, 1);
      return range(0, weights.length)
        .filter((k) => weights[k] >= LEAST_SHARE)
        .map((k) => ({
          atom: Math.floor(k / kinds) + 1,
          shell: SHELL_LETTERS[k % kinds],
          weight: Math.round(1000 * weights[k]) / 1000,
        }))
        .sort((left, right) => right.weight - left.weight)
        .slice(0, SHARES_KEPT);
    });
  }

  private byAtom(values: Float64Array): number[] {
    return range(0, this.atomCount).map((atom) => sum(values.filter((_, f) => this.owners[f].atom === atom)));
  }
}
