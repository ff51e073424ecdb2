import { beforeAll, describe, expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { DirectSampler } from "../../manybody/networks/direct-sampling.ts";
import { ElectronChain } from "../../manybody/networks/electrons.ts";
import { ProductElements } from "../../manybody/networks/product-elements.ts";
import { operatorElementsOf, siteMatricesOf } from "../../manybody/networks/site-matrices.ts";
import { at } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { sum } from "../../math/vector.ts";
import { WATER, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { IRREPS, ORDER, expectFirstOrderSolved, integrals, listed, referenceOf } from "../../testing/p-dmrg.ts";
import { SlaterCondon, coefficientOf } from "./determinants.ts";
import { shiftedHamiltonian } from "./partitioning.ts";

describe.each([["a triplet", 4, 3, 1, 4]])("%s", (_, electrons, multiplicity, irrep, dimension) => {
  let reference, exact;
  beforeAll(async () => {
    reference = await referenceOf(electrons, multiplicity, irrep, dimension);
    exact = listed(reference, (electrons + multiplicity - 1) / 2, (electrons - multiplicity + 1) / 2, irrep);
  });

  test("both routes to ⟨D|H - E|Ψ0⟩ agree with the dense product", () => {
    const chain = new ElectronChain(IRREPS, "sz", ORDER);
    const [matrices, rules] = [siteMatricesOf(reference.state, chain.sites), new SlaterCondon(integrals, ORDER)];
    using elements = new ProductElements(operatorElementsOf(shiftedHamiltonian({ ...reference, chain })), matrices);
    const found = elements.of(exact.states);
    expectClose(
      exact.states.map((own) => rules.coupling(own, matrices, reference.energy)),
      found,
      1e-12,
    );
    expectClose(found.map(Math.abs), exact.v.map(Math.abs), 1e-10);
    expectClose(
      exact.states.map((own, k) => coefficientOf(matrices, own) * found[k]),
      exact.v.map((own, k) => own * exact.c[k]),
      1e-10,
    );
    expectClose(
      exact.states.map((own) => rules.diagonal(own)),
      exact.states.map((_, k) => at(exact.matrix, k, k)),
      1e-12,
    );
  });

  test("drawn determinants follow the squared coefficients", () => {
    const sampler = new DirectSampler(siteMatricesOf(reference.state, new ElectronChain(IRREPS, "sz", ORDER).sites));
    const counts = new Map(sampler.draw(200_000, seededRandom(4)).map(({ states, count }) => [states.join(), count]));
    const cells = exact.states.map((own, k) => [counts.get(own.join()) ?? 0, 200_000 * exact.c[k] ** 2]);
    expect(sum(cells.map(([count]) => count))).toBe(200_000);
    const large = cells.filter(([, mean]) => mean > 5);
    expect(large.length).toBeGreaterThan(4);
    expect(sum(large.map(([count, mean]) => (count - mean) ** 2 / mean))).toBeLessThan(
      large.length + 4 * Math.sqrt(2 * large.length),
    );
  });
});

test("every route to E2 solves a doublet's first-order equation @long", () => expectFirstOrderSolved(5, 2, 0, 5, 0.5));

test.each([
  [{ partitioning: "spin-free" }, /needs a diagonal H0/],
  [{ casscfOrbitals: 2 }, /go together/],
  [{ casscfElectrons: 3, casscfOrbitals: 2 }, /3 electrons in 2 orbitals does not fit/],
])("%j is refused", async (options, message) => {
  await expect(
    run(tightJob("hf", { xyz: WATER }, "STO-3G", { method: { name: "p-dmrg", ...options } })),
  ).rejects.toThrow(message);
});
