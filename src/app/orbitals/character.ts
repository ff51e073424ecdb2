import { symbolOf } from "../../chemistry/elements.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import type { OrbitalShare } from "../../chemistry/populations.ts";
import { sum } from "../../math/vector.ts";
import { atomName } from "../ui/notation.tsx";

/** Such as "O1 p 71% · H s 24%": the largest shares, with like atoms together. */
export function characterText(shares: readonly OrbitalShare[], atoms: readonly Atom[]): string {
  const groups = new Map<string, OrbitalShare[]>();
  for (const share of shares) {
    const kind = `${symbolOf(atoms[share.atom - 1].element)} ${share.shell}`;
    groups.set(kind, [...(groups.get(kind) ?? []), share]);
  }
  return [...groups]
    .map(([kind, members]) => ({
      name: members.length === 1 ? `${atomName(atoms, members[0].atom - 1)} ${members[0].shell}` : kind,
      weight: sum(members.map(({ weight }) => weight)),
    }))
    .sort((left, right) => right.weight - left.weight)
    .slice(0, 2)
    .map(({ name, weight }) => `${name} ${Math.round(100 * weight)}%`)
    .join(" · ");
}
