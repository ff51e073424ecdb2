import type { CSSProperties, KeyboardEvent, ReactNode } from "react";
import { largestMagnitude } from "../../math/vector.ts";
import { FRAGMENT_NAMES } from "../../methods/sapt/result.ts";
import { characterText } from "../orbitals/character.ts";
import { type InteractionRun, stateOnView, useEnergyText, useInteractionView } from "./store.ts";

const STEPS: Record<string, number[]> = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const MOST_LABELS = 12;

/** The dispersion energy of each pair of occupied orbitals. A chosen pair is shown in the 3D view. */
export function PairCard({ result }: { result: InteractionRun }): ReactNode {
  const { pair, state, unit } = useInteractionView();
  const { pairEnergies, monomers, terms } = stateOnView(result, state);
  const all = pairEnergies.flat();
  const [largest, width] = [largestMagnitude(all), pairEnergies[0].length];
  const strongest = all.findIndex((energy) => Math.abs(energy) === largest);
  const [q, s] = pair ?? [Math.floor(strongest / width), strongest % width];
  const text = useEnergyText(largest);
  const choose = (chosen?: [number, number]): void => useInteractionView.setState({ pair: chosen, editing: false });
  const onKeyDown = (event: KeyboardEvent<HTMLTableElement>): void => {
    if (event.key === "Escape") choose(undefined);
    const [down, across] = STEPS[event.key] ?? [];
    if (down === undefined || pairEnergies[q + down]?.[s + across] === undefined) return;
    event.preventDefault();
    choose([q + down, s + across]);
    event.currentTarget.querySelectorAll("button")[(q + down) * width + s + across].focus();
  };
  const numberOf = (index: number, count: number): ReactNode => (
    <span className={count > MOST_LABELS && index % 2 ? "unseen" : undefined}>{index + 1}</span>
  );
  return (
    <section className="card pairs">
      <header>
        <h2>
          Orbital pairs{result.interaction.ground && (state === "-ground" ? ", ground state" : ", excited state")}
        </h2>
        <span className="scale help">
          0 <i /> {text(-largest)} {unit}
        </span>
      </header>
      <table
        className="heat-map"
        aria-label="Orbital pairs"
        onKeyDown={onKeyDown}
        style={{ "--rows": pairEnergies.length, "--columns": width } as CSSProperties}
      >
        <thead>
          <tr>
            <th>A \ B</th>
            {pairEnergies[0].map((_, column) => (
              <th key={column}>{numberOf(column, width)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {pairEnergies.map((energies, row) => (
            <tr key={row}>
              <th scope="row">{numberOf(row, pairEnergies.length)}</th>
              {energies.map((energy, column) => {
                const isCurrent = row === q && column === s;
                const name = `A ${row + 1} with B ${column + 1}: ${text(energy)} ${unit}`;
                return (
                  <td key={column}>
                    <button
                      type="button"
                      title={name}
                      aria-label={name}
                      aria-pressed={isCurrent && pair !== undefined}
                      tabIndex={isCurrent ? 0 : -1}
                      data-binds={energy <= 0}
                      style={{ "--strength": `${100 * Math.sqrt(Math.abs(energy) / largest || 0)}%` } as CSSProperties}
                      onClick={() => choose(isCurrent && pair ? undefined : [row, column])}
                    />
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      <p className="help" aria-live="polite">
        <b>
          {pair ? "This pair" : "The strongest pair"} gives {text(pairEnergies[q][s])} {unit},{" "}
          {((100 * pairEnergies[q][s]) / terms.dispersion || 0).toFixed(1)}% of the dispersion.
        </b>
        {[q, s].map((index, side) => {
          const { character, role } = result.orbitalSets[monomers[side].orbitalSet - 1].orbitals[index];
          return (
            <span key={side}>
              {FRAGMENT_NAMES[side]} {index + 1} ({role}): {characterText(character, result.system.atoms)}
            </span>
          );
        })}
        {!pair && "Choose a square to see its two orbitals."}
      </p>
    </section>
  );
}
