import { BEH2_POINTS, BEH2_VALENCE, beh2System } from "../methods/series/beh2.ts";
import { blochSeries } from "../methods/series/bloch.ts";
import { seriesEnergies } from "../methods/series/energies.ts";
import { zerothOrder } from "../methods/series/partitionings.ts";
import { prepareDenseProblem } from "../methods/series/problem.ts";
import { withCalculation } from "./calculation.ts";

export const beh2Job = (point, options = {}, more = {}) => ({
  ...beh2System(BEH2_POINTS[point]),
  backend: "cpu",
  method: { name: "series", valence: BEH2_VALENCE[2], ...options },
  ...more,
});

export async function beh2Problem(point, options = { valence: BEH2_VALENCE[2] }) {
  let problem;
  await withCalculation(beh2Job(point, {}, { states: { irrep: "A1" } }), async (calculation) => {
    problem = await prepareDenseProblem(calculation, options);
  });
  return problem;
}

export async function energiesOf(problem, choice, order = 30, states = 2) {
  const series = await blochSeries(problem, await zerothOrder(problem, choice), order);
  return seriesEnergies(series, { order, states }).energies;
}
