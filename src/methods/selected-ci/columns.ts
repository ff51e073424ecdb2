import type { SelectedStateResult } from "./result.ts";

const COLUMNS: Record<string, (state: SelectedStateResult) => string | undefined> = {
  Determinants: (state) => state.determinants.toLocaleString("en-US"),
  Variational: (state) => state.variationalEnergy.toFixed(8),
  "Second order": (state) => (state.corrections ? undefined : state.correction?.toFixed(8)),
  Error: (state) => state.uncertainty?.toExponential(1),
  "Second order, EN": (state) => state.corrections?.en.toFixed(7),
  "Second order, MP": (state) => state.corrections?.mp.toFixed(7),
  σ: (state) => state.sigma?.toPrecision(3),
  "Quasi-degenerate": (state) => state.quasiDegenerateEnergy?.toFixed(7),
  Extrapolated: (state) => state.extrapolatedEnergy?.toFixed(7),
};

/** The states as a table of text, titles first, without the columns that no state has. */
export function stateColumns(states: readonly SelectedStateResult[]): string[][] {
  const shown = Object.entries(COLUMNS).filter(([, cell]) => states.some((state) => cell(state) !== undefined));
  const rows = states.map((state, index) => [`${index + 1}`, ...shown.map(([, cell]) => cell(state) ?? "")]);
  return [["State", ...shown.map(([title]) => title)], ...rows];
}
