import type { ReactNode } from "react";
import type { Complex } from "../../math/complex.ts";
import type { IntruderKind } from "../../methods/series/two-state.ts";
import { powerOfTen } from "../charts/scales.ts";
import { fixed } from "../ui/notation.tsx";

export const KIND_NAMES: Record<IntruderKind, string> = {
  "front-door": "front door",
  "back-door": "back door",
  hidden: "hidden",
  "wrong-ordering": "wrong ordering",
};

export const PARTITIONING_NAMES = {
  mp: "Møller-Plesset",
  en: "Epstein-Nesbet",
  fd: "Forced degenerate",
  opt: "Optimised",
};

/** Such as "2a1^2 1b2 2b2", with its subscripts and superscripts. */
export function Configuration({ label }: { label: string }): ReactNode {
  return label.split(" ").map((shell, index) => {
    const [, name, subscript, primes, electrons] = /^(\d+[a-z])?((?<=[a-z])\w*)?(.*?)(?:\^(\d))?$/.exec(shell) ?? [];
    return (
      <span key={index}>
        {index > 0 && " "}
        {name}
        <sub>{subscript}</sub>
        {primes}
        <sup>{electrons}</sup>
      </span>
    );
  });
}

export function branchPointText({ re, im }: Complex): string {
  return `${fixed(re, 3)} ± ${fixed(im, 3)}i`;
}

/** A sum that has overflowed, or met a zero denominator, is null. */
export function sizeText(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return "diverged";
  const [digits, power] = value.toExponential(1).split("e").map(Number);
  return power >= -3 && power < 3 ? fixed(value, Math.max(0, 2 - power)) : `${fixed(digits, 1)} × ${powerOfTen(power)}`;
}
