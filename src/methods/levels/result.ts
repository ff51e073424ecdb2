/** What a result says of its levels. Every energy here is in `unit`. */

export interface Level {
  energy: number;
  irrep: string;
  /** √(⟨H²⟩ - ⟨H⟩²). It comes from a fit, and is a lower bound. */
  deviation: number;
  /** The heaviest configurations: quanta such as "2ν1+ν3", or the occupations of the active orbitals. */
  assignment: { label: string; weight: number }[];
}

export interface RejectedRoot {
  energy: number;
  irrep: string;
  reason: "outside" | "deviation";
}

export interface Contour {
  window: [number, number];
  /** The real and imaginary parts of the points on its upper half. */
  points: [number, number][];
}

export interface SpectrumResult {
  unit: "cm-1" | "Eh";
  /** The lowest energy of any irrep. For a force field it is the zero-point energy. */
  groundEnergy: number;
  /** Ascending. */
  levels: Level[];
  /** The most operators at a cut. */
  mpoWidth: number;
  /** From FEAST. In a staged search the last contour is the one that gave the levels. */
  feast?: { contours: Contour[]; rejected: RejectedRoot[]; linearSystems: number };
  /** From inverse iteration. */
  shift?: number;
  /** From a force field: what was used of it. */
  forceField?: { frequencies: number[]; irreps: string[]; functions: number[]; constants: number };
}

/** How a table shows energies of each unit. */
export const LEVEL_UNITS = {
  "cm-1": { symbol: "cm⁻¹", decimals: 3 },
  Eh: { symbol: "Eh", decimals: 8 },
};

/** The titles and the rows of a table of the levels. */
export function levelTable({ unit, levels, groundEnergy }: SpectrumResult): string[][] {
  const { symbol, decimals } = LEVEL_UNITS[unit];
  const rows = levels.map(({ energy, irrep, deviation, assignment }, index) => [
    `${index + 1}`,
    irrep,
    energy.toFixed(decimals),
    (energy - groundEnergy).toFixed(decimals).replace(/^-(?=[0.]+$)/, ""),
    deviation >= 0.1 ? deviation.toFixed(1) : deviation.toExponential(1),
    assignment
      .filter(({ weight }, rank) => rank === 0 || (rank < 3 && weight >= 0.02))
      .map(({ label, weight }) => `${label} ${Math.round(100 * weight)}%`)
      .join(", "),
  ]);
  return [["Level", "Irrep", `Energy / ${symbol}`, "Above ground", "Deviation", "Assignment"], ...rows];
}
