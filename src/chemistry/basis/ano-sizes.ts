/** The named sizes of ANO-RCC keep its first contractions, as many as OpenMolcas does. */
import type { ShellDefinition } from "./basis.ts";

export const ANO_SIZES: string[] = ["ANO-RCC-MB", "ANO-RCC-VDZP", "ANO-RCC-VTZP", "ANO-RCC-VQZP"];

/** Up to each atomic number, and for each size: the numbers of s, p, d, ... contractions, a digit each. */
const CONTRACTIONS: [number, string][] = [
  [2, "1 21 321 4321"],
  [10, "21 321 4321 54321"],
  [18, "32 431 5421 65321"],
  [20, "43 541 6521 76321"],
  [30, "431 5421 65321 764321"],
  [36, "431 542 6531 76421"],
  [38, "541 652 7631 87421"],
  [48, "542 6531 76421 875321"],
  [54, "542 6531 76421 87532"],
  [56, "652 7631 87421 98532"],
  [76, "6531 76421 875321 986432"],
  [80, "6531 7642 87531 986421"],
  [86, "6531 76421 87532 98643"],
];

/** An element's shells in the named size, from those of the whole set. */
export function truncatedAno(name: string, element: number, shells: readonly ShellDefinition[]): ShellDefinition[] {
  const [, sizes] = CONTRACTIONS.find(([last]) => element <= last)!;
  const counts = [...sizes.split(" ")[ANO_SIZES.indexOf(name)]].map(Number);
  return shells
    .filter((shell, index) => counts[shell.l] && shells[index - 1]?.l !== shell.l)
    .map((shell) => ({ ...shell, contractions: shell.contractions.slice(0, counts[shell.l]) }));
}
