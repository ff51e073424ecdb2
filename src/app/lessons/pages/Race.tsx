import { type ReactNode, useState } from "react";
import { BEH2_POINTS, BEH2_STATES, BEH2_VALENCE, beh2HalfBond } from "../../../methods/series/beh2.ts";
import { Chart, seriesColour, useFrame } from "../../charts/Chart.tsx";
import { Handle, Label, Line, Rule } from "../../charts/marks.tsx";
import { extent, spread } from "../../charts/scales.ts";
import { BranchPoint, ComplexPlane } from "../../series/ComplexPlane.tsx";
import { ErrorPlot, errorsOf } from "../../series/ErrorPlot.tsx";
import { PARTITIONING_NAMES, sizeText } from "../../series/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import { beh2Job, ORDER } from "../jobs.ts";
import { Choice, Slider } from "../kit/controls.tsx";
import { Ladder } from "../kit/Ladder.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";
import { analysisReadings } from "../kit/readings.tsx";

const TEXT = String.raw`
Push a beryllium atom into H₂, and the ground state changes from $1b_2^2$ to $3a_1^2$ on the way. Both configurations
must be in the *model space*. Perturbation theory adds all the others, through an effective Hamiltonian of size two:

$$H_\text{eff} = PHP + PV\frac{Q}{E_0 - H_0}VP + \cdots$$

The sum is full CI whatever $H_0$ we choose, if it has a sum at all. *Møller-Plesset* (MP) adds up orbital energies.
*Epstein-Nesbet* (EN) takes the diagonal of $H$. *Forced degeneracy* (FD) gives both valence orbitals one energy, which
pulls the upper model state away from the outer ones. *Optimised* (OPT) fits the lowest levels of $H_0$ so that third
and fourth order come out right.

Watch the upper model level in the ladder. The nearer it comes to the red one, to which it couples strongly, the further the branch point moves
into the unit circle. The orbitals matter too: in those of $1b_2^2$, Brillouin's theorem cuts its coupling to $1b_2\,2b_2$, though another state may intrude instead.`;

const PUZZLE = {
  question:
    "Epstein-Nesbet puts the whole diagonal into $H_0$, and so leaves the smallest perturbation. Where does it finish at point B?",
  options: ["First: it has the largest radius", "In the middle", "Last: it has the smallest radius"],
  answer: 2,
  explanation:
    "A strongly coupled pair needs a gap larger than its true one. Epstein-Nesbet gives it less, while forced degeneracy exaggerates it and converges.",
};

const PARTITIONINGS = ["mp", "en", "fd", "opt"] as const;
const SHORT_NAMES = { mp: "MP", en: "EN", fd: "FD", opt: "OPT" };
const [NEAREST, FARTHEST] = [2.2, 3.3];
const PATH = spread(NEAREST, FARTHEST, 23).map((distance) => Number(distance.toFixed(2)));
const valence = BEH2_VALENCE[2];
const PATH_JOBS = PATH.map((distance) => beh2Job(distance, { partitioning: "mp", valence }));

/** The molecule to scale, in the corner of a chart. */
function Sketch({ distance }: { distance: number }): ReactNode {
  const { left, right, bottom } = useFrame();
  const unit = (right - left) / 26;
  const atoms = [-1, 1].map((side) => [distance, side * beh2HalfBond(distance)]);
  return (
    <g
      transform={`translate(${left + 0.44 * (right - left)} ${bottom - 2.1 * unit}) scale(${unit})`}
      stroke="var(--muted)"
      strokeWidth={0.07}
    >
      <polygon points={`0,0 ${atoms.join(" ")}`} fill="none" strokeDasharray="0.15 0.15" />
      <circle r={0.75} fill="var(--tint)" />
      {atoms.map(([cx, cy]) => (
        <circle key={cy} {...{ cx, cy }} r={0.42} fill="var(--surface)" />
      ))}
    </g>
  );
}

