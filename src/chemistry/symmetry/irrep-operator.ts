import { combine, type Matrix, multiply, place, zeros } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { angularTransformation } from "../basis/angular.ts";
import type { Basis, Shell } from "../basis/basis.ts";
import type { Symmetry, SymmetryOperation } from "./detect.ts";

/** Column f holds the image of basis function f. Atoms that symmetry relates must carry the same shells. */
function represent(basis: Basis, { map, images }: SymmetryOperation): Matrix {
  const result = zeros(basis.size);
  const angular = new Map<number, Matrix>();
  const firstOn = (atom: number): number => basis.shells.findIndex((shell) => shell.atom === atom);
  basis.shells.forEach((shell, index) => {
    const image = basis.shells[index - firstOn(shell.atom) + firstOn(images[shell.atom])];
    const block = angular.get(shell.l) ?? angularTransformation(shell.l, shell.cartesian, map);
    angular.set(shell.l, block);
    shell.contractions.forEach((_, contraction) => {
      const functions = ({ offset }: Shell): number[] =>
        range(offset + contraction * block.rows, offset + (contraction + 1) * block.rows);
      place(result, functions(image), functions(shell), block);
    });
  });
  return result;
}

/** The matrix of the operator whose eigenvalue on an orbital is the number of its irrep. */
export function irrepOperator(basis: Basis, overlap: Matrix, symmetry: Symmetry): Matrix {
  return symmetry.generators.reduce((total, generator, bit) => {
    const weight = 2 ** bit / 2;
    return combine([1, total], [weight, overlap], [-weight, multiply(overlap, represent(basis, generator))]);
  }, zeros(basis.size));
}
