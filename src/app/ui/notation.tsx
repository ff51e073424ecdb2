import type { ReactNode } from "react";
import { symbolOf } from "../../chemistry/elements.ts";
import type { Atom } from "../../chemistry/molecule.ts";

export function Formula({ text }: { text: string }): ReactNode {
  return text.split(/(\d+)/).map((part, index) => (index % 2 ? <sub key={index}>{part}</sub> : part));
}

/** An irrep or a point group, such as B1u or D2h, with its subscript. */
export function SymmetryLabel({ text }: { text: string }): ReactNode {
  const [, letter, subscript, primes] = /^(.?)(\w*)(.*)$/.exec(text) ?? [];
  return (
    <span>
      {letter}
      <sub>{subscript}</sub>
      {primes}
    </span>
  );
}

/** With a true minus sign, and none on a zero. */
export function fixed(value: number, decimals: number): string {
  return Number(value.toFixed(decimals)).toFixed(decimals).replace("-", "−");
}

export function signed(value: number, decimals: number): string {
  return (Number(value.toFixed(decimals)) > 0 ? "+" : "") + fixed(value, decimals);
}

/** Such as "O1", for the atom at index 0. */
export function atomName(atoms: readonly Atom[], index: number): string {
  return `${symbolOf(atoms[index].element)}${index + 1}`;
}
