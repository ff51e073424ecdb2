import { ResolventError } from "../../compute/errors.ts";
import { loadAsset } from "../../compute/platform.ts";
import { nearestName } from "../../compute/spelling.ts";
import { symbolOf } from "../elements.ts";
import type { BasisSet, ShellDefinition } from "./basis.ts";
import { BASIS_NAMES, basisKey } from "./catalogue.ts";

const NEEDS_CORE_POTENTIAL = /lanl|sdd|sbkjc|crenb|stuttgart|haywadt|ecp|^cep|^dhf|^sdb|^bfd|zpp$/;
const KRYPTON = 36;

const loaded = new Map<string, BasisSet>();

/** The catalogue's spelling of a basis name. */
export function findBasisName(given: string): string {
  const key = basisKey(given);
  const name = BASIS_NAMES.find((known) => basisKey(known) === key);
  if (name) return name;
  if (NEEDS_CORE_POTENTIAL.test(key)) {
    throw new ResolventError(
      `${given} needs an effective core potential, which is not supported. Choose an all-electron set such as def2-TZVP.`,
    );
  }
  throw new ResolventError(
    `There is no basis set named "${given}". Did you mean ${nearestName(given, BASIS_NAMES)}? ` +
      `Any other can be given as text: "basis": { "text": "..." }.`,
  );
}

/** A basis set from the catalogue, checked to cover the given elements. */
export async function loadBasisSet(
  given: string,
  elements: readonly number[],
): Promise<Record<number, ShellDefinition[]>> {
  const name = findBasisName(given);
  const set =
    loaded.get(name) ?? (JSON.parse(await loadAsset(`basis/${basisKey(name)}.json`)) as { shells: BasisSet }).shells;
  loaded.set(name, set);
  const missing = elements.find((element) => !set[element]);
  if (missing === undefined) return set as Record<number, ShellDefinition[]>;
  const symbol = symbolOf(missing);
  if (missing <= KRYPTON)
    throw new ResolventError(`${name} has no functions for ${symbol}. The def2 sets cover H to Kr.`);
  const reason = name.startsWith("def2")
    ? `${name} needs an effective core potential for ${symbol}, which is not supported`
    : `${name} has no functions for ${symbol} here: the built-in sets end at Kr`;
  throw new ResolventError(`${reason}. Give an all-electron set as text: "basis": { "text": "..." }.`);
}
