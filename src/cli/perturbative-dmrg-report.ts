import type { Result } from "../jobs/result.ts";
import { energyRows, growthRows, headingOf, remarkOn } from "../methods/p-dmrg/rows.ts";
import { table, wrap } from "./table.ts";

export function perturbativeDmrgReport({ perturbativeDmrg: found, scan }: Result): string[] {
  if (!found || scan) return [];
  const [growth, points] = [growthRows(found), found.extrapolation?.points ?? []];
  const smaller = points.map(({ bondDimension, dmrgEnergy, secondOrder }) => [
    `${bondDimension}`,
    dmrgEnergy.toFixed(7),
    (dmrgEnergy + secondOrder.value).toFixed(7),
  ]);
  return [
    `Perturbative DMRG (${headingOf(found)})`,
    ...table("lrl", energyRows(found)),
    ...(growth.length > 0 ? ["", ...table("rrr", growth)] : []),
    ...(points.length > 0 ? ["", ...table("rrr", [["M0", "DMRG / Eh", "Corrected / Eh"], ...smaller])] : []),
    "",
    ...wrap(remarkOn(found)),
  ];
}
