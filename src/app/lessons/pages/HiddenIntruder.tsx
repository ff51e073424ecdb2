import { type ReactNode, useMemo, useState } from "react";
import { type Complex, complex } from "../../../math/complex.ts";
import { BEH2_POINTS, BEH2_VALENCE } from "../../../methods/series/beh2.ts";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Circle, Dots, Handle, Line } from "../../charts/marks.tsx";
import { extent, type Point } from "../../charts/scales.ts";
import { branchPointText } from "../../series/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import type { Loop } from "../engine/plane.ts";
import { beh2Job, PLANE_REACH } from "../jobs.ts";
import { Choice, Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";
import { analysisReadings } from "../kit/readings.tsx";
import { GapPicture, GapScale, useGapMap } from "./GapMap.tsx";
import { RiemannSurface } from "./RiemannSurface.tsx";

const TEXT = String.raw`
At point B of the BeH₂ path, both the Epstein-Nesbet and the Møller-Plesset series diverge. The usual suspect is an avoided crossing somewhere between $z = -1$ and $z = 1$. The map
shows how far the two model levels of $H_0 + zV$ are from the nearest outer level. Along the real axis that gap stays
open.

Off the axis are bright spots, where it closes. Near each, the two levels are the two signs of one square root:

$$E_\pm(z) \approx E_d \pm c\,\sqrt{z - z_d}$$

So they are not two functions, but one function on a *Riemann surface* with two sheets. One sheet starts from the model
space, and the other from an outer configuration. No series that describes only the model space can reach past the point
where they join.

Drag the loop over the map, and travel round it. The levels move with $z$, and draw curves of their own. You may find places where
the two model states swap. Those do no harm, as the effective Hamiltonian holds both.`;

const PUZZLE = {
  question: "Carry the model state once round the branch point, back to the very same Hamiltonian. What is it then?",
  options: ["The model state, as before", "The intruder", "A mixture of both"],
  answer: 1,
  explanation:
    "One turn changes the sign of the square root, so the two states trade places. Travel on to two turns, and both are home.",
};

const NAMES = { en: "EN", mp: "MP" };
const ARRIVALS = { itself: "itself again", model: "the other model state", outer: "an outer state" };
const ASIDE = complex(0.55, 0.7);
const WINDOW: Point = [-PLANE_REACH, PLANE_REACH];
const pointOf = ({ re, im }: Complex): Point => [re, im];

function Trails({ paths, step }: Pick<Loop, "paths"> & { step: number }): ReactNode {
  const all = paths.flat().map(({ energy }) => energy);
  const strokes = { "Model state": { colour: seriesColour(2) }, "The other": { colour: seriesColour(3) } };
  return (
    <Chart
      label="The paths of the two levels"
      x={{
        label: "Re E / hartree",
        range: extent(
          all.map(({ re }) => re),
          0.15,
        ),
      }}
      y={{
        label: "Im E / hartree",
        range: extent(
          all.map(({ im }) => im),
          0.15,
        ),
      }}
      legend={strokes}
    >
      {Object.values(strokes).map(({ colour }, k) => {
        const points = paths[k].map(({ energy }) => pointOf(energy));
        return (
          <g key={k}>
            <Line points={points.slice(0, step + 1)} colour={colour} width={k ? 2 : 5} />
            <Dots points={[points[0]]} colour={colour} radius={11} hollow />
            <Dots points={[points[step]]} colour={colour} radius={7} />
          </g>
        );
      })}
    </Chart>
  );
}

export function HiddenIntruder(): ReactNode {
  const [partitioning, setPartitioning] = useState<keyof typeof NAMES>("en");
  /** Undefined for the branch point, wherever that is. */
  const [placed, setPlaced] = useState<Complex | undefined>(ASIDE);
  /** Undefined for one that fits on the sheets. */
  const [chosenRadius, setRadius] = useState<number | undefined>(0.2);
  const [turns, setTurns] = useState(1);
  const job = beh2Job(BEH2_POINTS.B, { partitioning, valence: BEH2_VALENCE[2] });
  const map = useGapMap(job);
  const analysis = useAnswer("analyses", map.isShown ? [job] : undefined, "slow");
  const sheets = useAnswer("sheets", map.isShown ? job : undefined, "slow");
  const found = analysis.pending ? undefined : analysis.value?.[0];
  const point = found?.branchPoint?.z;
  const centre = placed ?? sheets.value?.centre.z ?? ASIDE;
  const radius = chosenRadius ?? 0.7 * (sheets.value?.radius ?? 0.2);
  const loop = useAnswer("loop", map.isShown ? { job, centre, radius } : undefined);
  const step = Math.round((turns / 2) * ((loop.value?.paths[0].length ?? 1) - 1));
  const travelled = useMemo(() => loop.value?.paths[0].slice(0, step + 1) ?? [], [loop.value, step]);
  const encircle = (): void => {
    setPlaced(undefined);
    setRadius(undefined);
    setTurns(1);
  };
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={encircle}
      job={job}
      answers={[map, analysis, sheets, loop]}
      controls={
        <>
          <Slider label="Travel" value={turns} min={0} max={2} step={0.01} unit=" turns" onChange={setTurns} />
          <Slider label="Radius of the loop" value={radius} min={0.02} max={0.4} step={0.01} onChange={setRadius} />
          <Choice
            label="Loop"
            choices={{ around: "Round the point", beside: "Beside it" }}
            value={placed ? undefined : "around"}
            onChange={(where) => (where === "around" ? encircle() : setPlaced(ASIDE))}
          />
          <Choice label="Partitioning" choices={NAMES} value={partitioning} onChange={setPartitioning} />
        </>
      }
      readings={{
        "After one turn": loop.value && ARRIVALS[loop.value.arrival],
        "Branch point": point && branchPointText(point),
        ...analysisReadings(found),
      }}
    >
      <Figure title="The gap to the nearest outer level" hint="Drag the loop" tall>
        {map.value && (
          <>
            <Chart
              label={`A map of the gap, ${Math.sqrt(map.value.length)} cells across`}
              x={{ label: "Re z", range: WINDOW }}
              y={{ label: "Im z", range: WINDOW }}
              equal="shrink"
              onDrag={([re, im]) => setPlaced(complex(re, im))}
            >
              <GapPicture gaps={map.value} />
              <Circle radius={1} colour="#fff" dashed />
              <Line points={WINDOW.map((z) => [z, 0])} colour="#fff" width={1} faint />
              <Dots points={[0, 1].map((z) => [z, 0])} colour="#fff" radius={3} />
              <Circle centre={pointOf(centre)} radius={radius} colour="#7df2d0" />
              <Line points={travelled.map(({ z }) => pointOf(z))} colour="#7df2d0" width={3.5} />
              {travelled.length > 0 && <Handle at={pointOf(travelled.at(-1)!.z)} colour="#7df2d0" />}
            </Chart>
            <GapScale />
          </>
        )}
      </Figure>
      <Figure title="The Riemann surface" hint="Height is Re E, colour Im E. Drag to turn" stale={sheets.pending}>
        {sheets.value && <RiemannSurface sheets={sheets.value} path={travelled} />}
      </Figure>
      <Figure title="Where the levels go" hint="Rings mark their starts">
        {loop.value && <Trails paths={loop.value.paths} step={step} />}
      </Figure>
    </LessonPage>
  );
}
