import type { Relativity } from "../../chemistry/relativity/settings.ts";
import { SPEED_OF_LIGHT, WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import type { ReferenceWeights, SpinorLevel, SpinorResult } from "./result.ts";

/** Each Hamiltonian's name, and the tag that goes before a method's. */
const NAMES = {
  x2c: ["Scalar X2C", "X2C"],
  dkh2: ["Scalar DKH2", "DKH2"],
  twoComponent: ["Two-component X2C", "2c-X2C"],
  coulomb: ["Dirac-Coulomb", "DC"],
  gaunt: ["Dirac-Coulomb-Gaunt", "DCG"],
  breit: ["Dirac-Coulomb-Breit", "DCB"],
};

const namesOf = ({ scalar, interaction }: Relativity): string[] => NAMES[scalar ?? interaction ?? "twoComponent"];

export function hamiltonianTag(relativity: Relativity): string {
  return namesOf(relativity)[1];
}

/** Such as "Dirac-Coulomb, Gaussian nuclei". */
export function hamiltonianTitle(relativity: Relativity): string {
  const { nucleus, speedOfLight } = relativity;
  const light = speedOfLight === SPEED_OF_LIGHT ? "" : `, c = ${speedOfLight}`;
  return `${namesOf(relativity)[0]}, ${nucleus === "point" ? "point" : "Gaussian"} nuclei${light}`;
}

/** What a result's active space counts. */
export function activeKind({
  job,
  spinors,
}: {
  job: { relativity?: Relativity; method: { name: string } };
  spinors?: SpinorResult;
}): string {
  if (job.relativity && !job.relativity.scalar) return "Kramers pairs";
  return spinors && job.method.name === "fci" ? "spinors" : "orbitals";
}

/** Such as "3/2" or "2". */
export function halves(value: number): string {
  return Number.isInteger(value) ? `${value}` : `${2 * value}/2`;
}

/** A title row, and a row for each level. */
export function levelTable(spinors: SpinorResult, found: readonly { spinSquared: number }[]): string[][] {
  const { levels, symbol, quasidegenerate: own } = spinors;
  const above = (energy: number, lowest: number): string => ((energy - lowest) * WAVENUMBER_PER_HARTREE).toFixed(2);
  const percent = (share: number): string => (100 * share).toFixed(1);
  const columns: [string, (level: SpinorLevel, state: number) => string][] = [
    [
      "States",
      ({ firstState, states }): string => (states > 1 ? `${firstState}–${firstState + states - 1}` : `${firstState}`),
    ],
    ["Energy / cm⁻¹", ({ energy }): string => above(energy, levels[0].energy)],
    ["⟨S²⟩", (_, state): string => Math.abs(found[state].spinSquared).toFixed(3)],
  ];
  if (symbol)
    columns.splice(1, 0, [symbol, ({ momentum }): string => (momentum === undefined ? "" : halves(momentum))]);
  if (own) {
    const outside = ({ active, core, virtual }: ReferenceWeights): string =>
      [active, core, virtual].map(percent).join(" + ");
    columns.push(
      ["CI / cm⁻¹", (_, state): string => above(own.referenceEnergies[state], own.referenceEnergies[0])],
      ["Reference / %", (_, state): string => percent(own.weights[state].reference)],
      ["Active + core + virtual / %", (_, state): string => outside(own.weights[state])],
    );
  }
  const shown = Number.isFinite(found[0].spinSquared) ? columns : columns.filter(([title]) => title !== "⟨S²⟩");
  return [
    shown.map(([title]) => title),
    ...levels.map((level) => shown.map(([, cell]) => cell(level, level.firstState - 1))),
  ];
}

export function spinorSentences({ openShell, levels, quasidegenerate }: SpinorResult): string {
  const sentences: string[] = [];
  if (openShell) {
    const { electrons, pairs } = openShell;
    const shell = `${electrons} electron${electrons > 1 ? "s" : ""} in ${pairs} Kramers pair${pairs > 1 ? "s" : ""}`;
    sentences.push(`The spinors are those of the average over all ways to put ${shell}.`);
    if (levels.length === 0 && pairs > 1)
      sentences.push("So is the energy: casci on that shell gives its separate levels.");
  }
  if (quasidegenerate?.smallestDenominator !== undefined)
    sentences.push(`The smallest denominator is ${quasidegenerate.smallestDenominator.toFixed(3)} Eh.`);
  return sentences.join(" ");
}
