import { test } from "vitest";
import { Task } from "../../compute/task.ts";
import { hermitianEigen } from "../../math/hermitian-eigen.ts";
import { combine } from "../../math/matrix.ts";
import { dot } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { bruteForceMatrix, randomSpinorIntegrals } from "../../testing/relativity.ts";
import { solveSpinorCi } from "./ci.ts";
import { expectationValues, spinorDensities } from "./operator.ts";
import { completeSpace } from "./space.ts";

const solve = (hamiltonian, space, roots) =>
  solveSpinorCi(hamiltonian, space, { roots, tolerance: 1e-6, maxIterations: 300 }, new Task());

test.each([1, 2, 3, 5])("%i electrons in an incomplete space have the energies of brute force", async (electrons) => {
  const hamiltonian = randomSpinorIntegrals(6, electrons).within(6);
  const whole = completeSpace(6, electrons);
  const space = { ...whole, determinants: whole.determinants.filter((_, k) => k % 4 !== 1) };
  const { energies, vectors, remnants } = await solve(hamiltonian, space, 3);
  expectClose(energies, hermitianEigen(bruteForceMatrix(hamiltonian, space.determinants)).values.slice(0, 3), 1e-12);
  expectClose(expectationValues(hamiltonian, space, remnants, vectors), energies, 1e-12);

  const { one, two } = hamiltonian;
  const oneBody = { constant: 0, one, two: { re: combine([0, two.re]), im: combine([0, two.im]) } };
  const traces = spinorDensities(space, vectors).map(
    ({ re, im }) => dot(re.data, one.re.data) + dot(im.data, one.im.data),
  );
  expectClose(traces, expectationValues(oneBody, space, remnants, vectors), 1e-12);
});
