import type { ReactNode } from "react";
import { ENERGY_UNITS } from "../../chemistry/units.ts";
import { type FrequencyIntegral, RECURSION_STAGE } from "../../methods/sapt/result.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Line, Rule } from "../charts/marks.tsx";
import { extent } from "../charts/scales.ts";
import { editJob, useJob } from "../job/store.ts";
import { startRun, useRun } from "../run/store.ts";
import { useInteraction, useInteractionView } from "./store.ts";

const LEAST_ORDERS_SHOWN = 10;

function runRecursion(): void {
  editJob({ "method.route": "recursion" });
  void startRun(useJob.getState().job);
}

function Errors({
  integral: { nodes, rank, vectors, errors, krylovNodes },
}: {
  integral: FrequencyIntegral;
}): ReactNode {
  const estimates = Object.entries(errors).map(([name, error]) => `${name} ${error.toExponential(0)}`);
  return (
    <p className="help">
      {nodes} frequencies, and {rank} combinations of {vectors} Cholesky vectors. Errors in hartree:{" "}
      {estimates.join(", ")}.
      {krylovNodes
        ? ` At ${krylovNodes} of the frequencies the series was too slow or diverged, and GMRES finished it.`
        : ""}
    </p>
  );
}

export function OrderCard(): ReactNode {
  const result = useInteraction();
  const unit = useInteractionView((view) => view.unit);
  const streamed = useRun(({ status, stages }) =>
    status === "running" ? stages.find(({ name }) => name === RECURSION_STAGE)?.iterations : undefined,
  );
  const { integral, terms } = result?.interaction ?? {};
  // The series starts again for each batch of frequencies, and for each state.
  const latest = streamed?.slice(streamed.findLastIndex(({ iteration }) => iteration === 0));
  const energies = (integral?.byOrder ?? latest?.map(({ energy }) => energy) ?? []).map(
    (energy) => energy * ENERGY_UNITS[unit],
  );
  const limit = terms ? terms.dispersion * ENERGY_UNITS[unit] : null;
  return (
    <section className="card orders">
      <header>
        <h2>Convergence by order</h2>
      </header>
      {energies.length > 0 ? (
        <Chart
          label={`Dispersion energy through each of ${energies.length} orders`}
          x={{ label: "Order (0 is uncoupled)", range: [-0.5, Math.max(LEAST_ORDERS_SHOWN, energies.length - 0.5)] }}
          y={{ label: `Dispersion / ${unit}`, range: extent([...energies, limit], 0.12) }}
        >
          {limit !== null && <Rule y={limit} label="result" />}
          <Line points={energies.map((energy, order) => [order, energy])} colour={seriesColour(0)} dots />
        </Chart>
      ) : (
        <div className="empty">
          <p>
            {result ? "This route sums all orders at once." : "The recursion's orders are plotted here as they come."}
          </p>
          {result && (
            <button type="button" className="small" onClick={runRecursion}>
              Run the recursion
            </button>
          )}
        </div>
      )}
      {integral && <Errors integral={integral} />}
    </section>
  );
}
