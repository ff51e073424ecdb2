import { test } from "vitest";
import { activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import { Task } from "../../compute/task.ts";
import { combine, tabulate, zeros } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { tightJob, withCalculation } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { fciSolver } from "./fci-solver.ts";
import { chargeSpinProducts } from "./spin-densities.ts";

test("⟨E_pq Q_rs⟩ is the sum over all states of the same spin", () =>
  withCalculation(tightJob("hf", { xyz: "H 0 0 0\nH 0 0 1\nH 0 0 2" }, "STO-3G"), async (calculation) => {
    const [hamiltonian, task] = [await calculation.hamiltonian(), new Task()];
    using scope = task.scope();
    const integrals = await activeIntegrals(scope, hamiltonian, zeros(3, 0), hamiltonian.orthonormal);
    // Three electrons in three orbitals have eight doublets.
    const states = await fciSolver.solve(
      integrals.hamiltonian,
      { electrons: 3, multiplicity: 2, count: 8 },
      { tolerance: 1e-9 },
      task,
    );
    const density = (bra, ket, sign) =>
      combine([1, states.oneBody(bra, ket).alpha], [sign, states.oneBody(bra, ket).beta]);
    const through = range(0, 8).map((state) => [density(0, state, 1).data, density(state, 0, -1).data]);
    const expected = tabulate(9, 9, (pq, rs) => sum(through.map(([charge, spin]) => charge[pq] * spin[rs])));
    expectClose(chargeSpinProducts(states.roots[0]), expected.data, 1e-8);
  }));
