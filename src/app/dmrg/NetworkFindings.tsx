import type { ReactNode } from "react";
import { sum } from "../../math/vector.ts";
import type { DmrgExtrapolation, NetworkResult } from "../../methods/dmrg/result.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Dots, Label, Line, type Sample } from "../charts/marks.tsx";
import { extent } from "../charts/scales.ts";
import { Card } from "../ui/Card.tsx";
import { fixed } from "../ui/notation.tsx";
import { MutualInformation } from "./MutualInformation.tsx";

const STROKES = {
  "Energy above the least": { colour: seriesColour(0) },
  "Discarded weight": { colour: seriesColour(1) },
};

/** Those of the irrep with the lowest state. */
function Sweeps({ sweeps: all }: Pick<NetworkResult, "sweeps">): ReactNode {
  const best = all.reduce((a, b) => (b.energies[0] < a.energies[0] ? b : a));
  const sweeps = all.filter(({ irrep }) => irrep === best.irrep);
  const above = sweeps.map(({ energies }, k): Sample => [k + 1, energies[0] - best.energies[0] || null]);
  const weights = sweeps.map(({ width, discardedWeight }, k): Sample => [
    k + 1,
    (width === 2 && discardedWeight) || null,
  ]);
  return (
    <Chart
      label="Energy and discarded weight by sweep"
      x={{ label: "Sweep", range: [0.5, sweeps.length + 0.5] }}
      y={{ range: [1e-12, 10], log: true }}
      legend={STROKES}
    >
      <Line points={above} {...STROKES["Energy above the least"]} dots />
      <Line points={weights} {...STROKES["Discarded weight"]} dots />
      {sweeps.map(
        ({ dimension }, k) =>
          dimension !== sweeps[k - 1]?.dimension && (
            <Label key={k} at={[k + 1, 1]} shift={[-4, 0]}>
              {dimension}
            </Label>
          ),
      )}
    </Chart>
  );
}

function Extrapolation({ points, energy, error }: DmrgExtrapolation): ReactNode {
  const samples = points.map((own) => [own.discardedWeight, 1000 * (own.energy - energy)] as const);
  const [weight, rise] = [0, 1].map((axis) => samples.reduce((total, own) => total + own[axis], 0));
  const widest = 1.15 * Math.max(1e-13, ...samples.map(([own]) => own));
  return (
    <Chart
      label="The energy against the discarded weight"
      x={{
        label: "Discarded weight",
        range: [-0.04 * widest, widest],
        tickText: (value) => (value ? value.toExponential() : "0"),
      }}
      y={{ label: "Above the limit / mEh", range: extent([-1000 * error, ...samples.map(([, own]) => own)], 0.12) }}
    >
      <Line points={[0, widest].map((own) => [own, (own * rise) / weight])} colour="var(--muted)" dashed />
      <Line points={[-1000, 1000].map((side) => [0, side * error])} colour={seriesColour(1)} width={4} />
      <Dots points={samples} colour={seriesColour(0)} />
      {samples.map((at, k) => (
        <Label
          key={k}
          at={at}
          shift={at[0] < widest / 2 ? [8, 5] : [-7, -7]}
          anchor={at[0] < widest / 2 ? "start" : "end"}
        >
          {points[k].dimension}
        </Label>
      ))}
    </Chart>
  );
}

/** The cards that chains and trees share. `children` are the network's own. */
export function NetworkFindings({ network, children }: { network: NetworkResult; children?: ReactNode }): ReactNode {
  const { discardedWeight, extrapolation } = network;
  return (
    <div className="pair">
      <Card title="Mutual information" note="Choose an orbital to see it">
        <MutualInformation {...network} />
        <p className="help">The entropies add up to {sum(network.entropies).toFixed(3)}.</p>
      </Card>
      <Card title="Sweeps" note={`Discarded weight ${discardedWeight.toExponential(1)}`}>
        <Sweeps sweeps={network.sweeps} />
      </Card>
      {children}
      {extrapolation && (
        <Card
          title="Extrapolation"
          note={`${fixed(extrapolation.energy, 7)} ± ${extrapolation.error.toExponential(0)} hartree`}
        >
          <Extrapolation {...extrapolation} />
          {extrapolation.byDimension !== undefined && (
            <p className="help">A parabola in 1/M gives {fixed(extrapolation.byDimension, 7)}.</p>
          )}
        </Card>
      )}
    </div>
  );
}
