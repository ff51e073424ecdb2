import { ResolventError } from "../../compute/errors.ts";
import { loadAsset } from "../../compute/platform.ts";
import { nearestName } from "../../compute/spelling.ts";
import { KRYPTON, RADON, symbolOf } from "../elements.ts";
import { ANO_SIZES, truncatedAno } from "./ano-sizes.ts";
import type { BasisSet, ShellDefinition } from "./basis.ts";
import { BASIS_NAMES, basisKey, HEAVY_ANO_FILE } from "./catalogue.ts";

const NEEDS_CORE_POTENTIAL = /lanl|sdd|sbkjc|crenb|stuttgart|haywadt|ecp|^cep|^dhf|^sdb|^bfd|zpp$/;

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
  if (key.startsWith("dyall")) {
    throw new ResolventError(
      `Dyall's sets are not built in. Copy ${given} from the Basis Set Exchange in NWChem format, and give it as "basis": { "text": "..." }.`,
    );
  }
  throw new ResolventError(
    `There is no basis set named "${given}". Did you mean ${nearestName(given, BASIS_NAMES)}? ` +
      `Any other can be given as text: "basis": { "text": "..." }.`,
  );
}

async function loadFile(key: string): Promise<BasisSet> {
  const set = loaded.get(key) ?? (JSON.parse(await loadAsset(`basis/${key}.json`)) as { shells: BasisSet }).shells;
  loaded.set(key, set);
  return set;
}

async function heavyAno(name: string): Promise<BasisSet> {
  const whole = await loadFile(HEAVY_ANO_FILE);
  if (!ANO_SIZES.includes(name)) return whole;
  return Object.fromEntries(
    Object.entries(whole).map(([element, shells = []]) => [element, truncatedAno(name, Number(element), shells)]),
  );
}

/** A basis set from the catalogue, checked to cover the given elements. */
export async function loadBasisSet(
  given: string,
  elements: readonly number[],
): Promise<Record<number, ShellDefinition[]>> {
  const name = findBasisName(given);
  const needsHeavyAno = name.startsWith("ANO-RCC") && elements.some((element) => element > KRYPTON);
  const set = { ...(await loadFile(basisKey(name))), ...(needsHeavyAno && (await heavyAno(name))) };
  const missing = elements.find((element) => !set[element]);
  if (missing === undefined) return set as Record<number, ShellDefinition[]>;
  const symbol = symbolOf(missing);
  if (missing <= KRYPTON && !name.endsWith("-DK"))
    throw new ResolventError(`${name} has no functions for ${symbol}. The def2 sets cover H to Kr.`);
  const reason = name.startsWith("def2")
    ? `${name} needs an effective core potential for ${symbol}, which is not supported`
    : `${name} has no functions for ${symbol} here`;
  const advice =
    missing <= RADON ? "The x2c and ANO-RCC sets cover H to Rn; or give" : "The built-in sets end at Rn. Give";
  throw new ResolventError(`${reason}. ${advice} an all-electron set as text: "basis": { "text": "..." }.`);
}
