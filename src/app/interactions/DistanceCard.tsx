import type { ReactNode } from "react";
import { ANGSTROM_PER_BOHR, ENERGY_UNITS } from "../../chemistry/units.ts";
import type { ScanPoint } from "../../jobs/scan/scan-result.ts";
import type { InteractionResult, InteractionTerms } from "../../methods/sapt/result.ts";
import { Chart, seriesColour, type Stroke } from "../charts/Chart.tsx";
import { Line, Rule, type Sample } from "../charts/marks.tsx";
import { extent, type Point, spread } from "../charts/scales.ts";
import { sameJson, valueAt } from "../job/draft.ts";
import { useInspection, useSystem } from "../job/inspection.ts";
import { replaceJob } from "../job/opening.ts";
import { useJob } from "../job/store.ts";
import { startRun, useRun } from "../run/store.ts";
import { withDistanceScan, withOneGeometry } from "./distance-scan.ts";
import { useInteraction, useInteractionView } from "./store.ts";

type Found = ScanPoint & { interaction: InteractionResult };

/** Each second-order term is drawn with its exchange partner. */
const GROUPS: Record<string, (keyof InteractionTerms)[]> = {
  Dispersion: ["dispersion", "exchangeDispersion"],
  Exchange: ["exchange"],
  Electrostatics: ["electrostatics"],
  Induction: ["induction", "exchangeInduction", "delta"],
};
const TAIL: Stroke = { colour: "var(--ink)", dashed: true };
const DISPERSION: Stroke = { colour: seriesColour(0) };

const distanceOf = ({ interaction }: Found): number => interaction.separation * ANGSTROM_PER_BOHR;

function Curves({ points, chosen }: { points: Found[]; chosen: Found }): ReactNode {
  const unit = useInteractionView((view) => view.unit);
  const curve = (energyOf: (interaction: InteractionResult) => number): Point[] =>
    points.map((point) => [distanceOf(point), energyOf(point.interaction) * ENERGY_UNITS[unit]]);
  const { terms, c6Oriented } = points[points.length - 1].interaction;
  const groups = Object.entries(GROUPS)
    .filter(([, [key]]) => key in terms)
    .map(([name, keys], index) => ({
      name,
      colour: seriesColour(index),
      points: curve((own) => keys.reduce((total, key) => total + (own.terms[key] ?? 0), 0)),
    }));
  const curves =
    groups.length > 1
      ? [...groups, { name: "Total", colour: "var(--ink)", points: curve(({ energy }) => energy) }]
      : groups;
  const range = extent(points.map(distanceOf), 0.04);
  const tail = spread(range[0], range[1], 40).map((R): Point => [
    R,
    (c6Oriented / (R / ANGSTROM_PER_BOHR) ** 6) * ENERGY_UNITS[unit],
  ]);
  const attraction = curve((own) => -own.terms.dispersion);
  const heights = (samples: Sample[]): number[] => samples.map(([, height]) => height ?? 0);
  const magnitudes = heights([...tail, ...attraction]).filter((height) => height > 0);
  // Exchange rises so steeply that it would flatten the well.
  const [deepest, highest] = extent([0, ...curves.flatMap((own) => heights(own.points))]);
  const pick = ([R]: Point): void => {
    const [nearest] = points.toSorted(
      (left, right) => Math.abs(distanceOf(left) - R) - Math.abs(distanceOf(right) - R),
    );
    useInteractionView.setState({ point: nearest.number });
  };
  const x = { label: "Distance between centres / Å", range };
  return (
    <div className="pair">
      <Chart
        label="Terms against distance"
        x={x}
        y={{ label: unit, range: [deepest, Math.min(highest, -deepest)] }}
        legend={Object.fromEntries(curves.map(({ name, colour }) => [name, { colour }]))}
        onDrag={pick}
      >
        <Rule x={distanceOf(chosen)} />
        {curves.map(({ name, ...own }) => (
          <Line key={name} {...own} dots width={name === "Total" ? 2.6 : 1.6} />
        ))}
      </Chart>
      <Chart
        label="Dispersion against distance, with its tail"
        x={x}
        y={{
          label: `−energy / ${unit}`,
          log: true,
          range: [Math.min(...magnitudes) / 1.5, Math.max(...magnitudes) * 1.5],
        }}
        legend={{ Dispersion: DISPERSION, [`−C₆/R⁶, C₆ = ${c6Oriented.toPrecision(4)} a.u.`]: TAIL }}
        onDrag={pick}
      >
        <Rule x={distanceOf(chosen)} />
        <Line points={tail} {...TAIL} />
        <Line points={attraction} {...DISPERSION} dots />
      </Chart>
    </div>
  );
}

export function DistanceCard(): ReactNode {
  const job = useJob((state) => state.job);
  const atoms = useSystem(({ view }) => view?.atoms);
  const isSound = useInspection(({ summary }) => summary !== undefined);
  const { status, unfinished, job: started } = useRun();
  const result = useInteraction();
  const number = useInteractionView((view) => view.point);
  const saved =
    result?.scan?.points ?? (sameJson(job, started) ? unfinished?.saved.map(({ point }) => point) : undefined) ?? [];
  const points = saved
    .filter((point): point is Found => point.interaction !== undefined)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  const chosen =
    points.find((point) => point.number === number) ??
    points.toSorted((a, b) => a.interaction.energy - b.interaction.energy)[0];
  const isScan = valueAt(job, "task.name") === "scan";
  const scan = (): void => {
    replaceJob(withDistanceScan(job, atoms!), "The job became a scan.");
    void startRun(useJob.getState().job);
  };
  const leave = (): void =>
    replaceJob(withOneGeometry(job, chosen?.atoms ?? atoms!), "The job has one geometry again.");
  return (
    <section className="card wide distance">
      <header>
        <h2>Distance</h2>
        <button
          type="button"
          className="small"
          disabled={status === "running" || !atoms || !isSound}
          onClick={isScan ? leave : scan}
        >
          {isScan ? `Keep only ${chosen ? `${distanceOf(chosen).toFixed(2)} Å` : "one geometry"}` : "Scan the distance"}
        </button>
      </header>
      {result && chosen && (
        <input
          type="range"
          aria-label="Point of the scan"
          aria-valuetext={`${distanceOf(chosen).toFixed(2)} ångström`}
          max={points.length - 1}
          value={points.indexOf(chosen)}
          onChange={({ target }) => useInteractionView.setState({ point: points[target.valueAsNumber].number })}
        />
      )}
      {!isScan && <p className="help">Pull B away from A, and watch dispersion tend to −C₆/R⁶.</p>}
      {chosen && <Curves points={points} chosen={chosen} />}
    </section>
  );
}
