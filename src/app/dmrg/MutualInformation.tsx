import type { ReactNode } from "react";
import type { NetworkResult } from "../../methods/dmrg/result.ts";
import { seriesColour } from "../charts/Chart.tsx";
import { OrbitalDisc, useActiveOrbitals } from "./active-orbitals.tsx";
import "./dmrg.css";

/** Weaker links than this share of the strongest are left out. */
const FAINTEST = 0.01;

/** The orbitals round a circle in the order of the network. A disc's area is an entropy, and a chord's weight the information shared. */
export function MutualInformation({ order, entropies, mutualInformation, spinors }: NetworkResult): ReactNode {
  const orbitals = useActiveOrbitals(spinors !== undefined);
  const { isChosen } = orbitals;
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
      {entropies.map((entropy, orbital) => (
        <OrbitalDisc
          key={orbital}
          {...{ orbitals, orbital, entropy, largest }}
          centre={place(orbital, 100)}
          label={place(orbital, 124)}
        />
      ))}
    </svg>
  );
}
