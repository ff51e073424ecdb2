import { type ReactNode, useMemo, useState } from "react";
import type { EnergyUnit } from "../../chemistry/units.ts";
import { openJob } from "../job/store.ts";
import { download } from "../keeping/download.ts";
import { useHistory } from "../keeping/history.ts";
import { coordinatesOf, pointCount } from "../keeping/naming.ts";
import { startRun, useRun } from "../run/store.ts";
import { CompareControls } from "./CompareControls.tsx";
import { canShare, type ShownScan, useComparison } from "./comparison.ts";
import { Menu } from "./Menu.tsx";
import { usePointing } from "./pointing.ts";
import { PointSliders } from "./PointSliders.tsx";
import { ScanPlot } from "./ScanPlot.tsx";
import { Constants, Faults, Legend } from "./ScanTables.tsx";
import { type PlotSettings, quantityOf, seriesCsv, seriesOf, UNIT_NAMES } from "./series.ts";

const ZEROS: [string, string][] = [
  ["absolute", "Absolute"],
  ["minimum", "Above each minimum"],
  ["end", "From the last point"],
];
const ORDERS: [PlotSettings["order"], string][] = [
  ["character", "By character"],
  ["energy", "By energy order"],
];

/** The scans in the plot, under the user's names. The one on view comes last, so that the others keep their colours. */
function usePlotted(own: ShownScan): ShownScan[] {
  const added = useComparison((state) => state.added);
  const entries = useHistory((state) => state.entries);
  return useMemo(() => {
    const others = added.filter(
      ({ id, formula, axes }) => id !== own.id && canShare(own, formula, coordinatesOf(axes)),
    );
    const scans = [...others, own];
    const names = scans.map((scan) => entries.find(({ id }) => id === scan.id)?.name ?? scan.name);
    return scans.map((scan, index) => {
      const namesakes = names.slice(0, index).filter((name) => name === names[index]).length;
      return { ...scan, name: namesakes > 0 ? `${names[index]} (${namesakes + 1})` : names[index] };
    });
  }, [added, entries, own]);
}

function Interruption({ scan }: { scan: ShownScan }): ReactNode {
  const resume = (): void => {
    openJob(scan.job);
    void startRun(scan.job);
  };
  return (
    <div className="notice scan-interrupted">
      <p>
        This scan was interrupted with {scan.points.length} of its {pointCount(scan.axes)} points done. It can go on
        from there.
      </p>
      <button type="button" className="primary" onClick={resume}>
        Resume
      </button>
    </div>
  );
}

export function ScanView({ own }: { own: ShownScan }): ReactNode {
  const status = useRun((state) => state.status);
  const { unit, order, zero: wanted } = useComparison();
  const scans = usePlotted(own);
  const references =
    scans.length > 1 ? scans.map(({ id, name }): [string, string] => [id, `Error against ${name}`]) : [];
  const zeros = [...ZEROS, ...references];
  const zero = zeros.some(([choice]) => choice === wanted) ? wanted : "absolute";
  const errors = scans.some(({ id }) => id === zero);
  const series = useMemo(() => seriesOf(scans, { unit, zero, order }), [scans, unit, zero, order]);
  const [mapped, setMapped] = useState<string>();
  const { axes, points } = own;
  const isMap = axes.length === 2;
  const title = `${errors ? "Error" : zero === "absolute" ? "Energy" : "Relative energy"} / ${UNIT_NAMES[unit]}`;
  const figure = useMemo(() => {
    const onMap = series.find(({ name }) => name === mapped) ?? series.findLast(({ state }) => state === 0);
    return { axes, title, series: axes.length === 2 && onMap ? [onMap] : series };
  }, [axes, series, mapped, title]);
  const [pointed, onPoint] = usePointing(own);
  const at = pointed ?? points.toSorted((left, right) => (left.energy ?? Infinity) - (right.energy ?? Infinity))[0];
  const saveCsv = (): void =>
    download(`${own.formula} scan`, "csv", seriesCsv(axes, series, quantityOf(scans, { unit, zero, order }), unit));
  return (
    <section className="card scan" aria-label="Scan results">
      <header>
        <h2>{isMap ? "Surface" : "Curve"}</h2>
        <span className="badge" data-tone={status === "done" || status === "running" ? status : "stale"}>
          {points.length} of {pointCount(axes)} points
        </span>
        <button type="button" onClick={saveCsv}>
          Save CSV
        </button>
      </header>
      {status !== "running" && status !== "done" && <Interruption scan={own} />}
      <ScanPlot
        key={axes.length}
        figure={figure}
        streaming={status === "running"}
        points={points}
        pointed={pointed}
        onPoint={onPoint}
      />
      {at && <PointSliders scan={own} at={at} pointing={pointed !== undefined} onPoint={onPoint} />}
      <div className="scan-settings">
        <Menu label="Energies" choices={zeros} value={zero} onChoose={(zero) => useComparison.setState({ zero })} />
        <Menu
          label="Energy unit"
          choices={Object.entries(UNIT_NAMES)}
          value={unit}
          onChoose={(unit) => useComparison.setState({ unit: unit as EnergyUnit })}
        />
        {series.some(({ state }) => state > 0) && (
          <Menu
            label="Join states"
            choices={ORDERS}
            value={order}
            onChoose={(order) => useComparison.setState({ order: order as PlotSettings["order"] })}
          />
        )}
        {isMap && series.length > 1 && (
          <Menu
            label="On the map"
            choices={series.map(({ name }) => [name, name])}
            value={figure.series[0].name}
            onChoose={setMapped}
          />
        )}
      </div>
      <Legend scans={scans} own={own} series={series} at={at} unit={unit} errors={errors} />
      <Faults scans={scans} />
      <Constants scans={scans} unit={unit} />
      <CompareControls own={own} scans={scans} />
    </section>
  );
}
