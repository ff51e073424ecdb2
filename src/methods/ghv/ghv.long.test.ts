import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { expectPublishedRow, ghvJob } from "../../testing/hypervirial.ts";
import { expectClose } from "../../testing/numbers.ts";

test.each(["NH3", "CH4", "Li2"])("%s in STO-3G is the paper's", expectPublishedRow);

// Alcoba et al., doi:10.1002/qua.22458: GHV in table V, and the lowest eigenvalues of the 2-RDM and singlet G in table IV.
test.each([
  ["HF", -100.116885, [-3.111e-5, -4.273e-4]],
  ["H2O", -76.122028, [-5.197e-5, -5.638e-4]],
])("%s in 6-31G is the paper's", async (name, published, lowest) => {
  const { energy, converged, hypervirial } = await run(ghvJob(name, {}, { basis: "6-31G" }));
  expect(converged).toBe(true);
  expectClose(energy, published, 1e-3);
  [0, 2].forEach((matrix, k) => expectClose(Math.log10(hypervirial.spectra[matrix].lowest / lowest[k]), 0, 1));
});
