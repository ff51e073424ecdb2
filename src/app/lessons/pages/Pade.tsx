import { type ReactNode, useState } from "react";
import { BEH2_POINTS } from "../../../methods/series/beh2.ts";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Box, Dots, Line, Rule, type Sample } from "../../charts/marks.tsx";
import { extent, type Point } from "../../charts/scales.ts";
import { BranchPoint, ComplexPlane } from "../../series/ComplexPlane.tsx";
import { ErrorPlot, errorsOf } from "../../series/ErrorPlot.tsx";
import { sizeText } from "../../series/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import { beh2Job, fluorideJob, ORDER } from "../jobs.ts";
import { Choice, Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";
import { radiusReading } from "../kit/readings.tsx";

const TEXT = String.raw`
The terms of a divergent series are not wrong. They define the function $E(z)$ everywhere. It is only the polynomial
made from them that fails, because a polynomial has no singularities with which to imitate a branch point.

A *Padé approximant* is a ratio of two polynomials that has the same first terms:

$$[N, M](z) = \frac{p_0 + p_1 z + \cdots + p_M z^M}{1 + q_1 z + \cdots + q_N z^N}$$

It has poles, and it spends them well. As the order rises they line up behind the branch point, like fence posts along a
cut, and the approximant converges on the rest of the plane, far outside the disc.

The rescue fails if that fence runs between 0 and 1. With a front-door intruder the approximant goes straight through the
avoided crossing, and settles near the wrong state. Try it.`;

const PUZZLE = {
  question:
    "In the back-door case, the sum through order 20 is wrong by thousands of hartree. How good is the approximant that is made of the same twenty terms?",
  options: ["Better than a microhartree", "About as good as second order", "Just as bad"],
  answer: 0,
  explanation:
    "The huge terms describe the branch point very precisely. The denominator absorbs it, and what is left converges fast.",
};

const CASES = {
  back: fluorideJob(0.06),
  hidden: beh2Job(BEH2_POINTS.A, { partitioning: "en" }),
  front: beh2Job(BEH2_POINTS.A, { partitioning: "mp" }),
};
const NAMES = { back: "F⁻, back door", hidden: "BeH₂, hidden", front: "BeH₂, front door" };
const SPAN: Point = [-0.7, 1.3];
const [SUM, PADE] = [seriesColour(1), seriesColour(2)];

export function Pade(): ReactNode {
  const [name, setName] = useState<keyof typeof CASES>("back");
  const [order, setOrder] = useState(4);
  const job = CASES[name];
  const series = useAnswer("series", [job]);
  const resummations = useAnswer("resummations", { job, span: SPAN });
  const analysis = useAnswer("analyses", [job], "slow");
  const axis = useAnswer("realAxis", { job, span: SPAN }, "slow");
  const [view, found] = [series.value?.[0], analysis.value?.[0]];
  const current = resummations.value?.[order - 2];
  const sums = view && errorsOf(view.energies[0], view.exact[0]);
  const resummed = view && resummations.value?.map(({ energy }) => (energy ?? NaN) - view.exact[0]);
  const test = (): void => {
    setName("back");
    setOrder(20);
  };
  const along = (values: number[]): Sample[] => values.map((value, k) => [axis.value!.z[k], value]);
  const exact = axis.value?.levels[axis.value.followed];
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={test}
      job={{ ...job, method: { ...job.method, order } }}
      answers={[series, resummations, analysis, axis]}
      controls={
        <>
          <Slider label="Highest order" value={order} min={2} max={ORDER} step={1} onChange={setOrder} />
          <Choice label="Series" choices={NAMES} value={name} onChange={setName} />
        </>
      }
      readings={{
        "Radius of convergence": found && !analysis.pending ? radiusReading(found.radius ?? Infinity) : undefined,
        "Error of the sum": sums && sizeText(sums[order]),
        Approximant:
          current && `[${current.denominator}, ${current.numerator}]${current.hasNearPole ? ", pole near 1" : ""}`,
        "Error of the approximant": resummed && sizeText(resummed[order - 2]),
      }}
    >
      <Figure title="The poles" tall>
        <ComplexPlane
          label="The poles of the approximant"
          legend={{ "Branch point": { colour: SUM }, Poles: { colour: PADE } }}
        >
          {found?.branchPoint && !analysis.pending && <BranchPoint z={found.branchPoint.z} colour={SUM} />}
          <Dots points={current?.poles.map(({ re, im }) => [re, im]) ?? []} colour={PADE} radius={4} hollow />
        </ComplexPlane>
      </Figure>
      <Figure
        title="The energy for real $z$"
        hint="Beyond first order"

        stale={axis.pending}
      >
        {exact && current && (
          <Chart
            label="The exact energy, the partial sum and the approximant along the real axis"
            x={{ label: "z", range: SPAN }}
            y={{ label: "Energy / hartree", range: extent([0, ...exact.slice(Math.floor(exact.length / 4))], 0.6) }}
            legend={{ Exact: { colour: "var(--edge)" }, "Partial sum": { colour: SUM }, Padé: { colour: PADE } }}
          >
            {found?.radius && <Box x={[-found.radius, found.radius]} colour={SUM} opacity={0.08} />}
            <Rule x={1} label="H" />
            {axis.value!.levels.map((level, state) => (
              <Line key={state} points={along(level)} colour="var(--edge)" width={level === exact ? 8 : 2} />
            ))}
            <Line points={along(current.polynomial)} colour={SUM} width={2.5} />
            <Line points={along(current.rational)} colour={PADE} width={2.5} />
          </Chart>
        )}
      </Figure>
      <Figure title="Error at $z = 1$" hint="Drag the order">
        {sums && resummed && (
          <ErrorPlot
            range={[1e-12, 1e6]}
            order={order}
            onOrder={(to) => setOrder(Math.max(2, Math.min(ORDER, to)))}
            curves={[
              { name: "Partial sum", colour: SUM, errors: sums },
              { name: "Padé", colour: PADE, errors: [NaN, NaN, ...resummed] },
            ]}
          />
        )}
      </Figure>
    </LessonPage>
  );
}
