/** What a relativistic job cannot do, and what a user should know about the Hamiltonian and the basis together. */
import { isRelativisticBasis } from "../chemistry/basis/catalogue.ts";
import { ARGON, KRYPTON, symbolOf } from "../chemistry/elements.ts";
import { type Atom, nuclearCharge } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import type { CompleteJob } from "./schema.ts";

const heaviestOf = (atoms: readonly Atom[]): number => atoms.reduce((z, atom) => Math.max(z, nuclearCharge(atom)), 0);

export function checkRelativity({ relativity, method }: CompleteJob, atoms: readonly Atom[]): void {
  if (!relativity) return;
  if (atoms.length === 0)
    throw new ResolventError('An FCIDUMP file or a model brings its own Hamiltonian, so leave out "relativity".');
  const heaviest = heaviestOf(atoms);
  if (relativity.speedOfLight <= heaviest) {
    throw new ResolventError(
      `relativity.speedOfLight must exceed every nuclear charge, or the 1s level collapses; ${symbolOf(heaviest)} has ${heaviest}.`,
    );
  }
  if (method.nuclearCharges)
    throw new ResolventError('"nuclearCharges" scales the Hamiltonian, which holds only without "relativity".');
}

export function relativityNotes({ relativity, basis }: CompleteJob, atoms: readonly Atom[]): string[] {
  const heaviest = heaviestOf(atoms);
  if (heaviest <= ARGON) return [];
  const symbol = symbolOf(heaviest);
  const contracted = basis?.uncontracted ? undefined : basis?.name;
  if (relativity) {
    if (!contracted || isRelativisticBasis(contracted)) return [];
    return [
      `${contracted} is contracted for use without relativity, which spoils the core of ${symbol}. Use a -DK, x2c or ANO-RCC set, or basis.uncontracted.`,
    ];
  }
  const advice = 'Add "relativity": { "scalar": "x2c" }.';
  if (heaviest > KRYPTON)
    return [
      `${symbol} is heavy enough for relativity to change its bonds and spectra, and this job has none. ${advice}`,
    ];
  if (!contracted || !isRelativisticBasis(contracted)) return [];
  return [
    `${contracted} is contracted for a relativistic Hamiltonian, and without one it spoils the core of ${symbol}. ${advice}`,
  ];
}
