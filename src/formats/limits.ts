/** The largest inputs that the readers accept. Each is checked before the memory for it is taken. */
import { formatBytes, ResolventError } from "../compute/errors.ts";

export const MOST_BYTES = 256_000_000;
export const MOST_GEOMETRY_BYTES = 20_000_000;
export const MOST_ATOMS = 2000;
export const MOST_FRAMES = 10_000;
export const MOST_BASIS_FUNCTIONS = 3000;
/** The packed two-electron integrals of this many orbitals take 545 MB. */
export const MOST_FCIDUMP_ORBITALS = 128;
export const MOST_SMILES_ATOMS = 200;

export function checkBytes(bytes: number, most: number = MOST_BYTES): void {
  if (bytes > most)
    throw new ResolventError(`The file holds ${formatBytes(bytes)}; the limit is ${formatBytes(most)}.`);
}

/** `things` is a plural, such as "atoms". */
export function checkCount(count: number, most: number, things: string): void {
  if (count > most) throw new ResolventError(`The input has at least ${count} ${things}; the limit is ${most}.`);
}
