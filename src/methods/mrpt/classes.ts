/** The eight classes of internally contracted excitations, named by the closed and virtual orbitals that they touch. */
import { type Operator, operator } from "../../manybody/wick/operators.ts";
import type { ClassName } from "./result.ts";

export interface ExcitationClass {
  name: ClassName;
  holes: number;
  particles: number;
  /** The operators that span it, single excitations included, since Σ E_uu is a number. */
  components: string[];
  /** Their active indices. */
  inner: string;
  /** The order of [outer indices, state, inner indices] that gives the same operator again. */
  mirror?: number[];
}

export const CLASSES: readonly ExcitationClass[] = [
  { name: "ccvv", holes: 2, particles: 2, components: ["ai bj"], inner: "", mirror: [1, 0, 3, 2, 4] },
  { name: "cvv", holes: 1, particles: 2, components: ["ai bt"], inner: "t" },
  { name: "ccv", holes: 2, particles: 1, components: ["ai tj"], inner: "t" },
  { name: "vv", holes: 0, particles: 2, components: ["at bu"], inner: "tu", mirror: [1, 0, 2, 4, 3] },
  { name: "cc", holes: 2, particles: 0, components: ["ti uj"], inner: "tu", mirror: [1, 0, 2, 4, 3] },
  { name: "cv", holes: 1, particles: 1, components: ["ai tu", "ti au"], inner: "tu" },
  { name: "c", holes: 1, particles: 0, components: ["ti uv"], inner: "tuv" },
  { name: "v", holes: 0, particles: 1, components: ["at uv"], inner: "tuv" },
];

export const isSemiInternal = ({ holes, particles }: ExcitationClass): boolean => holes + particles === 1;

export function outerOf({ holes, particles }: ExcitationClass): string {
  return "ij".slice(0, holes) + "ab".slice(0, particles);
}

/** The left amplitudes stand in the bra, and a derivative by them gives an equation. */
export type Side = "left" | "right";

export function amplitudeName(side: Side, { name }: ExcitationClass, component: number): string {
  return `${side} ${name} ${component}`;
}

/** Σ amplitude[outer, state, inner] τ. With `mirrored`, the amplitudes are promised the symmetry of their operators. */
export function excitationOperator(side: Side, excitation: ExcitationClass, mirrored: boolean): Operator {
  const indices = outerOf(excitation) + (side === "left" ? "M" : "N") + excitation.inner;
  const symmetries = mirrored && excitation.mirror ? [excitation.mirror] : [];
  return excitation.components.flatMap((generators, component) =>
    operator(1, { name: amplitudeName(side, excitation, component), symmetries }, indices, generators),
  );
}
