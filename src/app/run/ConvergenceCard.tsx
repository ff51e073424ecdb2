import { type ReactNode, useState } from "react";
import { fixed } from "../ui/notation.tsx";
import { Segments } from "../ui/Segments.tsx";
import { BOUND_COLOURS, ConvergencePlot } from "./ConvergencePlot.tsx";
import { type Stage, useRun } from "./store.ts";
import "./bounds.css";

const NO_ITERATIONS: Stage["iterations"] = [];

function Bounds({ primal, dual }: { primal: number; dual: number }): ReactNode {
  const figures = [
    ["Primal", BOUND_COLOURS.primal, fixed(primal, 8)],
    ["Dual", BOUND_COLOURS.dual, fixed(dual, 8)],
    ["Gap", BOUND_COLOURS.gap, (primal - dual).toExponential(1).replaceAll("-", "−")],
  ];
  return (
    <dl className="bounds">
      {figures.map(([name, background, text]) => (
        <div key={name}>
          <dt>
            <i style={{ background }} />
            {name}
          </dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

export function ConvergenceCard(): ReactNode {
  const { stages, status } = useRun();
  const [chosen, setChosen] = useState<string>();
  const plotted = stages.filter(({ iterations }) => iterations.length > 0);
  const shown = (status !== "running" && plotted.find(({ name }) => name === chosen)) || plotted.at(-1);
  const bounds = shown?.iterations.at(-1)?.bounds;
  return (
    <section className="card">
      <header>
        <h2>Convergence</h2>
        <Segments names={plotted.map(({ name }) => name)} chosen={shown?.name} onChoose={setChosen} />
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
      {bounds && <Bounds {...bounds} />}
    </section>
  );
}
