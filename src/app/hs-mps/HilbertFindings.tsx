import { type ReactNode, useState } from "react";
import type { Comparison, HilbertResult, SchmidtSpectra } from "../../methods/hs-mps/result.ts";
import { CURVE_TITLES, headingOf, spectraIn } from "../../methods/hs-mps/rows.ts";
import { Chart, seriesColour, type Stroke } from "../charts/Chart.tsx";
import { Box, Dots, Label, Line, Rule, type Sample } from "../charts/marks.tsx";
import { Card } from "../ui/Card.tsx";

const LEAST_WEIGHT = 1e-10;
/** In hartree. An energy that is nearer than this to the lowest is drawn here. */
const LEAST_ERROR = 1e-7;

const legendOf = (titles: string[]): Record<string, Stroke> =>
  Object.fromEntries(titles.map((title, k) => [title, { colour: seriesColour(k) }]));
const counted = (values: readonly number[]): Sample[] => values.map((value, k) => [k + 1, value]);
const wholeNumber = (value: number): string => (Number.isInteger(value) ? `${value}` : "");

function Spectra({ own, exact }: { own: SchmidtSpectra; exact?: SchmidtSpectra }): ReactNode {
  const [showsExact, setShowsExact] = useState(false);
  const curves = spectraIn(showsExact && exact ? exact : own);
  const longest = Math.max(...curves.map(([, weights]) => weights.filter((weight) => weight > LEAST_WEIGHT).length));
  return (
    <Card title="Schmidt spectra" note="At the middle. The faster the fall, the fewer states are needed">
      <Chart
        label="Squared Schmidt values in falling order, for each way of cutting the state"
        x={{ label: "State", range: [0, longest + 1], tickText: wholeNumber }}
        y={{ label: "Weight", range: [LEAST_WEIGHT, 2], log: true }}
        legend={legendOf(curves.map(([title]) => title))}
      >
        {curves.map(([title, weights], k) => (
          <Line key={title} points={counted(weights)} colour={seriesColour(k)} dots={longest < 80} />
        ))}
      </Chart>
      {exact && (
        <label className="help">
          <input type="checkbox" checked={showsExact} onChange={({ target }) => setShowsExact(target.checked)} /> Show
          those of the exact full CI vector
        </label>
      )}
    </Card>
  );
}

/** The nodes that the manifold allows. At the middle particle they show how much of the state passes through each. */
function ConfigurationGraph({ ranges, spectra, particles, form }: HilbertResult): ReactNode {
  const nodes = ranges.flatMap(([first, last], k) =>
    Array.from({ length: last - first + 1 }, (_, p): Sample => [k + 1, first + p]),
  );
  const highest = Math.max(...ranges.flat());
  return (
    <Chart
      label="The spin orbitals that each particle may occupy"
      x={{ label: form === "hole" ? "Hole" : "Electron", range: [0.4, particles + 0.6], tickText: wholeNumber }}
      y={{ label: "Spin orbital", range: [0, highest + 1], tickText: wholeNumber }}
      legend={{
        Allowed: { colour: "var(--muted)" },
        ...(spectra && { "Weight at the middle": { colour: seriesColour(0) } }),
      }}
    >
      <Dots points={nodes} colour="var(--muted)" radius={highest > 30 ? 2 : 3} />
      {spectra?.byLastOrbital.map(
        (weight, p) =>
          weight > 1e-4 && (
            <Dots
              key={p}
              points={[[particles >> 1, p + 1]]}
              colour={seriesColour(0)}
              radius={2 + 9 * Math.sqrt(weight)}
            />
          ),
      )}
    </Chart>
  );
}

function Bonds({ bondDimensions, exactDimensions: { left, right } }: HilbertResult): ReactNode {
  const curves = { Kept: bondDimensions, "Exact from the left": left, "Exact from the right": right };
  return (
    <Chart
      label="The bond dimension after each particle"
      x={{ label: "Bond", range: [0.5, left.length + 0.5], tickText: wholeNumber }}
      y={{ range: [0.8, 2 * Math.max(5, ...left, ...right, ...bondDimensions)], log: true }}
      legend={legendOf(Object.keys(curves))}
    >
      {Object.values(curves).map((own, k) => (
        <Line key={k} points={counted(own)} colour={seriesColour(k)} dots />
      ))}
    </Chart>
  );
}

function Curves({ curves, levels }: Comparison): ReactNode {
  const all = Object.keys(CURVE_TITLES).map((kind) => curves[kind as keyof typeof CURVE_TITLES]);
  const energies = [...all.flat(), ...levels].map(({ energy }) => energy);
  const above = (energy: number): number => Math.max(LEAST_ERROR, energy - Math.min(...energies));
  const isExact = levels.some(({ name }) => name === "fci");
  return (
    <Chart
      label="The energy's error against the bond dimension"
      x={{ label: "Bond dimension", range: [0, 1.05 * curves.hilbert.at(-1)!.dimension], tickText: wholeNumber }}
      y={{
        label: isExact ? "Above full CI / Eh" : "Above the lowest / Eh",
        range: [LEAST_ERROR / 2, 5 * Math.max(1e-4, ...energies.map(above))],
        log: true,
      }}
      legend={legendOf(Object.values(CURVE_TITLES))}
    >
      {levels.map(
        ({ name, energy }, k) =>
          above(energy) > LEAST_ERROR && (
            <g key={name}>
              <Rule y={above(energy)} />
              <Label at={[0, above(energy)]} shift={[4, k === 0 ? -4 : 13]}>
                {name.toUpperCase()}
              </Label>
            </g>
          ),
      )}
      {all.map((own, k) => (
        <Line
          key={k}
          points={own.map(({ dimension, energy }) => [dimension, above(energy)])}
          colour={seriesColour(k)}
          dots
        />
      ))}
    </Chart>
  );
}

export default function HilbertFindings({ found }: { found: HilbertResult }): ReactNode {
  const { spectra, comparison, excitationWeights, exactDimensions } = found;
  return (
    <div className="pair">
      {spectra && <Spectra own={spectra} exact={comparison?.exactSpectra} />}
      <Card title="Configuration graph" note={headingOf(found)}>
        <ConfigurationGraph {...found} />
      </Card>
      {spectra && (
        <Card
          title="Bond dimensions"
          note={`An exact ordinary MPS needs ${Math.max(...exactDimensions.fock).toLocaleString("en-US")}`}
        >
          <Bonds {...found} />
        </Card>
      )}
      <Card title="Weights by excitation level">
        <Chart
          label="The weight of the determinants of each excitation level"
          x={{ label: "Excited electrons", range: [-0.6, excitationWeights.length - 0.4], tickText: wholeNumber }}
          y={{ range: [1e-8, 2], log: true }}
        >
          {excitationWeights.map(
            (weight, level) =>
              weight > 1e-8 && (
                <Box key={level} x={[level - 0.38, level + 0.38]} y={[1e-8, weight]} colour={seriesColour(0)} />
              ),
          )}
        </Chart>
      </Card>
      {comparison && (
        <Card title="Beside DMRG and truncated CI">
          <Curves {...comparison} />
        </Card>
      )}
    </div>
  );
}
