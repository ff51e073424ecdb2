import { type ReactNode, useState } from "react";
import { ConvergencePlot } from "./ConvergencePlot.tsx";
import { type Stage, useRun } from "./store.ts";

const NO_ITERATIONS: Stage["iterations"] = [];

export function ConvergenceCard(): ReactNode {
  const { stages, status } = useRun();
  const [chosen, setChosen] = useState<string>();
  const plotted = stages.filter(({ iterations }) => iterations.length > 0);
  const shown = (status !== "running" && plotted.find(({ name }) => name === chosen)) || plotted.at(-1);
  return (
    <section className="card">
      <header>
        <h2>Convergence</h2>
        <div className="segments">
          {plotted.map(({ name }) => (
            <button key={name} type="button" aria-pressed={name === shown?.name} onClick={() => setChosen(name)}>
              {name}
            </button>
          ))}
        </div>
      </header>
      <div className="plot-frame">
        <ConvergencePlot iterations={shown?.iterations ?? NO_ITERATIONS} />
        {!shown && (
          <p className="empty">
            {status === "done"
              ? "Nothing had to be iterated for this result."
              : "The energy and the residual are plotted here as the solvers work."}
          </p>
        )}
      </div>
    </section>
  );
}
