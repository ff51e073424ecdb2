import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import type { PerturbationReference } from "../perturbation.ts";
import { spinSummed, twoBodyDensity } from "./densities.ts";
import { fourWithOneBody, fourWithTwoBody, threeBodyDensity } from "./higher-densities.ts";
import { denseVector } from "./ladders.ts";
import type { DeterminantState } from "./response.ts";
import { solveSemiInternal } from "./semi-internal.ts";

/** Full CI vectors as the reference of a perturbation theory. Densities of rank two and up are made on the CPU. */
export function determinantReference(
  hamiltonian: ActiveHamiltonian,
  roots: readonly DeterminantState[],
): PerturbationReference {
  const dense = roots.map(denseVector);
  const onCpu = (task: Task): Task => task.quiet({ cpuOnly: true });
  const known = new Map<number, Float64Array>();
  const three = async (bra: number, ket: number, task: Task): Promise<Float64Array> => {
    const key = bra * roots.length + ket;
    if (!known.has(key)) known.set(key, await threeBodyDensity(dense[bra], dense[ket], task));
    return known.get(key) as Float64Array;
  };
  return {
    one: (bra, ket) => spinSummed(roots[bra], roots[ket]),
    two: (bra, ket, task) => twoBodyDensity(roots[bra], roots[ket], onCpu(task)),
    three,
    fourWithOneBody: async (bra, ket, f, task) =>
      fourWithOneBody(dense[bra], dense[ket], f, await three(bra, ket, task), task),
    fourWithTwoBody: async (state, integrals, task) =>
      fourWithTwoBody(dense[state], integrals, await three(state, state, task), task),
    solve: (state, source, zeroth, task) =>
      solveSemiInternal(hamiltonian, dense[state], roots[state].energy - hamiltonian.constant, source, zeroth, task),
  };
}
