import { expect, test } from "vitest";
import { chooseBackend } from "../../../compute/backend-choice.ts";
import { Task } from "../../../compute/task.ts";
import { randomHamiltonian } from "../../../testing/hamiltonians.ts";
import { expectClose } from "../../../testing/numbers.ts";
import { chargeOf } from "../symmetry.ts";
import { graphOf, WHOLE_SPACE } from "./graph.ts";
import { spinOrbitalCharges, spinOrbitalOperator } from "./hamiltonian.ts";
import { startingBases } from "./paths.ts";
import { HilbertSweeper } from "./sweeps.ts";

// A job keeps these exact products away from a software adapter, so the sweeper is given one directly.
test("a local problem is the same on the GPU", async () => {
  const [integrals, charge] = [randomHamiltonian([0, 0, 0], 0.2), chargeOf(3, 1, 0)];
  const start = startingBases(graphOf(spinOrbitalCharges(integrals.irreps), 3, WHOLE_SPACE), [charge], 2, 4);
  const lowest = async (task) => {
    using sweeper = new HilbertSweeper(spinOrbitalOperator(integrals, 0), task);
    return (await sweeper.solve(start, new Map([[charge, 1]]), 1e-6)).values;
  };
  const { queue } = await chooseBackend("gpu");
  const before = queue.gpu.productFlops;
  expectClose(await lowest(new Task({ queue })), await lowest(new Task()), 1e-10);
  expect(queue.gpu.productFlops).toBeGreaterThan(before);
});
