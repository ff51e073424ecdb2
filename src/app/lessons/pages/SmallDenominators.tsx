import { type ReactNode, useState } from "react";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Dots, Label, Line, Rule, type Sample } from "../../charts/marks.tsx";
import { extent } from "../../charts/scales.ts";
import { fixed } from "../../ui/notation.tsx";
import { sizeText } from "../../series/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import type { Estimates, FewLevelView } from "../engine/few-levels.ts";
import { fewLevelMatrix, levelsAsJob } from "../jobs.ts";
import { Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";

const TEXT = String.raw`
Second-order theory lowers the energy by $V^2/\Delta$ for each level a distance $\Delta$ above the reference. It mixes
that level in with the coefficient $V/\Delta$, and both blow up as the gap closes.

Mixing two normalised states is really a rotation, and $V/\Delta$ is only the small-angle form of Jacobi's angle:

$$\tan 2\varphi = -\frac{2V}{\Delta}$$

This angle stays finite whatever the gap. *Unitary perturbation theory* (UPT) finds it for each level alone, and then
makes all the rotations at once. Its energy is an expectation value, so it never falls below the exact one.

Couple a third level, and the angles are no longer quite right. Scaling them all to the least energy mends most of that,
and repeating the step converges on the exact answer.`;

const PUZZLE = {
  question:
    "With two levels only, close the gap completely. Second order divides by zero. What does unitary theory give?",
  options: ["The exact energy", "A finite but poor energy", "No finite energy either"],
  answer: 0,
  explanation:
    "The angle is 45°, which makes the even mixture of the two states. For two levels Jacobi's rotation is the exact solution, at any gap.",
};

const STROKES = {
  Exact: { colour: "var(--edge)" },
  "Second order": { colour: seriesColour(1) },
  UPT: { colour: seriesColour(0) },
  "Optimised UPT": { colour: seriesColour(2), dashed: true },
};
const degrees = (radians: number): number => (180 * radians) / Math.PI;

function Turning({ here, angles }: FewLevelView): ReactNode {
  const marks = [
    ["UPT", here.angles.unitary, here.unitary],
    ["Optimised UPT", here.angles.optimised, here.optimised],
  ] as const;
  return (
    <Chart
      label="The energy against the angle of rotation"
      x={{ label: "Angle / degrees", range: [degrees(angles[0]), degrees(angles.at(-1)!)] }}
      y={{ label: "Energy / hartree", range: extent([here.exact, ...here.energyAt], 0.15) }}
    >
      <Rule y={here.exact} label="exact" />
      <Line points={angles.map((angle, k) => [degrees(angle), here.energyAt[k]])} colour="var(--ink)" />
      {marks.map(([name, angle, energy], k) => (
        <g key={name}>
          <Dots points={[[degrees(angle), energy]]} colour={STROKES[name].colour} radius={k ? 9 : 5.5} hollow={k > 0} />
          <Label at={[degrees(angle), energy]} shift={[0, k ? 24 : -15]} anchor="middle" colour={STROKES[name].colour}>
            {name}
          </Label>
        </g>
      ))}
    </Chart>
  );
}

function Repeating({ iterated }: FewLevelView): ReactNode {
  const strokes = {
    UPT: STROKES.UPT,
    "Optimised UPT": STROKES["Optimised UPT"],
    "Jacobi sweeps": { colour: seriesColour(3) },
  };
  const floor = 1e-10;
  return (
    <Chart
      label="The residual after each step"
      x={{ label: "Step", range: [-0.3, iterated.plain.length - 0.7] }}
      y={{ label: "Residual", range: [floor / 3, 1], log: true }}
      legend={strokes}
    >
      {[iterated.plain, iterated.optimised, iterated.jacobi].map((residuals, k) => (
        <Line
          key={k}
          points={residuals.map((value, step) => [step, Math.max(floor, value)])}
          {...Object.values(strokes)[k]}
          dots
        />
      ))}
    </Chart>
  );
}

export function SmallDenominators(): ReactNode {
  const [levels, setLevels] = useState({ gap: 0.5, coupling: 0.15, thirdCoupling: 0 });
  const answer = useAnswer("fewLevels", levels);
  const [view, here] = [answer.value, answer.value?.here];
  const slider = (key: keyof typeof levels): { value: number; step: number; onChange: (value: number) => void } => ({
    value: levels[key],
    step: 0.01,
    onChange: (value) => setLevels({ ...levels, [key]: value }),
  });
  const sweep = (value: (estimates: Estimates) => number | null): Sample[] =>
    view?.sweep.map((own) => [own.gap, value(own)]) ?? [];
  const alongGap = {
    x: { label: "Gap / hartree", range: [-1, 1] as const },
    onDrag: ([gap]: readonly number[]): void => setLevels({ ...levels, gap: Number(gap.toFixed(2)) }),
  };
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={() => setLevels({ ...levels, gap: 0, thirdCoupling: 0 })}
      job={levelsAsJob(fewLevelMatrix(levels), { name: "upt", angle: "plain" })}
      answers={[answer]}
      controls={
        <>
          <Slider label="Gap" symbol="\Delta" min={-1} max={1} {...slider("gap")} />
          <Slider label="Coupling" symbol="V" min={0.01} max={0.4} {...slider("coupling")} />
          <Slider label="Coupling to a third level" min={0} max={0.4} {...slider("thirdCoupling")} />
        </>
      }
      readings={{
        "Exact energy": here && fixed(here.exact, 5),
        "Second order": here && (here.secondOrder === null ? sizeText(null) : fixed(here.secondOrder, 5)),
        "Unitary theory": here && fixed(here.unitary, 5),
        "With the best angle": here && fixed(here.optimised, 5),
      }}
    >
      <Figure title="The energy" hint="Drag the gap">
        {here && (
          <Chart
            label="The energies against the gap"
            {...alongGap}
            y={{ label: "Energy / hartree", range: [-1.2, 0.6] }}
            legend={STROKES}
          >
            <Rule x={here.gap} />
            <Line points={sweep(({ exact }) => exact)} {...STROKES.Exact} width={8} />
            <Line points={sweep(({ secondOrder }) => secondOrder)} {...STROKES["Second order"]} />
            <Line points={sweep(({ unitary }) => unitary)} {...STROKES.UPT} />
            <Line points={sweep(({ optimised }) => optimised)} {...STROKES["Optimised UPT"]} width={3} />
            <Dots points={[[here.gap, here.secondOrder]]} {...STROKES["Second order"]} />
            <Dots points={[[here.gap, here.unitary]]} {...STROKES.UPT} />
          </Chart>
        )}
      </Figure>
      <Figure title="The size of the angle" hint="Drag the gap">
        {here && (
          <Chart
            label="The angle against the gap"
            {...alongGap}
            y={{ label: "Angle / degrees", range: [0, 180], ticks: [0, 45, 90, 135, 180] }}
            legend={{ "V / Δ": STROKES["Second order"], "Jacobi's angle": STROKES.UPT }}
          >
            <Rule x={here.gap} />
            <Line
              points={sweep(({ angles }) => angles.firstOrder && degrees(angles.firstOrder))}
              {...STROKES["Second order"]}
            />
            <Line points={sweep(({ angles }) => degrees(angles.unitary))} {...STROKES.UPT} />
            <Dots points={[[here.gap, degrees(here.angles.unitary)]]} {...STROKES.UPT} />
          </Chart>
        )}
      </Figure>
      <Figure title="Turning the reference">{view && <Turning {...view} />}</Figure>
      <Figure title="Repeating the rotation">{view && <Repeating {...view} />}</Figure>
    </LessonPage>
  );
}
