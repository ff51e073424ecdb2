/** The basis sets under public/basis, by family. scripts/convert-basis-sets.js makes their files from this list. */
export const BASIS_FAMILIES: Record<string, string[]> = {
  Minimal: ["STO-3G", "STO-6G"],
  Pople: [
    ...["3-21G", "6-31G", "6-31G*", "6-31G**", "6-31+G", "6-31+G*", "6-31+G**", "6-31++G", "6-31++G*", "6-31++G**"],
    ...["6-31G(2df,p)", "6-31G(3df,3pd)", "6-311G", "6-311G*", "6-311G**", "6-311+G", "6-311+G*", "6-311+G**"],
    ...["6-311++G", "6-311++G*", "6-311++G**", "6-311G(2df,2pd)", "6-311+G(2d,p)", "6-311++G(2d,2p)"],
    "6-311++G(3df,3pd)",
  ],
  Dunning: ["DZ", "DZP", "cc-pVDZ", "cc-pVTZ", "cc-pVQZ", "cc-pV5Z", "aug-cc-pVDZ", "aug-cc-pVTZ", "aug-cc-pVQZ"],
  "Dunning, core-valence": ["cc-pCVDZ", "cc-pCVTZ", "cc-pCVQZ", "aug-cc-pCVDZ", "aug-cc-pCVTZ", "aug-cc-pCVQZ"],
  Karlsruhe: ["def2-SVP", "def2-TZVP", "def2-TZVPP"],
  "Atomic natural orbitals": ["ANO-RCC", "ANO-RCC-MB", "ANO-RCC-VDZP", "ANO-RCC-VTZP", "ANO-RCC-VQZP"],
  "Dunning, relativistic": ["cc-pVDZ-DK", "cc-pVTZ-DK", "cc-pVQZ-DK", "aug-cc-pVDZ-DK", "aug-cc-pVTZ-DK"],
  "Karlsruhe, relativistic": ["x2c-SVPall", "x2c-TZVPall", "x2c-TZVPPall", "x2c-SVPall-2c", "x2c-TZVPall-2c"],
};

export const BASIS_NAMES: string[] = Object.values(BASIS_FAMILIES).flat();

/** ANO-RCC from Rb to Rn is large, so it has a file of its own, which also serves the named sizes. */
export const HEAVY_ANO_FILE = "anorcc_heavy";

/** True for a set whose contractions suit only a relativistic Hamiltonian. */
export function isRelativisticBasis(name: string): boolean {
  return /-DK$|^x2c-|^ANO-RCC/.test(name);
}

/** One spelling for all the ways of writing a name: 6-31G(d,p), 6-31g** and 631G** are the same. It names the file too. */
export function basisKey(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s_\-‐-―−]|\(dunning\)/g, "")
    .replace("(d,p)", "**")
    .replace("(d)", "*")
    .replaceAll("*", "s")
    .replaceAll("+", "p")
    .replace(/[(,]/g, "_")
    .replace(")", "");
}
