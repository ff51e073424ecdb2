import type { Result } from "../jobs/result.ts";
import { table, wrap } from "./table.ts";

export function dmrgReport({ dmrg, scan }: Result): string[] {
  if (!dmrg || scan) return [];
  const { order, bondDimensions, discardedWeight, mpoWidth, sweeps, entropies, extrapolation } = dmrg;
  const rows = sweeps.map((own, index) => [
    `${index + 1}`,
    own.irrep,
    `${own.dimension}`,
    `${own.width}`,
    own.energies[0].toFixed(9),
    own.width === 2 ? own.discardedWeight.toExponential(1) : "",
  ]);
  return [
    `Matrix product state (${order.length} orbitals, at most ${mpoWidth} operators at a cut)`,
    ...table("rlrrrr", [["Sweep", "Irrep", "Dimension", "Sites", "Lowest / Eh", "Discarded"], ...rows]),
    "",
    ...wrap(`Active orbitals along the chain: ${order.join(" ")}`),
    ...wrap(`Their entropies: ${order.map((orbital) => entropies[orbital - 1].toFixed(2)).join(" ")}`),
    ...wrap(`Bond dimensions: ${bondDimensions.join(" ") || "none"}`),
    `  Discarded weight: ${discardedWeight.toExponential(1)}`,
    ...(extrapolation
      ? [`  Extrapolated energy: ${extrapolation.energy.toFixed(9)} ± ${extrapolation.error.toExponential(1)} Eh`]
      : []),
  ];
}
