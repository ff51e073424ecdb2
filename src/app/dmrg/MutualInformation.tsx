import type { ReactNode } from "react";
import type { DmrgResult } from "../../methods/dmrg/result.ts";
import { seriesColour } from "../charts/Chart.tsx";
import { useView } from "../orbitals/store.ts";
import { useSubject } from "../orbitals/subject.ts";
import "./dmrg.css";

/** Weaker links than this share of the strongest are left out. */
const FAINTEST = 0.01;

/** The orbitals round a circle in the order of the chain. A disc's area is an entropy, and a chord's weight the information shared. */
export function MutualInformation({ order, entropies, mutualInformation }: DmrgResult): ReactNode {
  const { result, orbitalSets } = useSubject();
  const view = useView();
  const set = (result?.active?.orbitalSet ?? 1) - 1;
  const listed = orbitalSets[set]?.orbitals ?? [];
  const active = [...listed.keys()].filter((index) => listed[index].role === "active");
  const isChosen = (orbital: number): boolean =>
    view.kind === "orbital" && view.set === set && view.orbital === active[orbital];
  const anyChosen = order.some((_, orbital) => isChosen(orbital));
  const place = (orbital: number, radius: number): [number, number] => {
    const angle = (2 * Math.PI * order.indexOf(orbital + 1)) / order.length;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  };
  const strongest = Math.max(1e-3, ...mutualInformation.flat());
  const largest = Math.min(13, 290 / order.length);
  const links = mutualInformation.flatMap((row, i) =>
    row.slice(0, i).map((value, j) => ({ i, j, share: value / strongest })),
  );
  return (
    <svg
      className="mutual-information"
      viewBox="-135 -135 270 270"
      role="group"
      aria-label="The orbitals and the information that they share"
    >
      {links
        .filter(({ share }) => share > FAINTEST)
        .map(({ i, j, share }) => (
          <path
            key={`${i} ${j}`}
            d={`M${place(i, 100).join(" ")}Q0 0 ${place(j, 100).join(" ")}`}
            stroke={isChosen(i) || isChosen(j) ? seriesColour(1) : anyChosen ? "var(--muted)" : seriesColour(0)}
            strokeWidth={0.5 + 4 * Math.sqrt(share)}
            opacity={0.12 + 0.75 * Math.sqrt(share)}
          />
        ))}
      {entropies.map((entropy, orbital) => {
        const [[cx, cy], [x, y]] = [place(orbital, 100), place(orbital, 124)];
        const show = (): void => useView.setState({ kind: "orbital", set, orbital: active[orbital] ?? 0 });
        const name = `Orbital ${(active[orbital] ?? orbital) + 1}, entropy ${entropy.toFixed(3)}`;
        return (
          <g
            key={orbital}
            role="button"
            tabIndex={0}
            aria-label={name}
            aria-pressed={isChosen(orbital)}
            onClick={show}
            onKeyDown={({ key }) => (key === "Enter" || key === " ") && show()}
          >
            <title>{name}</title>
            <circle {...{ cx, cy }} r={largest} fill="transparent" />
            <circle
              {...{ cx, cy }}
              r={Math.max(2, largest * Math.sqrt(entropy / Math.log(4)))}
              fill={seriesColour(isChosen(orbital) ? 1 : 0)}
            />
            <text {...{ x, y }} dy="0.35em">
              {(active[orbital] ?? orbital) + 1}
            </text>
          </g>
        );
      })}
    </svg>
  );
}
