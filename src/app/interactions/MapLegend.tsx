import type { ReactNode } from "react";
import { ANGSTROM_PER_BOHR, ENERGY_UNITS } from "../../chemistry/units.ts";
import { channels } from "../viewer/palette.ts";
import { MAP_COLOURS, type Picture } from "./picture.ts";
import { useInteractionView } from "./store.ts";

export function MapLegend({ map: { kind, levels } }: { map: NonNullable<Picture["map"]> }): ReactNode {
  const unit = useInteractionView((view) => view.unit);
  const signs = kind.endsWith("-change")
    ? { "More binding": MAP_COLOURS.negative, "Less binding": MAP_COLOURS.positive }
    : { Binding: MAP_COLOURS.negative };
  // A shell is seen through all those outside it.
  const seen = (index: number): number =>
    1 - levels.slice(index).reduce((clear, { opacity }) => clear * (1 - opacity), 1);
  return (
    <table className="map-legend" aria-label="Surfaces">
      <tbody>
        <tr>
          <th scope="row">Encloses</th>
          {levels.map(({ share }) => (
            <td key={share}>{Number((100 * share).toPrecision(2))}%</td>
          ))}
        </tr>
        {Object.entries(signs).map(([name, colour]) => (
          <tr key={name} className="swatches">
            <th scope="row">{name}</th>
            {levels.map(({ share }, index) => (
              <td key={share}>
                <i style={{ background: `rgb(${channels(colour).join(" ")} / ${seen(index)})` }} />
              </td>
            ))}
          </tr>
        ))}
        <tr>
          <th scope="row">{unit} per Å³</th>
          {levels.map(({ share, isovalue }) => {
            const value = (isovalue * ENERGY_UNITS[unit]) / ANGSTROM_PER_BOHR ** 3;
            return <td key={share}>{value < 0.001 ? value.toExponential(1) : Number(value.toPrecision(2))}</td>;
          })}
        </tr>
      </tbody>
    </table>
  );
}
