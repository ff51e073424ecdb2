import type { Result } from "../jobs/result.ts";
import type { Comparison, SchmidtSpectra } from "../methods/hs-mps/result.ts";
import { curveRows, headingOf, schmidtRows } from "../methods/hs-mps/rows.ts";
import { table, wrap } from "./table.ts";

function schmidtLines(subject: string, spectra?: SchmidtSpectra): string[] {
  if (!spectra) return [];
  return [
    "",
    `  Schmidt states at the middle of ${subject}, by the weight that they leave out`,
    ...table("lrrr", schmidtRows(spectra)),
  ];
}

function comparisonLines(comparison: Comparison): string[] {
  return [
    ...schmidtLines("the full CI vector", comparison.exactSpectra),
    "",
    ...table("rrrr", curveRows(comparison)),
    ...table(
      "lr",
      comparison.levels.map(({ name, energy }) => [name.toUpperCase(), energy.toFixed(7)]),
    ),
  ];
}

export function hilbertReport({ hilbert, scan }: Result): string[] {
  if (!hilbert || scan) return [];
  const { sweeps, bondDimensions, exactDimensions, excitationWeights, spectra, comparison } = hilbert;
  const rows = sweeps.map(({ dimension, energies, discardedWeight }, index) => [
    `${index + 1}`,
    `${dimension}`,
    energies[0].toFixed(9),
    discardedWeight.toExponential(1),
  ]);
  return [
    `Hilbert-space MPS (${headingOf(hilbert)})`,
    ...table("rrrr", [["Round trip", "Dimension", "Lowest / Eh", "Discarded"], ...rows]),
    "",
    ...wrap(`Bond dimensions: ${bondDimensions.join(" ") || "none"}`),
    ...wrap(`Exact for the manifold: ${exactDimensions.left.join(" ") || "none"}`),
    ...wrap(`The most that an ordinary MPS needs for it: ${Math.max(...exactDimensions.fock)}`),
    ...wrap(`Weights by excitation level from 0: ${excitationWeights.map((own) => own.toExponential(2)).join(" ")}`),
    ...schmidtLines("the state", spectra),
    ...(comparison ? comparisonLines(comparison) : []),
  ];
}
