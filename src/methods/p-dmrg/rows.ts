/** The tables that the page and the command line share. Each starts with its titles. */
import type { SampledValue } from "../stochastic-nevpt2/result.ts";
import type { PerturbativeDmrgResult } from "./result.ts";

const row = (name: string, { value, error }: SampledValue, digits = 7): string[] => [
  name,
  value.toFixed(digits).replace(/^-(?=[0.]*$)/, ""),
  error === undefined ? "" : `± ${error.toExponential(1)}`,
];

export function headingOf({ partitioning, lambda, bondDimension }: PerturbativeDmrgResult): string {
  return `M0 = ${bondDimension}, λ = ${lambda}, ${partitioning === "spin-free" ? "spin-free" : "Epstein-Nesbet"} diagonal`;
}

export function energyRows(found: PerturbativeDmrgResult): string[][] {
  const { dmrgEnergy, diagonalEnergy, zerothEnergy, secondOrder, sampled, minimised, extrapolation } = found;
  const total = ({ value, error }: SampledValue): SampledValue => ({ value: dmrgEnergy + value, error });
  return [
    ["Quantity", "Hartree", "Error"],
    row("DMRG energy", { value: dmrgEnergy }),
    row("Mean of the diagonal", { value: diagonalEnergy }),
    row("E0", { value: zerothEnergy }),
    ...(sampled ? [row("A", sampled.a), row("B (no unit)", sampled.b), row("C (1 / hartree)", sampled.c)] : []),
    row(sampled ? "Second order, A + B² / C" : "Second order", secondOrder),
    row("Total", total(secondOrder)),
    ...(sampled ? [row("Total if the sampled state were H Ψ0", total(sampled.estimators.compressed))] : []),
    ...(minimised ? [row("Extrapolated in M1", total(minimised.extrapolated))] : []),
    ...(extrapolation
      ? [
          row("Extrapolated in M0", { value: extrapolation.energy, error: extrapolation.error }),
          row("DMRG alone, extrapolated", { value: extrapolation.dmrg.energy, error: extrapolation.dmrg.error }),
        ]
      : []),
  ];
}

/** How the result depends on M1. */
export function growthRows({ sampled, minimised }: PerturbativeDmrgResult): string[][] {
  if (sampled) {
    const share = (squaredNorm: number): string => `${((100 * squaredNorm) / sampled.variance.value).toFixed(1)}%`;
    return [
      ["M1", "Squared norm / Eh²", "Of the sampled variance"],
      ...sampled.compression.map(({ dimension, squaredNorm }) => [
        `${dimension}`,
        squaredNorm.toExponential(4),
        share(squaredNorm),
      ]),
    ];
  }
  const rows = (minimised?.steps ?? []).map(({ states, dimension, discardedWeight, secondOrder }) => [
    states > 1 ? `${states} × ${dimension}` : `${dimension}`,
    discardedWeight.toExponential(1),
    secondOrder.toFixed(7),
  ]);
  return minimised ? [["M1", "Discarded weight", "Second order / Eh"], ...rows] : [];
}

export function remarkOn({ sampled, minimised }: PerturbativeDmrgResult): string {
  if (minimised) return "Each value is the Hylleraas functional, which lies above the true second order.";
  if (!sampled) return "No part of H Ψ0 was found beside Ψ0, as for an eigenstate, so there is no correction.";
  const [summed, drawn] = [sampled.summedDeterminants, sampled.drawnDeterminants].map((own) =>
    own.toLocaleString("en-US"),
  );
  return (
    `${summed} leading determinants were summed exactly, and ${drawn} drawn for the rest. ` +
    `The denominator nearest to zero was ${sampled.smallestGap.toFixed(4)} Eh.`
  );
}
