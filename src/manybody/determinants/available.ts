import { ResolventError } from "../../compute/errors.ts";
import { sum } from "../../math/vector.ts";
import type { StateRequest } from "../active-space-solver.ts";
import { spinCounts, stateCounts } from "./counting.ts";

/** The number of states in each irrep that a request allows and that has any. Refuses if they are too few. */
export function availableStates(irreps: readonly number[], request: StateRequest): Map<number, number> {
  const counts = stateCounts(irreps, ...spinCounts(request.electrons, request.multiplicity));
  const available = new Map(
    [...counts.entries()].filter(([irrep, count]) => count > 0 && irrep === (request.irrep ?? irrep)),
  );
  const total = sum([...available.values()]);
  if (total >= request.count) return available;
  throw new ResolventError(
    `The active space has ${total || "no"} state${total === 1 ? "" : "s"} of multiplicity ${request.multiplicity}` +
      `${request.irrep === undefined ? "" : " in the irrep asked for"}, but states.count is ${request.count}. ` +
      "Ask for fewer states or another irrep, or enlarge the active space.",
  );
}
