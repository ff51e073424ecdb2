import { densityOf } from "../chemistry/fock.ts";
import { combine, fromBasis, type Matrix, transpose } from "../math/matrix.ts";
import type { StateOutput } from "./method.ts";

interface SpinDensities {
  alpha: Matrix;
  beta: Matrix;
}

export function spinSummed({ alpha, beta }: SpinDensities): Matrix {
  return combine([1, alpha], [1, beta]);
}

/** A state's densities over basis functions, from those over the correlated orbitals that lie above a closed core. */
export function stateDensities(
  core: Matrix,
  correlated: Matrix,
  own: SpinDensities,
  fromLowest?: SpinDensities,
): Pick<StateOutput, "density" | "spinDensity" | "transitionDensity"> {
  const transition = fromLowest && fromBasis(spinSummed(fromLowest), correlated);
  return {
    density: combine([2, densityOf(core)], [1, fromBasis(spinSummed(own), correlated)]),
    spinDensity: fromBasis(combine([1, own.alpha], [-1, own.beta]), correlated),
    transitionDensity: transition && combine([0.5, transition], [0.5, transpose(transition)]),
  };
}
