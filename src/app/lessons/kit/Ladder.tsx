import type { ReactNode } from "react";
import { Chart } from "../../charts/Chart.tsx";
import { Line } from "../../charts/marks.tsx";
import type { Point } from "../../charts/scales.ts";
import type { Rung } from "../engine/series.ts";

export interface LadderColumn {
  name: string;
  rungs: Rung[];
  /** The label of the outer configuration that limits the series. */
  intruder?: string;
}

const KINDS = {
  "Model space": { colour: "var(--ink)" },
  "Outer space": { colour: "var(--edge)" },
  "Nearest outer state": { colour: "var(--bad)" },
};

/** The levels of several choices of H0, side by side. The outer ones are shifted right, so that none hides another. */
export function Ladder({ columns, range }: { columns: LadderColumn[]; range: Point }): ReactNode {
  const rungsOf = (column: number, rungs: Rung[], [from, to]: Point): [number, number | null][] =>
    rungs.flatMap(({ energy }) => [
      [column + from, energy],
      [column + to, energy],
      [column, null],
    ]);
  return (
    <Chart
      label="Zeroth-order levels"
      x={{ range: [-0.5, columns.length - 0.5], ticks: [...columns.keys()], tickText: (k) => columns[k].name }}
      y={{ label: "Energy / hartree", range }}
      legend={Object.fromEntries(
        Object.entries(KINDS).slice(0, columns.some((column) => "intruder" in column) ? 3 : 2),
      )}
    >
      {columns.map(({ name, rungs, intruder }, column) => {
        const [inner, outer] = [true, false].map((side) => rungs.filter((rung) => rung.inModelSpace === side));
        const guilty = outer.filter(({ label }) => label === intruder);
        return (
          <g key={name}>
            <Line points={rungsOf(column, outer, [-0.1, 0.36])} {...KINDS["Outer space"]} />
            <Line points={rungsOf(column, inner, [-0.36, 0.1])} {...KINDS["Model space"]} />
            <Line points={rungsOf(column, guilty, [-0.1, 0.36])} {...KINDS["Nearest outer state"]} width={3} />
          </g>
        );
      })}
    </Chart>
  );
}
