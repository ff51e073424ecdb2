import { type ReactNode, useState } from "react";
import { ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { RADIUS_SOURCES, type SeriesResult } from "../../methods/series/result.ts";
import { seriesColour } from "../charts/Chart.tsx";
import { Dots } from "../charts/marks.tsx";
import { fixed } from "../ui/notation.tsx";
import { BranchPoint, ComplexPlane } from "./ComplexPlane.tsx";
import { ErrorPlot } from "./ErrorPlot.tsx";
import { branchPointText, Configuration, KIND_NAMES, sizeText } from "./notation.tsx";

const energyText = (value: number | null, digits: number): string =>
  value !== null && Math.abs(value) < 1e6 ? fixed(value, digits) : sizeText(value);

/** NaN where there is nothing to compare with, which a plot leaves out. */
function stepsOf(values: (number | null)[]): (number | null)[] {
  return values.map((value, n) => (value === null ? null : n < 2 ? NaN : value - (values[n - 1] ?? NaN)));
}

function Orders({ series, state }: { series: SeriesResult; state: number }): ReactNode {
  const { energies, excitations, pade, complex, stopped } = series;
  return (
    <table>
      <thead>
        <tr>
          <th>Order</th>
          <th>Energy / hartree</th>
          {state > 0 && <th>Δ / eV</th>}
          <th>Padé / hartree</th>
        </tr>
      </thead>
      <tbody>
        {energies[state].slice(0, (stopped?.order ?? Infinity) + 1).map((energy, order) => {
          const [resummed, excitation] = [pade[state][order - 2], excitations[state][order]];
          return (
            <tr key={order}>
              <td>{order}</td>
              <td>
                {complex.some((own) => own.order === order && own.state === state + 1) && "real part: "}
                {energyText(energy, 8)}
              </td>
              {state > 0 && <td>{energyText(excitation && excitation * ELECTRONVOLT_PER_HARTREE, 4)}</td>}
              <td>
                {resummed?.hasNearPole && "pole near 1: "}
                {resummed && resummed.energy !== null && energyText(resummed.energy, 8)}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

function Pairs({ pairs }: Pick<SeriesResult, "pairs">): ReactNode {
  return (
    <table>
      <thead>
        <tr>
          {["Model", "Outer", "Radius", "Kind"].map((title) => (
            <th key={title}>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {pairs.map(({ model, outer, radius, kind }, rank) => (
          <tr key={rank}>
            <td>
              <Configuration label={model.label} />
            </td>
            <td>
              <Configuration label={outer.label} />
            </td>
            <td>{fixed(radius, 3)}</td>
            <td>{KIND_NAMES[kind]}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export default function SeriesFindings({ series }: { series: SeriesResult }): ReactNode {
  const { energies, pade, radius, radiusFrom, branchPoint, diverges, pairs, modelSpace, functions } = series;
  const [chosen, setChosen] = useState(0);
  const state = Math.min(chosen, energies.length - 1);
  const resummed = [NaN, NaN, ...pade[state].map(({ energy }) => energy ?? NaN)];
  const steps = stepsOf(energies[state]);
  const largest = Math.max(0.1, ...steps.map((step) => Math.abs(step ?? 0) || 0));
  const [pointColour, poleColour] = [seriesColour(1), seriesColour(2)];
  return (
    <>
      <header>
        <h2>Perturbation series</h2>
        <div className="segments">
          {energies.length > 1 &&
            energies.map((_, index) => (
              <button key={index} type="button" aria-pressed={index === state} onClick={() => setChosen(index)}>
                State {index + 1}
              </button>
            ))}
        </div>
        <span className="badge" data-tone={diverges === null ? undefined : diverges ? "stale" : "done"}>
          {diverges === null ? "Convergence unknown" : diverges ? "Diverges" : "Converges"}
        </span>
      </header>
      <div className="pair">
        <ErrorPlot
          title="Step"
          range={[1e-9, Math.min(1e4, 10 * largest)]}
          curves={[
            { name: "Partial sums", colour: seriesColour(0), errors: steps },
            { name: "Padé approximants", colour: poleColour, errors: stepsOf(resummed) },
          ]}
        />
        <ComplexPlane
          label="The branch point and the poles of the last Padé approximant"
          reach={Math.max(1.3, 1.15 * Math.min(5, radius ?? 0))}
          legend={{ "Branch point": { colour: pointColour }, "Padé poles": { colour: poleColour } }}
        >
          {branchPoint && <BranchPoint z={branchPoint.z} colour={pointColour} />}
          <Dots
            points={pade[state].at(-1)?.poles.map(({ re, im }) => [re, im]) ?? []}
            colour={poleColour}
            radius={3}
            hollow
          />
        </ComplexPlane>
      </div>
      <dl className="facts">
        <div>
          <dt>Model space</dt>
          <dd>
            {modelSpace.length} of {functions.toLocaleString("en")} functions
          </dd>
        </div>
        <div>
          <dt>Radius</dt>
          <dd>
            {radius !== null && `${fixed(radius, 3)}, `}
            {RADIUS_SOURCES[radiusFrom]}
          </dd>
        </div>
        {branchPoint && (
          <div>
            <dt>{diverges ? "Intruder" : "Nearest state"}</dt>
            <dd>
              <Configuration label={branchPoint.outer.label} /> ({KIND_NAMES[branchPoint.kind]}) meets{" "}
              <Configuration label={branchPoint.model.label} /> at z = {branchPointText(branchPoint.z)}
            </dd>
          </div>
        )}
      </dl>
      <details>
        <summary>Energies by order</summary>
        <Orders series={series} state={state} />
      </details>
      {pairs.length > 0 && (
        <details>
          <summary>Pairs ranked by the two-state model</summary>
          <Pairs pairs={pairs} />
        </details>
      )}
    </>
  );
}
