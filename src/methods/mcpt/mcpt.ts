/**
 * Multiconfiguration perturbation theory (Rolik, Szabados and Surján, J. Chem. Phys. 119, 1922, 2003; Nagy, MSc thesis,
 * 2011). Its variants differ in the bras and kets that stand beside the reference, with M = (bras) H (kets).
 */
import { addScaled, dot, sum } from "../../math/vector.ts";
import { type MayerFrame, mayerFrame, type ReferenceProblem } from "./problem.ts";

export type McptVariant = "symmetric" | "projected" | "unprojected";

export interface McptEnergies {
  referenceEnergy: number;
  zerothOrder: number;
  secondOrder: number;
  /** Zero unless it was asked for. */
  thirdOrder: number;
  /** Among the functions that couple to the reference. A zero one makes the energies infinite or NaN. */
  smallestDenominator?: { value: number; index: number };
}

/** Couplings below this are rounding, and are left out so that they cannot meet a zero denominator. */
const NEGLIGIBLE = 1e-9;

interface Frame {
  /** M[0, 0], M[0, k] and M[k, 0]. */
  origin: number;
  row: Float64Array;
  column: Float64Array;
  bra(coefficients: Float64Array): Float64Array;
  ket(coefficients: Float64Array): Float64Array;
}

function frameOf(
  variant: McptVariant,
  { v, energy, image, pivotImage, couplings, combine }: MayerFrame,
  pivot: number,
): Frame {
  if (variant === "symmetric") return { origin: energy, row: couplings, column: couplings, bra: combine, ket: combine };
  const ratio = image[pivot] / v[pivot];
  const column = addScaled(image.slice(), -ratio, v);
  const bra = (y: Float64Array): Float64Array => y.with(pivot, -dot(y, v) / v[pivot]);
  if (variant === "unprojected")
    return { origin: ratio, row: pivotImage.map((value) => value / v[pivot]), column, bra, ket: (y) => y };
  return {
    origin: energy,
    row: addScaled(image.slice(), -energy, v),
    column,
    bra,
    ket: (y) => addScaled(y.slice(), -dot(y, v), v),
  };
}

/** Without `denominators`, they are Epstein and Nesbet's: each function's own energy less the reference's. */
export function mcptEnergies(
  problem: ReferenceProblem,
  variant: McptVariant,
  order: 2 | 3,
  denominators?: Float64Array,
): McptEnergies {
  const { pivot, diagonal, apply } = problem;
  const mayer = mayerFrame(problem);
  const { origin, row, column, bra, ket } = frameOf(variant, mayer, pivot);
  const gaps = denominators ?? (variant === "symmetric" ? mayer.gaps : diagonal.map((value) => value - origin));
  const divided = (values: Float64Array): Float64Array =>
    values.map((value, k) => (k === pivot || Math.abs(value) < NEGLIGIBLE ? 0 : value / gaps[k]));
  const [left, right] = [divided(row), divided(column)];
  const thirdOrder =
    order < 3
      ? 0
      : dot(bra(left), apply(ket(right))) - sum(left.map((value, k) => value * right[k] * (origin + gaps[k])));
  let smallestDenominator: McptEnergies["smallestDenominator"];
  gaps.forEach((value, index) => {
    const couples = index !== pivot && Math.abs(row[index] * column[index]) > 1e-10;
    if (couples && !(smallestDenominator && Math.abs(smallestDenominator.value) <= Math.abs(value)))
      smallestDenominator = { value, index };
  });
  return {
    referenceEnergy: mayer.energy,
    zerothOrder: origin,
    secondOrder: -dot(left, column),
    thirdOrder,
    smallestDenominator,
  };
}
