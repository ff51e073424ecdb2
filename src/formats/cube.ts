import type { Vector3 } from "../chemistry/geometry.ts";
import { type Atom, nuclearCharge } from "../chemistry/molecule.ts";
import { column, oneLine } from "./text.ts";

export interface Cube {
  atoms: readonly Atom[];
  /** In bohr, like the step, which may differ between x, y and z. */
  origin: Vector3;
  step: number | Vector3;
  counts: Vector3;
  /** With z running fastest. */
  values: ArrayLike<number>;
  title: string;
}

/** Fortran's E13.5, whose exponent has exactly two digits. */
function scientific(value: number): string {
  return column(
    (Math.abs(value) < 1e-99 ? 0 : value)
      .toExponential(5)
      .replace(/e([+-])(\d)$/, "e$10$2")
      .toUpperCase(),
    13,
  );
}

/** Gaussian's cube format. */
export function writeCube({ atoms, origin, step, counts, values, title }: Cube): string {
  if (values.length !== counts[0] * counts[1] * counts[2])
    throw new Error(`${values.length} values do not fill a grid of ${counts.join(" x ")}.`);
  const row = (count: number, numbers: readonly number[]): string =>
    String(count).padStart(5) + numbers.map((x) => column(x.toFixed(6), 12)).join("");
  const steps = typeof step === "number" ? [step, step, step] : step;
  const lines = [
    oneLine(title),
    "Lengths in bohr; z runs fastest",
    row(atoms.length, origin),
    ...counts.map((count, axis) =>
      row(
        count,
        steps.map((length, other) => (other === axis ? length : 0)),
      ),
    ),
    ...atoms.map((atom) => row(atom.element, [nuclearCharge(atom), ...atom.position])),
  ];
  for (let start = 0; start < values.length; start += counts[2]) {
    for (let z = 0; z < counts[2]; z += 6)
      lines.push(
        Array.from({ length: Math.min(6, counts[2] - z) }, (_, index) => scientific(values[start + z + index])).join(
          "",
        ),
      );
  }
  return `${lines.join("\n")}\n`;
}
