import { type ReactNode, useState } from "react";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Line, Rule, type Sample } from "../../charts/marks.tsx";
import { extent, type Point, spread } from "../../charts/scales.ts";
import { fixed } from "../../ui/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import type { PolePoint } from "../engine/pole.ts";
import { hydrideJob } from "../jobs.ts";
import { Choice, Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";

const TEXT = String.raw`
This is the $^3\Sigma^-$ state of BH as its bond stretches. The basis has a diffuse $p$ shell, so there is an empty
Rydberg orbital of low energy.

CASPT2 judges a configuration by its orbital energies alone. By that measure, moving a $\pi$ electron into the Rydberg
orbital costs nothing at two bond lengths. There the denominator $\Delta$ of $-V^2/\Delta$ passes through zero, and the
curve has a pole.

No real state crosses there: full CI is smooth. So is NEVPT2, whose $H_0$ keeps the repulsion of the active electrons and
so knows the true cost. The intruder is an artefact, and a weakly coupled one, so it is safe to suppress it:

$$\frac{1}{\Delta} \to \frac{1}{\Delta + \varepsilon} \quad\text{or}\quad \mathrm{Re}\,\frac{1}{\Delta + i\varepsilon}$$

Either shift also weakens every harmless term. A correction takes most of that back, and it is included here.`;

const PUZZLE = {
  question: String.raw`Try a small *real* shift, $\varepsilon = 0.01$ hartree. What becomes of the poles?`,
  options: ["They vanish", "They move", "They shrink, but stay in place"],
  answer: 1,
  explanation: String.raw`The poles now lie where $\Delta = -\varepsilon$, and go only when the shift lifts the whole of $\Delta$ above zero. An imaginary shift of any size leaves no pole at all.`,
};

const SPAN: Point = [1.4, 2.6];
/** The curve is drawn through ever more geometries, as each takes a moment. */
const GRIDS = [4, 7, 13, 25].map((count) => spread(...SPAN, count).map((distance) => Number(distance.toFixed(3))));
const KINDS = { imaginaryShift: "Imaginary", realShift: "Real" };
const STROKES = {
  "Full CI": { colour: "var(--edge)" },
  CASSCF: { colour: seriesColour(3), dashed: true },
  NEVPT2: { colour: seriesColour(0) },
  CASPT2: { colour: seriesColour(1) },
};

export function Pole(): ReactNode {
  const [kind, setKind] = useState<keyof typeof KINDS>("imaginaryShift");
  const [shift, setShift] = useState(0);
  const [grid, setGrid] = useState(0);
  const shifts = { realShift: 0, imaginaryShift: 0, [kind]: shift };
  const answer = useAnswer("poleCurve", { distances: GRIDS[grid], shifts });
  const points = answer.value;
  const isRough = grid < GRIDS.length - 1 && !answer.problem;
  if (isRough && points?.length === GRIDS[grid].length) setGrid(grid + 1);

  const along = (value: (point: PolePoint) => number): Sample[] =>
    points?.map((point) => [point.distance, value(point)]) ?? [];
  const gaps = points?.map(({ denominator }) => denominator + shifts.realShift) ?? [];
  const poles = gaps.flatMap((gap, k) => (!shifts.imaginaryShift && gap * gaps[k - 1] < 0 ? [k] : []));
  const broken = (samples: Sample[]): Sample[] =>
    samples.flatMap((sample, k) => (poles.includes(k) ? [[sample[0], null] as const, sample] : [sample]));
  const errorOf = (method: "nevpt2" | "caspt2"): Sample[] => along((point) => 1000 * (point[method] - point.exact));
  const spreadOf = (method: "nevpt2" | "caspt2"): string | undefined => {
    const [least, most] = extent(
      errorOf(method).map(([, error]) => error),
      0,
    );
    return points && (method === "caspt2" && poles.length > 0 ? "∞" : `${fixed(most - least, 1)} millihartree`);
  };
  const x = { label: "Bond length / Å", range: SPAN };
  const marks = poles.map((k) => (
    <Rule
      key={k}
      x={(points![k - 1].distance * gaps[k] - points![k].distance * gaps[k - 1]) / (gaps[k] - gaps[k - 1])}
    />
  ));
  const job = hydrideJob(2);
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={() => {
        setKind("realShift");
        setShift(0.01);
      }}
      job={{
        ...job,
        method: { ...job.method, ...shifts },
        task: { name: "scan", coordinates: [{ atoms: [1, 2], from: SPAN[0], to: SPAN[1], points: 25 }] },
      }}
      answers={[{ ...answer, pending: answer.pending || isRough }]}
      controls={
        <>
          <Choice label="Kind of shift" choices={KINDS} value={kind} onChange={setKind} />
          <Slider
            label="Shift"
            symbol="\varepsilon"
            value={shift}
            min={0}
            max={0.3}
            step={0.005}
            unit=" hartree"
            onChange={setShift}
          />
        </>
      }
      readings={{
        Poles: points && poles.length,
        "Least reference weight": points && fixed(Math.min(...points.map((point) => point.referenceWeight)), 3),
        "Spread of CASPT2's error": spreadOf("caspt2"),
        "Spread of NEVPT2's error": spreadOf("nevpt2"),
      }}
    >
      <Figure title="The curves" stale={isRough}>
        {points && (
          <Chart
            label="The energies along the bond"
            x={x}
            y={{ label: "Energy / hartree", range: extent(points.flatMap(({ exact, casscf }) => [exact, casscf])) }}
            legend={STROKES}
          >
            {marks}
            <Line points={along(({ exact }) => exact)} {...STROKES["Full CI"]} width={6} />
            <Line points={along(({ casscf }) => casscf)} {...STROKES.CASSCF} />
            <Line points={along(({ nevpt2 }) => nevpt2)} {...STROKES.NEVPT2} />
            <Line points={broken(along(({ caspt2 }) => caspt2))} {...STROKES.CASPT2} />
          </Chart>
        )}
      </Figure>
      <Figure title="Error against full CI" stale={isRough}>
        {points && (
          <Chart
            label="The errors along the bond"
            x={x}
            y={{ label: "Error / millihartree", range: [-5, 9] }}
            legend={{ NEVPT2: STROKES.NEVPT2, CASPT2: STROKES.CASPT2 }}
          >
            {marks}
            <Rule y={0} label="full CI" />
            <Line points={errorOf("nevpt2")} {...STROKES.NEVPT2} />
            <Line points={broken(errorOf("caspt2"))} {...STROKES.CASPT2} dots />
          </Chart>
        )}
      </Figure>
      <Figure title="The intruder's denominator $\Delta$" stale={isRough}>
        {points && (
          <Chart label="The smallest denominator along the bond" x={x} y={{ label: "Hartree", range: [-0.03, 0.04] }}>
            {marks}
            <Rule y={-shifts.realShift} label={shifts.imaginaryShift ? undefined : "pole"} />
            <Line points={along(({ denominator }) => denominator)} {...STROKES.CASPT2} />
          </Chart>
        )}
      </Figure>
      <Figure title="The reference's weight" hint="Its dip is the warning sign" stale={isRough}>
        {points && (
          <Chart label="The reference weight along the bond" x={x} y={{ label: "Weight", range: [0, 1.05] }}>
            {marks}
            <Line points={along(({ referenceWeight }) => referenceWeight)} {...STROKES.CASPT2} dots />
          </Chart>
        )}
      </Figure>
    </LessonPage>
  );
}
