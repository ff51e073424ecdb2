import type { Result } from "../jobs/result.ts";
import { sum } from "../math/vector.ts";
import type { NetworkResult } from "../methods/dmrg/result.ts";
import { table, wrap } from "./table.ts";

/** `shape` is what stands between the sweeps and the last figures. */
function networkReport(
  title: string,
  { sweeps, discardedWeight, extrapolation }: NetworkResult,
  shape: string[],
): string[] {
  const isTimed = sweeps[0].seconds !== undefined;
  const rows = sweeps.map((own, index) => [
    `${index + 1}`,
    own.irrep,
    `${own.dimension}`,
    `${own.width}`,
    own.energies[0].toFixed(9),
    own.width === 2 ? own.discardedWeight.toExponential(1) : "",
    own.seconds?.toFixed(1) ?? "",
  ]);
  return [
    title,
    ...table("rlrrrrr", [
      ["Sweep", "Irrep", "Dimension", "Sites", "Lowest / Eh", "Discarded", isTimed ? "Seconds" : ""],
      ...rows,
    ]),
    "",
    ...shape,
    `  Discarded weight: ${discardedWeight.toExponential(1)}`,
    ...(extrapolation
      ? [`  Extrapolated energy: ${extrapolation.energy.toFixed(9)} ± ${extrapolation.error.toExponential(1)} Eh`]
      : []),
    ...(extrapolation?.byDimension === undefined
      ? []
      : [`  By a parabola in 1/M: ${extrapolation.byDimension.toFixed(9)} Eh`]),
  ];
}

export function dmrgReport({ dmrg, scan }: Result): string[] {
  if (!dmrg || scan) return [];
  const { order, bondDimensions, mpoWidth, entropies, spinors } = dmrg;
  const sites = spinors ? "spinors" : "orbitals";
  const kind = spinors?.isComplex ? "complex spinors" : sites;
  return networkReport(`Matrix product state (${order.length} ${kind}, at most ${mpoWidth} operators at a cut)`, dmrg, [
    ...wrap(`Active ${sites} along the chain: ${order.join(" ")}`),
    ...wrap(`Their entropies: ${order.map((orbital) => entropies[orbital - 1].toFixed(2)).join(" ")}`),
    `  Total information: ${sum(entropies).toFixed(3)}`,
    ...wrap(`Bond dimensions: ${bondDimensions.join(" ") || "none"}`),
  ]);
}

export function treeReport({ tree, scan }: Result): string[] {
  if (!tree || scan) return [];
  const { order, nodes, shape, operatorWidth, entropies } = tree;
  const bonds = nodes.flatMap(({ bond }) => bond ?? []);
  const largest = (key: "dimension" | "fullDimension"): number => Math.max(1, ...bonds.map((bond) => bond[key]));
  const branches = nodes.length - order.length;
  const size = `${order.length} orbitals, ${branches} branch${branches === 1 ? "" : "es"}`;
  return networkReport(`Tree tensor network (${size}, at most ${operatorWidth} operators on a bond)`, tree, [
    ...wrap(`Tree: ${shape}`),
    ...wrap(`Entropies of the active orbitals: ${entropies.map((entropy) => entropy.toFixed(2)).join(" ")}`),
    `  Largest bond: ${largest("dimension")} multiplets, or ${largest("fullDimension")} states`,
  ]);
}
