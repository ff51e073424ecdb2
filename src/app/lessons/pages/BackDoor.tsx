import { type ReactNode, useState } from "react";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Box, Label, Line, Rule, type Sample } from "../../charts/marks.tsx";
import type { Point } from "../../charts/scales.ts";
import { BranchPoint, ComplexPlane } from "../../series/ComplexPlane.tsx";
import { errorsOf } from "../../series/ErrorPlot.tsx";
import { sizeText } from "../../series/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import { fluorideJob, ORDER } from "../jobs.ts";
import { Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";
import { analysisReadings } from "../kit/readings.tsx";

const TEXT = String.raw`
The fluoride ion has a closed shell and one dominant configuration. It should be the ideal case for Møller-Plesset
theory. Here it has a minimal basis and one more shell of $s$ and $p$ functions, $e^{-\alpha r^2}$, whose size is yours to set.

Look at what $z$ does. It turns the electrons' repulsion on, and their mean field $u$ off:

$$H(z) = h + (1 - z)\,u + z\sum_{i<j} \frac{1}{r_{ij}}$$

For negative $z$ the electrons *attract* one another, while the mean field pushes them out harder than ever. At some
point they leave the nucleus together, if the basis gives them somewhere to go. That is a sharp avoided crossing on
the negative axis, and it has a branch point beside it.

No chemist cares for $z < 0$, but the disc of convergence is round. This is a *back-door* intruder, and its mark is a series
whose terms alternate in sign.`;

const PUZZLE = {
  question: String.raw`Anions need diffuse functions. Make the extra shell diffuse, with $\alpha = 0.1$. What does the series do?`,
  options: ["It converges faster", "It swings to and fro, ever wider", "It converges as before, to a new limit"],
  answer: 1,
  explanation:
    "The crossing moves inside the unit circle. Second order is still sensible, but later orders are worse and worse. At the crossing, several electrons leave for the diffuse shell at once.",
};

const SPAN: Point = [-2, 1.2];

export function BackDoor(): ReactNode {
  const [exponent, setExponent] = useState(0.25);
  const job = fluorideJob(exponent);
  const series = useAnswer("series", [job]);
  const analysis = useAnswer("analyses", [job], "slow");
  const axis = useAnswer("realAxis", { job, span: SPAN }, "slow");
  const [view, point] = [series.value?.[0], analysis.value?.[0].branchPoint?.z];
  const errors = view && errorsOf(view.energies[0], view.exact[0]);
  // Far beyond the frame, the swings would only be a row of upright lines.
  const lastShown = 2 + (errors?.findLastIndex((error) => error !== null && Math.abs(error) < 0.06) ?? 0);
  const radius = point && Math.hypot(point.re, point.im);
  const colour = seriesColour((view?.growthRadius ?? 1) < 1 ? 1 : 0);
  const alongAxis = (
    <>
      {radius && <Box x={[-radius, radius]} colour={colour} opacity={0.1} />}
      <Rule x={1} label="H" />
      <Rule x={-1} />
    </>
  );
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={() => setExponent(0.1)}
      job={job}
      answers={[series, analysis, axis]}
      controls={
        <Slider
          label="Exponent of the extra shell"
          symbol="\alpha"
          value={exponent}
          min={0.04}
          max={0.3}
          step={0.005}
          onChange={setExponent}
        />
      }
      readings={{
        ...analysisReadings(analysis.pending ? undefined : analysis.value?.[0], view?.growthRadius),
        [`Error at order ${ORDER}`]: errors && sizeText(errors[ORDER]),
      }}
    >
      <Figure title="Error of the series, with its sign">
        {errors && (
          <Chart
            label="The signed error by order"
            x={{ label: "Order", range: [1, ORDER + 1] }}
            y={{ label: "Error / millihartree", range: [-60, 60] }}
          >
            <Rule y={0} label="full CI" />
            {lastShown < ORDER && (
              <Label at={[lastShown + 0.5, 45]} colour={colour}>
                diverged
              </Label>
            )}
            <Line
              points={errors.map((error, order): Sample => [order, error && 1000 * error]).slice(2, lastShown + 1)}
              colour={colour}
              dots
            />
          </Chart>
        )}
      </Figure>
      <Figure title="The plane of $z$" stale={analysis.pending}>
        <ComplexPlane label="The branch point and the unit circle" reach={1.5}>
          {point && <BranchPoint z={point} colour={colour} />}
        </ComplexPlane>
      </Figure>
      <Figure title="The levels for real $z$" hint="From the Hartree-Fock determinant" stale={axis.pending}>
        {axis.value && (
          <Chart
            label="The lowest levels along the real axis"
            x={{ label: "z", range: SPAN }}
            y={{ label: "Energy / hartree", range: [-2, 2.5] }}
          >
            {alongAxis}
            {axis.value.levels.map((level, state) => (
              <Line
                key={state}
                points={level.map((energy, k) => [axis.value!.z[k], energy])}
                colour={state ? "var(--edge)" : "var(--ink)"}
                width={state ? 2 : 2.5}
              />
            ))}
          </Chart>
        )}
      </Figure>
      <Figure title="Electrons that have left" hint="In the lowest state" stale={axis.pending}>
        {axis.value && (
          <Chart
            label="Electrons in the outer orbitals along the real axis"
            x={{ label: "z", range: SPAN }}
            y={{ label: "Electrons", range: [-0.4, 8.4] }}
          >
            {alongAxis}
            <Line
              points={axis.value.promoted.map((count, k) => [axis.value!.z[k], count])}
              colour={seriesColour(3)}
              width={2.5}
            />
          </Chart>
        )}
      </Figure>
    </LessonPage>
  );
}
