import type { ReactNode } from "react";
import type { PerturbativeDmrgResult } from "../../methods/p-dmrg/result.ts";
import { energyRows, growthRows, headingOf, remarkOn } from "../../methods/p-dmrg/rows.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Dots, ErrorBars, Label, Line, Rule } from "../charts/marks.tsx";
import { extent } from "../charts/scales.ts";
import { Card } from "../ui/Card.tsx";
import { fixed } from "../ui/notation.tsx";
import { TextTable } from "../ui/TextTable.tsx";

const STROKES = { DMRG: { colour: seriesColour(1) }, Corrected: { colour: seriesColour(0) } };

/** Both energies fall to the same limit as the correction vanishes. */
function Extrapolation({ points, energy }: Required<PerturbativeDmrgResult>["extrapolation"]): ReactNode {
  const plain = points.map(
    ({ dmrgEnergy, secondOrder }) => [-1000 * secondOrder.value, 1000 * (dmrgEnergy - energy)] as const,
  );
  const corrected = plain.map(
    ([across, up], k) => [across, up - across, 1000 * (points[k].secondOrder.error ?? 0)] as const,
  );
  const places = corrected.map(([across, up]) => [across, up] as const);
  return (
    <Chart
      label="The energy before and after its correction, against the size of that"
      x={{ label: "Size of the correction / mEh", range: extent([0, ...plain.map(([across]) => across)], 0.08) }}
      y={{ label: "Above the limit / mEh", range: extent([0, ...[...plain, ...places].map(([, up]) => up)], 0.12) }}
      legend={STROKES}
    >
      <Rule y={0} />
      <Line points={[[0, 0], ...plain]} {...STROKES.DMRG} dashed />
      <Dots points={plain} {...STROKES.DMRG} />
      <ErrorBars points={corrected} {...STROKES.Corrected} />
      <Dots points={places} {...STROKES.Corrected} />
      {plain.map((at, k) => (
        <Label key={k} at={at} shift={k === 0 ? [9, 0] : [-9, 0]} anchor={k === 0 ? "start" : "end"}>
          M0 = {points[k].bondDimension}
        </Label>
      ))}
    </Chart>
  );
}

export default function CorrectionFindings({ found }: { found: PerturbativeDmrgResult }): ReactNode {
  const [[titles, ...rows], [growthTitles, ...growth]] = [energyRows(found), growthRows(found)];
  const { extrapolation, sampled } = found;
  return (
    <>
      <Card title="Perturbative DMRG" note={headingOf(found)}>
        <TextTable titles={titles} rows={rows} />
      </Card>
      <div className="pair">
        <Card title={sampled ? "The sampled state" : "The first-order state"} note="As its bond dimension M1 grew">
          {growthTitles && <TextTable titles={growthTitles} rows={growth} />}
          <p className="help">{remarkOn(found)}</p>
        </Card>
        {extrapolation && extrapolation.points.length > 1 && (
          <Card
            title="Extrapolation"
            note={`${fixed(extrapolation.energy, 7)} ± ${extrapolation.error.toExponential(0)} hartree`}
          >
            <Extrapolation {...extrapolation} />
          </Card>
        )}
      </div>
    </>
  );
}
