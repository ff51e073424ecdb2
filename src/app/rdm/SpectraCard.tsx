/** The eigenvalues of each block of a positivity condition. Those at zero are the constraints that hold the energy up. */
import { type CSSProperties, type ReactNode, useState } from "react";
import { isBinding, type RdmResult } from "../../methods/rdm/result.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Dots, type Sample } from "../charts/marks.tsx";
import { Segments } from "../ui/Segments.tsx";

const LEAST_SHOWN = 1e-12;
const MEANINGS: Record<string, string> = {
  P: "P counts pairs of electrons.",
  Q: "Q counts pairs of holes.",
  G: "G counts pairs of an electron and a hole.",
  T1: "T1 counts triples of electrons and triples of holes.",
  T2: "T2 counts two electrons with a hole, and two holes with an electron.",
};

export function SpectraCard(rdm: RdmResult): ReactNode {
  const [chosen, setChosen] = useState("P");
  const names = [...new Set(rdm.blocks.map(({ matrix }) => matrix))];
  const name = names.includes(chosen) ? chosen : names[0];
  const blocks = rdm.blocks.filter(({ matrix }) => matrix === name);
  const dots = (binding: boolean): Sample[] =>
    blocks.flatMap(({ eigenvalues }, row) =>
      eigenvalues
        .filter((value) => isBinding(value, rdm) === binding)
        .map((value): Sample => [Math.max(value, LEAST_SHOWN), -row]),
    );
  const [free, bound] = [dots(false), dots(true)];
  const largest = Math.max(1, ...blocks.flatMap(({ eigenvalues }) => eigenvalues.slice(-1)));
  return (
    <section
      className="card"
      style={{ "--chart-height": `${Math.max(200, 55 + 17 * blocks.length)}px` } as CSSProperties}
    >
      <header>
        <h2>Spectra of the blocks</h2>
        <Segments names={names} chosen={name} onChoose={setChosen} />
      </header>
      <Chart
        label={`Eigenvalues of the ${blocks.length} blocks of ${name}`}
        x={{ label: "Eigenvalue", range: [LEAST_SHOWN / 3, 4 * largest], log: true }}
        y={{
          range: [0.4 - blocks.length, 0.6],
          ticks: blocks.map((_, row) => -row),
          tickText: (row) => blocks[-row].symmetry,
        }}
      >
        <Dots points={bound} colour={seriesColour(1)} radius={3.5} />
        <Dots points={free} colour={seriesColour(0)} radius={3.5} />
      </Chart>
      <p className="help">
        {MEANINGS[name]} No eigenvalue may be negative. The {bound.length} in orange, of {bound.length + free.length},
        are zero to the solver's accuracy: there the condition stops the energy from falling.
      </p>
    </section>
  );
}