export function Race(): ReactNode {
  const [distance, setDistance] = useState(BEH2_POINTS.A);
  const [chosen, setChosen] = useState<(typeof PARTITIONINGS)[number]>("mp");
  const [meanEnergy, setMeanEnergy] = useState<number>();
  const [orbitals, setOrbitals] = useState<keyof typeof BEH2_STATES>("3a1^2");
  const orbitalsFrom = orbitals === "3a1^2" ? undefined : BEH2_STATES[orbitals];
  const jobs = PARTITIONINGS.map((partitioning) =>
    beh2Job(distance, {
      partitioning,
      valence,
      orbitalsFrom,
      meanEnergy: partitioning === "fd" ? meanEnergy : undefined,
    }),
  );
  const series = useAnswer("series", jobs);
  const analyses = useAnswer("analyses", jobs, "slow");
  const path = useAnswer("levels", PATH_JOBS, "slow");
  const index = PARTITIONINGS.indexOf(chosen);
  const [views, found] = [series.value, analyses.pending ? undefined : analyses.value];
  const errors = views?.map(({ energies, exact }) => errorsOf(energies[0], exact[0]));
  const moveTo = (to: number): void => {
    setDistance(Number(to.toFixed(2)));
    setMeanEnergy(undefined);
  };
  const test = (): void => {
    moveTo(BEH2_POINTS.B);
    setChosen("en");
    setOrbitals("3a1^2");
  };
  const forceEnergy = (energy: number): void => {
    setMeanEnergy(energy);
    setChosen("fd");
  };
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={test}
      job={jobs[index]}
      answers={[series, analyses, path]}
      controls={
        <>
          <Slider
            label="Distance from Be to H₂"
            value={distance}
            min={NEAREST}
            max={FARTHEST}
            step={0.01}
            unit=" bohr"
            onChange={moveTo}
          />
          <Slider
            label="Valence energy of FD"
            value={meanEnergy ?? views?.[2].valenceEnergy ?? -0.3}
            min={-0.5}
            max={-0.05}
            step={0.005}
            onChange={forceEnergy}
          />
          <Choice label="Partitioning" choices={SHORT_NAMES} value={chosen} onChange={setChosen} />
          <Choice
            label="Orbitals of"
            choices={{ "3a1^2": "3a₁²", "1b2^2": "1b₂²", "3B2": "³B₂" }}
            value={orbitals}
            onChange={setOrbitals}
          />
        </>
      }
      readings={{
        ...analysisReadings(found?.[index], views?.[index].growthRadius),
        [`Error at order ${ORDER}`]: errors && sizeText(errors[index][ORDER]),
      }}
    >
      <Figure title="Error of the ground state" hint={PARTITIONING_NAMES[chosen]}>
        {errors && (
          <ErrorPlot
            range={[1e-7, 10]}
            curves={PARTITIONINGS.map((name, k) => ({
              name: SHORT_NAMES[name],
              colour: seriesColour(k),
              errors: errors[k],
              faint: k !== index,
            }))}
          />
        )}
      </Figure>
      <Figure title="The nearest branch points" stale={analyses.pending}>
        <ComplexPlane label="The branch point of each partitioning" reach={1.45}>
          {analyses.value?.map(
            ({ branchPoint }, k) =>
              branchPoint && (
                <g key={k}>
                  <BranchPoint z={branchPoint.z} colour={seriesColour(k)} disc={k === index} />
                  <Label
                    at={[branchPoint.z.re, (k < 2 ? 1 : -1) * branchPoint.z.im]}
                    shift={[k % 2 ? -9 : 9, 4]}
                    anchor={k % 2 ? "end" : "start"}
                    colour={seriesColour(k)}
                  >
                    {SHORT_NAMES[PARTITIONINGS[k]]}
                  </Label>
                </g>
              ),
          )}
        </ComplexPlane>
      </Figure>
      <Figure title="The levels of $H_0$">
        {views && (
          <Ladder
            range={[-0.05, 1]}
            columns={PARTITIONINGS.map((name, k) => ({
              name: SHORT_NAMES[name],
              rungs: views[k].ladder,
              intruder: found?.[k].branchPoint?.outer.label,
            }))}
          />
        )}
      </Figure>
      <Figure title="Full CI along the path" hint="Drag along it">
        {path.value && (
          <Chart
            label="The two lowest states along the insertion path"
            x={{ label: "Distance / bohr", range: [NEAREST, FARTHEST] }}
            y={{ label: "Energy / hartree", range: extent(path.value.flat()) }}
            onDrag={([to]) => moveTo(to)}
          >
            {Object.entries(BEH2_POINTS).map(([name, at]) => (
              <Rule key={name} x={at} label={name} colour="var(--edge)" />
            ))}
            <Sketch distance={distance} />
            {[0, 1].map((state) => (
              <Line
                key={state}
                points={PATH.map((at, k) => [at, path.value![k][state]])}
                colour={state ? "var(--muted)" : "var(--ink)"}
              />
            ))}
            {views && <Handle at={[distance, views[0].exact[0]]} colour="var(--accent)" />}
          </Chart>
        )}
      </Figure>
    </LessonPage>
  );
}
