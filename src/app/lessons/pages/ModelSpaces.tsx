import { type ReactNode, useState } from "react";
import { ELECTRONVOLT_PER_HARTREE } from "../../../chemistry/units.ts";
import { BEH2_POINTS, BEH2_VALENCE } from "../../../methods/series/beh2.ts";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Box, Label, Rule } from "../../charts/marks.tsx";
import { ErrorPlot, errorsOf } from "../../series/ErrorPlot.tsx";
import { Configuration } from "../../series/notation.tsx";
import { fixed, signed } from "../../ui/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import type { SeriesView } from "../engine/series.ts";
import { beh2Job } from "../jobs.ts";
import { Choice, Slider } from "../kit/controls.tsx";
import { Ladder } from "../kit/Ladder.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";
import { radiusReading } from "../kit/readings.tsx";

const TEXT = String.raw`
An intruder is an outer state that comes too close. The obvious cure is to invite it in. Here BeH₂ has from two to seven
valence orbitals, and the model space holds every way of filling them. Forced degeneracy gives all of these one
zeroth-order energy, so that no denominator is small.

But the model states are not really degenerate. Some lie high above the lowest outer states, which $H_0$ has put above
*them*. The two orderings cannot both hold, so the levels must cross on the way from $z = 0$ to $z = 1$, near

$$z \approx \frac{\Delta\varepsilon}{\Delta\varepsilon - \Delta H}, \qquad \Delta H < 0 < \Delta\varepsilon$$

Each orbital that is added thus brings new intruders, of the *wrong-ordering* kind. It also moves more of the correlation
into first order, where it is exact. The series becomes *asymptotic*: very good for a few orders, and then useless.`;

const PUZZLE = {
  question:
    "Go from two valence orbitals to seven. What becomes of the third-order excitation energy, and of the whole series?",
  options: ["Both improve", "Third order improves, but the series diverges", "Both get worse"],
  answer: 1,
  explanation:
    "Accuracy at low order and convergence at high order are different things. Practical methods stop at second or third order, so they use large model spaces, and live with a series that has no sum.",
};

const SIZES = [2, 3, 4, 5, 6, 7] as const;

function thirdOrderError({ energies: [first, second], exact }: SeriesView): number {
  return ((second[3] ?? 0) - (first[3] ?? 0) - (exact[1] - exact[0])) * ELECTRONVOLT_PER_HARTREE;
}

interface BarsProps {
  label: string;
  values: number[];
  top: number;
  size: number;
  onSize: (size: number) => void;
  children?: ReactNode;
}

function Bars({ label, values, top, size, onSize, children }: BarsProps): ReactNode {
  return (
    <Chart
      label={`${label} for each model space`}
      x={{ label: "Valence orbitals", range: [1.51, 7.49], ticks: [...SIZES] }}
      y={{ label, range: [0, top] }}
      onDrag={([at]) => onSize(Math.round(at))}
    >
      {children}
      {SIZES.map((own, k) => (
        <g key={own}>
          <Box
            x={[own - 0.3, own + 0.3]}
            y={[0, values[k]]}
            colour={seriesColour(k)}
            opacity={own === size ? 1 : 0.35}
          />
          <Label at={[own, values[k]]} shift={[0, -6]} anchor="middle">
            {fixed(values[k], top < 1 ? 3 : 2)}
          </Label>
        </g>
      ))}
    </Chart>
  );
}

export function ModelSpaces(): ReactNode {
  const [size, setSize] = useState(2);
  const [point, setPoint] = useState<keyof typeof BEH2_POINTS>("B");
  const jobs = SIZES.map((own) => beh2Job(BEH2_POINTS[point], { partitioning: "fd", valence: BEH2_VALENCE[own] }));
  const index = size - SIZES[0];
  const series = useAnswer("series", jobs, "slow");
  const [views, view] = [series.value, series.pending ? undefined : series.value?.[index]];
  const bars = { size, onSize: setSize };
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={() => setSize(7)}
      job={jobs[index]}
      answers={[series]}
      controls={
        <>
          <Slider label="Valence orbitals" value={size} min={2} max={7} step={1} onChange={setSize} />
          <Choice label="Point of the path" choices={{ A: "A", B: "B", C: "C" }} value={point} onChange={setPoint} />
        </>
      }
      readings={{
        Orbitals: <Configuration label={BEH2_VALENCE[SIZES[index]].join(" ")} />,
        "Model functions": view && `${view.modelFunctions} of ${view.functions}`,
        "Third-order error": view && `${signed(thirdOrderError(view), 4)} eV`,
        "Radius of convergence": view && radiusReading(view.growthRadius ?? 0, true),
      }}
    >
      <Figure title="Error of the ground state" stale={series.pending}>
        {views && (
          <ErrorPlot
            range={[1e-7, 100]}
            curves={views.map(({ energies, exact }, k) => ({
              name: String(SIZES[k]),
              colour: seriesColour(k),
              errors: errorsOf(energies[0], exact[0]),
              faint: k !== index,
            }))}
          />
        )}
      </Figure>
      <Figure title="The two orderings" hint="Each configuration's energy" stale={series.pending}>
        {views && (
          <Ladder
            range={[-0.1, size < 6 ? 1.2 : 2]}
            columns={[
              { name: "in H₀", rungs: views[index].ladder },
              { name: "in H", rungs: views[index].diagonalLadder },
            ]}
          />
        )}
      </Figure>
      <Figure title="Third order" hint="The first excitation energy, against full CI" stale={series.pending}>
        {views && (
          <Bars label="Error / eV" values={views.map((own) => Math.abs(thirdOrderError(own)))} top={0.6} {...bars} />
        )}
      </Figure>
      <Figure title="Radius of convergence" hint="From the growth of the terms" stale={series.pending}>
        {views && (
          <Bars label="Radius" values={views.map(({ growthRadius }) => growthRadius ?? 0)} top={1.5} {...bars}>
            <Rule y={1} label="converges above" />
          </Bars>
        )}
      </Figure>
    </LessonPage>
  );
}
