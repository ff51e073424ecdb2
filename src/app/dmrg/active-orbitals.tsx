/** A network's orbitals as discs, which choose the orbital on view. They are counted from 0 among the active ones. */
import type { ReactNode } from "react";
import { seriesColour } from "../charts/Chart.tsx";
import { useView } from "../orbitals/store.ts";
import { useSubject } from "../orbitals/subject.ts";

export interface ActiveOrbitals {
  isChosen(orbital: number): boolean;
  show(orbital: number): void;
  /** Among all orbitals, counted from 1. */
  numberOf(orbital: number): string;
  name: string;
  mostEntropy: number;
}

/** A molecule's spinors are shown by their Kramers pairs, with a prime on the second partner. */
export function useActiveOrbitals(areSpinors = false): ActiveOrbitals {
  const { result, orbitalSets } = useSubject();
  const view = useView();
  const set = (result?.active?.orbitalSet ?? 1) - 1;
  const listed = orbitalSets[set]?.orbitals ?? [];
  const arePaired = areSpinors && Boolean(result?.system.atoms.length);
  const active = [...listed.keys()]
    .filter((index) => listed[index].role === "active")
    .flatMap((index) => (arePaired ? [index, index] : [index]));
  return {
    isChosen: (orbital) => view.kind === "orbital" && view.set === set && view.orbital === active[orbital],
    show: (orbital) => useView.setState({ kind: "orbital", set, orbital: active[orbital] ?? 0 }),
    numberOf: (orbital) => `${(active[orbital] ?? orbital) + 1}${arePaired && orbital % 2 ? "′" : ""}`,
    name: areSpinors ? "Spinor" : "Orbital",
    mostEntropy: Math.log(areSpinors ? 2 : 4),
  };
}

interface DiscProps {
  orbitals: ActiveOrbitals;
  orbital: number;
  entropy: number;
  /** The radius at the largest entropy that an orbital can have. */
  largest: number;
  centre: readonly [number, number];
  label: readonly [number, number];
}

export function OrbitalDisc({
  orbitals,
  orbital,
  entropy,
  largest,
  centre: [cx, cy],
  label: [x, y],
}: DiscProps): ReactNode {
  const name = `${orbitals.name} ${orbitals.numberOf(orbital)}, entropy ${entropy.toFixed(3)}`;
  return (
    <g
      role="button"
      tabIndex={0}
      aria-label={name}
      aria-pressed={orbitals.isChosen(orbital)}
      onClick={() => orbitals.show(orbital)}
      onKeyDown={({ key }) => (key === "Enter" || key === " ") && orbitals.show(orbital)}
    >
      <title>{name}</title>
      <circle {...{ cx, cy }} r={largest} fill="transparent" />
      <circle
        {...{ cx, cy }}
        r={Math.max(2, largest * Math.sqrt(entropy / orbitals.mostEntropy))}
        fill={seriesColour(orbitals.isChosen(orbital) ? 1 : 0)}
      />
      <text {...{ x, y }} dy="0.35em">
        {orbitals.numberOf(orbital)}
      </text>
    </g>
  );
}
