import { buildBasis } from "../chemistry/basis/basis.ts";
import { loadBasisSet } from "../chemistry/basis/library.ts";
import { readXyz } from "../formats/xyz.ts";

export const WATER = "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692";

export const BENZENE = [1.396, 2.479]
  .flatMap((radius, ring) =>
    [0, 1, 2, 3, 4, 5].map(
      (k) => `${"CH"[ring]} ${radius * Math.cos((k * Math.PI) / 3)} ${radius * Math.sin((k * Math.PI) / 3)} 0`,
    ),
  )
  .join("\n");

export async function moleculeWithBasis(xyz, name, cartesian = false) {
  const atoms = readXyz(xyz);
  const set = await loadBasisSet(
    name,
    atoms.map((atom) => atom.element),
  );
  return { atoms, basis: buildBasis(atoms, (atom) => set[atom.element], cartesian) };
}

/** The same atom lines after a rotation by three angles, a shift, and rounding to `digits` decimals. */
export function moved(xyz, angles, shift = [0.3, -1.1, 0.7], digits = 12) {
  const lines = xyz.split("\n").map((line) => {
    const [symbol, ...words] = line.trim().split(/\s+/);
    const r = words.map(Number);
    angles.forEach((angle, axis) => {
      const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
      [r[i], r[j]] = [Math.cos(angle) * r[i] - Math.sin(angle) * r[j], Math.sin(angle) * r[i] + Math.cos(angle) * r[j]];
    });
    return [symbol, ...r.map((value, axis) => (value + shift[axis]).toFixed(digits))].join(" ");
  });
  return lines.join("\n");
}
