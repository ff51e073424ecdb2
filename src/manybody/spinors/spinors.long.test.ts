import { expect, test } from "vitest";
import { Task } from "../../compute/task.ts";
import { hermitianEigen } from "../../math/hermitian-eigen.ts";
import { range } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { randomSpinorIntegrals } from "../../testing/relativity.ts";
import { solveSpinorCi } from "./ci.ts";
import { SpinorOperator } from "./operator.ts";
import { completeSpace } from "./space.ts";

const solve = (hamiltonian, space, roots) =>
  solveSpinorCi(hamiltonian, space, { roots, tolerance: 1e-6, maxIterations: 300 }, new Task());

test("Davidson's method finds each complex root once", async () => {
  const [hamiltonian, space] = [randomSpinorIntegrals(10, 7).within(10), completeSpace(10, 5)];
  const { energies, remnants, converged } = await solve(hamiltonian, space, 3);
  using operator = new SpinorOperator(hamiltonian, space, remnants);
  const { values } = hermitianEigen(operator.among(range(0, 252)));
  expectClose(
    energies,
    values.slice(0, 3).map((value) => value + hamiltonian.constant),
    1e-10,
  );
  expect(converged).toBe(true);
});
