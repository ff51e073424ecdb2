import { expect, test } from "vitest";
import { loadBasisSet } from "../../chemistry/basis/library.ts";
import { WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import { runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";

/** The paper has Koga's s and p primitives where this has those of cc-pVTZ. The d and f are the paper's. */
async function primitives(symbol, element) {
  const [plain, augmented] = await Promise.all(["cc-pVTZ", "aug-cc-pVTZ"].map((name) => loadBasisSet(name, [element])));
  const shells = [...plain[element].filter(({ l }) => l < 2), ...augmented[element].filter(({ l }) => l > 1)];
  return shells.flatMap(({ l, exponents }) => exponents.map((own) => `${symbol} ${"SPDF"[l]}\n${own} 1`)).join("\n");
}

// Miyajima, Watanabe and Nakano, table V: ³P₁, ³P₂, ¹D₂ and ¹S₀ in cm⁻¹.
test.each([
  ["C", 6, 1, [15.69, 41.56, 10323.98, 21041.33]],
  ["Si", 14, 5, [74.55, 215.63, 6378.96, 14904.32]],
])("the levels of %s are within 5% of the paper's", async (symbol, element, frozenCore, published) => {
  using cache = new StepCache();
  const basis = { text: await primitives(symbol, element) };
  const atom = { molecule: { xyz: `${symbol} 0 0 0` }, basis, relativity: { interaction: "breit" }, backend: "cpu" };
  const { orbitals } = (await runWithCache({ ...atom, method: { name: "hf" } }, {}, cache)).orbitalSets[0];
  const lowest = (shell, count) =>
    orbitals
      .flatMap(({ character }, k) => (k >= frozenCore && character[0].shell === shell ? [k + 1] : []))
      .slice(0, count);
  const active = { indices: [...lowest("s", 2), ...lowest("p", 6)] };
  const method = { name: "gmc-qdpt", space: "selected" };
  const { spinors, converged } = await runWithCache(
    { ...atom, frozenCore, active, states: { count: 15 }, method },
    {},
    cache,
  );
  const [ground, ...excited] = spinors.levels;
  const found = excited.map(({ energy }) => (energy - ground.energy) * WAVENUMBER_PER_HARTREE);
  expect([converged, ...spinors.levels.map(({ states }) => states)]).toEqual([true, 1, 3, 5, 5, 1]);
  found.forEach((value, k) => expect(Math.abs(value / published[k] - 1)).toBeLessThan(0.05));
});
