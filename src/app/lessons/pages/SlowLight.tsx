import { type ReactNode, useState } from "react";
import { SPEED_OF_LIGHT } from "../../../chemistry/units.ts";
import { Chart, seriesColour } from "../../charts/Chart.tsx";
import { Dots, Line, Rule } from "../../charts/marks.tsx";
import { extent, spread } from "../../charts/scales.ts";
import { fixed } from "../../ui/notation.tsx";
import { useAnswer } from "../engine/answers.ts";
import type { SlowLightAtom } from "../engine/light.ts";
import { slowLightJob } from "../jobs.ts";
import { Slider } from "../kit/controls.tsx";
import { Figure, LessonPage } from "../kit/LessonPage.tsx";

const TEXT = String.raw`
Near a nucleus of charge $Z$, an electron moves at about $Z$ atomic units of speed. Light moves at $c = 137$. So relativity
depends on $Z/c$, and slowing light down makes a light atom behave like a heavy one.

This is carbon by Dirac's equation. Its two 2p electrons have fifteen states. Their repulsion sorts these into the terms
³P, ¹D and ¹S, and spin-orbit coupling splits ³P by a little:

$$E(J) - E(J - 1) \propto J / c^2$$

Slow light down, and the coupling begins to rival the repulsion. The terms then mix, on the way to a limit where each electron
has its own $j$ of 1/2 or 3/2. The total $J$ stays sharp all the way. The spin does not.

Meanwhile the 2s spinor, which visits the nucleus, sinks. In lead that is the *inert pair*.`;

const PUZZLE = {
  question:
    "In real carbon the third level lies three times as far up as the second. What is that ratio when Z/c is that of lead?",
  options: ["Still three", "About two", "About six"],
  answer: 1,
  explanation:
    "The $J = 2$ level of ¹D pushes that of ³P down, while $J = 1$ has no partner. In the limit both have one electron in $j = 3/2$, and the ratio is one.",
};

const CARBON = 6;
/** The elements below carbon in the periodic table. */
const RELATIVES = { Ge: 32, Sn: 50, Pb: 82 };
const [SLOWEST, FASTEST] = [8, 137];
const SPEEDS = spread(CARBON / FASTEST, CARBON / SLOWEST, 11).map((ratio) => CARBON / ratio);
const LEVELS = ["J = 0", "J = 1", "J = 2", "J = 2, from ¹D", "J = 0, from ¹S"];
const SPINORS = ["2s", "2p, j = 1/2", "2p, j = 3/2"];

const rounded = (speed: number): number => Math.max(SLOWEST, Math.min(FASTEST, Number(speed.toPrecision(3))));

export function SlowLight(): ReactNode {
  const [speed, setSpeed] = useState(FASTEST);
  const chosen = useAnswer("slowLightAtoms", [speed]);
  const sweep = useAnswer("slowLightAtoms", SPEEDS, "slow");
  const atom = chosen.value?.[0];
  const chart = (label: string, unit: string, names: string[], valuesOf: (own: SlowLightAtom) => number[]): ReactNode =>
    sweep.value && (
      <Chart
        label={label}
        x={{ label: "Z / c", range: [0, 0.78] }}
        y={{ label: `Energy / ${unit}`, range: extent(sweep.value.flatMap(valuesOf)) }}
        legend={Object.fromEntries(names.map((name, k) => [name, { colour: seriesColour(k) }]))}
        onDrag={([ratio]) => setSpeed(rounded(CARBON / Math.max(ratio, 0.01)))}
      >
        {Object.entries(RELATIVES).map(([symbol, charge]) => (
          <Rule key={symbol} x={charge / SPEED_OF_LIGHT} label={symbol} />
        ))}
        {names.map((name, k) => (
          <g key={name}>
            <Line
              points={sweep.value!.map((own, point) => [CARBON / SPEEDS[point], valuesOf(own)[k]])}
              colour={seriesColour(k)}
            />
            {atom && <Dots points={[[CARBON / speed, valuesOf(atom)[k]]]} colour={seriesColour(k)} />}
          </g>
        ))}
      </Chart>
    );
  return (
    <LessonPage
      text={TEXT}
      puzzle={PUZZLE}
      onTest={() => setSpeed(rounded((CARBON * SPEED_OF_LIGHT) / RELATIVES.Pb))}
      job={slowLightJob(speed)}
      answers={[chosen, sweep]}
      controls={
        <Slider
          label="Speed of light"
          symbol="c"
          value={Math.log10(speed)}
          min={0.9}
          max={2.14}
          step={0.01}
          text={`${speed} a.u.`}
          onChange={(power) => setSpeed(rounded(10 ** power))}
        />
      }
      readings={{
        "Like a nucleus of charge": fixed((CARBON * SPEED_OF_LIGHT) / speed, 0),
        "Second level": atom && `${fixed(atom.levels[1], 0)} cm⁻¹`,
        "Third over second": atom && fixed(atom.levels[2] / atom.levels[1], 2),
        "⟨S²⟩ of the lowest": atom && fixed(atom.spinSquared, 2),
      }}
    >
      <Figure title="The levels of 2p²" hint="Drag along the axis" tall>
        {chart("The five levels against Z over c", "cm⁻¹", LEVELS, ({ levels }) => levels)}
      </Figure>
      <Figure title="The valence spinors" tall>
        {chart("The spinors' energies against Z over c", "hartree", SPINORS, ({ spinors }) => spinors)}
      </Figure>
    </LessonPage>
  );
}
