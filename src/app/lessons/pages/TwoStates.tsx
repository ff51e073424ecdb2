import { type ReactNode, useState } from "react";
import { type Complex, complex } from "../../../math/complex.ts";
import { BEH2_POINTS, BEH2_VALENCE } from "../../../methods/series/beh2.ts";
import {
  intruderKind,
  twoStateBranchPoint,
  twoStateLevels,
  type TwoStateModel,
  twoStateRadius,
  twoStateSeries,
  withBranchPoint,
} from "../../../methods/series/two-state.ts";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Box, Handle, Line, Rule } from "../../charts/marks.tsx";
import { spread } from "../../charts/scales.ts";
import { BranchPoint, ComplexPlane } from "../../series/ComplexPlane.tsx";
import { ErrorPlot, errorsOf } from "../../series/ErrorPlot.tsx";
import { branchPointText, KIND_NAMES, sizeText } from "../../series/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import { beh2Job, levelsAsJob } from "../jobs.ts";
import { Choice, Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";
import { radiusReading } from "../kit/readings.tsx";

const TEXT = String.raw`
Perturbation theory splits the Hamiltonian as $H_0 + zV$, expands the energy in powers of $z$, and then sets $z = 1$.
The smallest example has our own state and one other. $H_0$ puts them $\Delta\varepsilon$ apart, the diagonal of $H$
puts them $\Delta H$ apart, and $V$ couples them.

For real $z$ the two levels repel and never touch. For complex $z$ they do meet, at a *branch point* and its mirror image:

$$z_d = \frac{\Delta\varepsilon}{\Delta\varepsilon - \Delta H \mp 2iV}$$

A power series converges in a disc that reaches to the nearest singularity and no further. So everything depends on
whether $z_d$ lies outside the unit circle. If it lies inside, the other state is an *intruder*: the error may fall for a
while, but in the end it grows like $|z_d|^{-n}$.

An intruder comes by the *front door* if $z_d$ lies near the positive axis, by the *back door* if it lies near the
negative one, and is *hidden* if it lies far from both.`;

const PUZZLE = {
  question: String.raw`The coupling is weak, $V = 0.05$, and the states are far apart, $\Delta H = 0.5$. But $H_0$ gives them a gap of only $\Delta\varepsilon = 0.1$. What happens?`,
  options: [
    "It converges, as the coupling is weak",
    "It diverges through the front door",
    "It diverges through the back door",
  ],
  answer: 2,
  explanation: String.raw`The gap is too small at $z = 0$ and grows with $z$, so it closes at a negative $z$. However weak the coupling, $H_0$ must supply at least half of the true gap.`,
};

const ORDER = 40;
const MODELS = {
  safe: { zerothGap: 0.5, gap: 0.4, coupling: 0.2 },
  back: { zerothGap: 0.1, gap: 0.5, coupling: 0.05 },
  wrong: { zerothGap: -0.1, gap: 0.5, coupling: 0.05 },
};
const NAMES = { safe: "Convergent", back: "Back door", wrong: "Wrong ordering", mp: "BeH₂, MP", en: "BeH₂, EN" };
const BEH2 = (["mp", "en"] as const).map((partitioning) =>
  beh2Job(BEH2_POINTS.B, { partitioning, valence: BEH2_VALENCE[2] }),
);
const REAL_Z = spread(-1.6, 1.6, 161);

export function TwoStates(): ReactNode {
  const [model, setModel] = useState<TwoStateModel>(MODELS.safe);
  const [side, setSide] = useState(1);
  const molecule = useAnswer("analyses", BEH2, "slow");
  const [mp, en] = molecule.value?.map(({ pairs }) => pairs[0]) ?? [];
  const presets = { ...MODELS, mp, en };
  const { zerothGap, gap, coupling } = model;
  const point = coupling === 0 ? undefined : twoStateBranchPoint(model);
  const radius = twoStateRadius(model);
  // Coupled levels keep their order along the real axis; uncoupled ones cross.
  const exact = coupling === 0 ? 0 : twoStateLevels(model, complex(1))[zerothGap < 0 ? 1 : 0].re;
  const errors = errorsOf(twoStateSeries(model, ORDER), exact);
  const ours = zerothGap < 0 ? 1 : 0;
  const drag = (z: Complex): void => {
    setSide(z.im < 0 ? -1 : 1);
    setModel(withBranchPoint(model, z));
  };
  const slider = (key: keyof TwoStateModel): { value: number; step: number; onChange: (value: number) => void } => ({
    value: model[key],
    step: 0.005,
    onChange: (value) => setModel({ ...model, [key]: value }),
  });
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={() => setModel(MODELS.back)}
      job={levelsAsJob(
        [
          [0, coupling],
          [coupling, gap],
        ],
        { name: "series", order: ORDER },
        zerothGap,
      )}
      answers={[molecule]}
      controls={
        <>
          <Slider label="Zeroth-order gap" symbol="\Delta\varepsilon" min={-0.5} max={1} {...slider("zerothGap")} />
          <Slider label="Diagonal gap" symbol="\Delta H" min={0} max={1} {...slider("gap")} />
          <Slider label="Coupling" symbol="V" min={0} max={0.4} {...slider("coupling")} />
          <Choice
            label="Examples"
            choices={NAMES}
            value={(Object.keys(presets) as (keyof typeof NAMES)[]).find((name) => presets[name] === model)}
            onChange={(name) => setModel(presets[name] ?? model)}
          />
        </>
      }
      readings={{
        "Radius of convergence": radiusReading(radius),
        "Branch point": point ? branchPointText(point) : "none",
        Intruder:
          point && radius < 1 ? (radius === 0 ? "zero denominator" : KIND_NAMES[intruderKind(point, model)]) : "none",
        [`Error at order ${ORDER}`]: sizeText(errors[ORDER]),
      }}
    >
      <Figure title="The plane of $z$" hint="Drag the branch point" tall>
        <ComplexPlane label="The branch point and the unit circle" reach={1.5} onDrag={drag}>
          {point && <BranchPoint z={point} colour={seriesColour(radius < 1 ? 1 : 0)} />}
          {point && <Handle at={[point.re, side * point.im]} colour={seriesColour(radius < 1 ? 1 : 0)} />}
        </ComplexPlane>
      </Figure>
      <Figure title="Error of the series">
        <ErrorPlot
          curves={[{ name: "Error", colour: seriesColour(radius < 1 ? 1 : 0), errors }]}
          range={[1e-12, 1e4]}
        />
      </Figure>
      <Figure title="The levels for real $z$" hint="The series converges in the band">
        <Chart
          label="The two levels along the real axis"
          x={{ label: "z", range: [-1.6, 1.6] }}
          y={{ label: "Energy / hartree", range: [-0.7, 1] }}
          legend={{ "Our state": { colour: "var(--ink)" }, "The other": { colour: seriesColour(3) } }}
        >
          <Box x={[-radius, radius]} colour={seriesColour(radius < 1 ? 1 : 0)} opacity={0.1} />
          <Rule x={1} label="H" />
          {[0, 1].map((state) => (
            <Line
              key={state}
              points={REAL_Z.map((z) => [z, twoStateLevels(model, complex(z))[state].re])}
              colour={state === ours ? "var(--ink)" : seriesColour(3)}
              width={2.5}
            />
          ))}
        </Chart>
      </Figure>
    </LessonPage>
  );
}
