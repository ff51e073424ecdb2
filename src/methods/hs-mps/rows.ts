/** The words and tables that the page and the command line share. Each table starts with its titles. */
import { range } from "../../math/vector.ts";
import type { Comparison, HilbertResult, SchmidtSpectra } from "./result.ts";

export const SPECTRUM_TITLES = {
  hilbert: "Hilbert-space MPS",
  unconstrained: "Unconstrained",
  fock: "Ordinary MPS",
  antisymmetric: "Antisymmetric",
} as const;

export const CURVE_TITLES = { hilbert: "Hilbert-space MPS", sz: "DMRG with Sz", su2: "DMRG with total spin" } as const;

export function headingOf({ particles, form, manifold }: HilbertResult): string {
  return `${particles} ${form === "hole" ? "hole" : "electron"}${particles === 1 ? "" : "s"} within ${manifold.toUpperCase()}`;
}

/** Those that the result has, with their titles. */
export function spectraIn(spectra: SchmidtSpectra): [string, number[]][] {
  return Object.entries(SPECTRUM_TITLES).flatMap(([kind, title]): [string, number[]][] => {
    const weights = spectra[kind as keyof typeof SPECTRUM_TITLES];
    return weights ? [[title, weights]] : [];
  });
}

/** How many Schmidt states leave no more than a weight out. */
export function schmidtRows(spectra: SchmidtSpectra): string[][] {
  const limits = [1e-2, 1e-4, 1e-6];
  const needed = (weights: number[], limit: number): string => {
    let left = 1;
    const last = weights.findIndex((own) => (left -= own) <= limit);
    return last < 0 ? `over ${weights.length}` : `${last + 1}`;
  };
  return [
    ["Form", ...limits.map((limit) => `To ${limit.toExponential()}`)],
    ...spectraIn(spectra).map(([title, weights]) => [title, ...limits.map((limit) => needed(weights, limit))]),
  ];
}

export function curveRows({ curves }: Comparison): string[][] {
  const kinds = Object.keys(CURVE_TITLES) as (keyof typeof CURVE_TITLES)[];
  return [
    ["Dimension", ...Object.values(CURVE_TITLES)],
    ...range(0, curves.hilbert.length).map((k) => [
      `${curves.hilbert[k].dimension}`,
      ...kinds.map((kind) => curves[kind][k].energy.toFixed(7)),
    ]),
  ];
}
