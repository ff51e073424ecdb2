/** An isoelectronic series, as figures 2 to 7 of Verstichel and others (2009) show it. */
import { type ReactNode, useState } from "react";
import { mainIonisations, type RdmIon } from "../../methods/rdm/result.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Line, type Sample } from "../charts/marks.tsx";
import { extent } from "../charts/scales.ts";
import { Segments } from "../ui/Segments.tsx";

interface View {
  label: string;
  help: string;
  values: (ion: RdmIon) => Record<string, number | undefined>;
}

const MOST_CURVES = 6;
const LEAST_OCCUPATION = 0.02;

/** One value for each shell that holds electrons, named like "2p". */
function byShell({ levels }: RdmIon, key: "occupations" | "orbitalEnergies", factor = 1): Record<string, number> {
  return Object.fromEntries(
    levels.flatMap((own) =>
      own.occupations.flatMap((occupation, k) =>
        occupation > LEAST_OCCUPATION ? [[`${own.firstShell! + k}${own.symmetry}`, factor * own[key][k]]] : [],
      ),
    ),
  );
}

const VIEWS: Record<string, View> = {
  Correlation: {
    label: "Correlation energy / hartree",
    help: "The bound less the Hartree-Fock energy. It grows in proportion to Z where hydrogen-like levels meet, and otherwise levels off.",
    values: ({ energy, referenceEnergy }) => ({ v2RDM: energy - referenceEnergy }),
  },
  Ionisation: {
    label: "Ionisation energy / Z² hartree",
    help: "The first, by the extended Koopmans theorem. It tends to that of a hydrogen-like ion, 1/2n².",
    values: ({ levels, nuclearCharge }) => ({ v2RDM: mainIonisations(levels)[0]?.energy / nuclearCharge ** 2 }),
  },
  Levels: {
    label: "Orbital energy / Z² hartree",
    help: "The levels of the correlated density's mean field. They tend to those of hydrogen.",
    values: (ion) => byShell(ion, "orbitalEnergies", ion.nuclearCharge ** -2),
  },
  Occupations: {
    label: "Natural occupation",
    help: "Of each spin orbital in a shell. Values far from 0 and 1 mark static correlation.",
    values: (ion) => byShell(ion, "occupations"),
  },
};

export function SeriesCard({ ions }: { ions: RdmIon[] }): ReactNode {
  const [chosen, setChosen] = useState("Correlation");
  const { label, help, values } = VIEWS[chosen];
  const rows = ions
    .map((ion) => ({ charge: ion.nuclearCharge, values: values(ion) }))
    .sort((left, right) => left.charge - right.charge);
  const curves = [...new Set(rows.flatMap((row) => Object.keys(row.values)))]
    .sort()
    .slice(-MOST_CURVES)
    .map((name, index) => ({
      name,
      colour: seriesColour(index),
      points: rows.map((row): Sample => [row.charge, row.values[name] ?? null]),
    }));
  return (
    <section className="card rdm">
      <header>
        <h2>Isoelectronic series</h2>
        <Segments names={Object.keys(VIEWS)} chosen={chosen} onChoose={setChosen} />
      </header>
      <Chart
        label={`${label} against the nuclear charge`}
        x={{ label: "Nuclear charge Z", range: extent(rows.map(({ charge }) => charge)) }}
        y={{ label, range: extent(curves.flatMap(({ points }) => points.map(([, value]) => value))) }}
        legend={Object.fromEntries(curves.map(({ name, colour }) => [name, { colour }]))}
      >
        {curves.map(({ name, ...curve }) => (
          <Line key={name} {...curve} dots />
        ))}
      </Chart>
      <p className="help">{help}</p>
    </section>
  );
}
