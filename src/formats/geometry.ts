/** Any format that holds atoms. Nothing here loads the numerical kernels. */
import { ResolventError } from "../compute/errors.ts";
import type { Frames, LengthUnit } from "./atoms.ts";
import { type FileFormat, identifyFormat } from "./identify.ts";
import { checkBytes, MOST_GEOMETRY_BYTES } from "./limits.ts";
import { readMoldenAtoms, sectionsOf } from "./molden-sections.ts";
import { readPdb } from "./pdb.ts";
import { readSdf } from "./sdf.ts";
import { readXyzFrames } from "./xyz.ts";
import { readZMatrix } from "./zmatrix.ts";

export { writeXyz } from "./xyz.ts";

export interface GeometryOptions {
  fileName?: string;
  /** For XYZ and Z-matrix text that does not state its own. */
  units?: LengthUnit;
  /** Values that replace those of a Z-matrix's variables. */
  variables?: Record<string, number>;
}

export interface Geometry extends Frames {
  format: Exclude<FileFormat, "fcidump" | "force-field" | "json">;
}

export function readGeometry(text: string, { fileName, units, variables = {} }: GeometryOptions = {}): Geometry {
  const format = identifyFormat(text, fileName);
  if (format === "fcidump" || format === "json")
    throw new ResolventError(`This is ${format === "json" ? "JSON" : "an FCIDUMP file"}, not a geometry.`);
  if (format === "force-field")
    throw new ResolventError(
      'This is a force field, not a geometry. It belongs in "model", with "name": "vibrational".',
    );
  if (format !== "molden") checkBytes(text.length, MOST_GEOMETRY_BYTES);
  if (format === "zmatrix") return { format, ...readZMatrix(text, units, variables) };
  const [variable] = Object.keys(variables);
  if (variable !== undefined)
    throw new ResolventError(`The geometry is not a Z-matrix, so it has no variable "${variable}".`);
  const read =
    format === "molden"
      ? { frames: [readMoldenAtoms(sectionsOf(text, "atoms")).atoms], notes: [] }
      : { xyz: readXyzFrames, sdf: readSdf, pdb: readPdb }[format](text, units);
  const notes: string[] = read.notes;
  if (format !== "xyz" && units === "bohr")
    notes.push('This format fixes its own unit of length, so "bohr" was ignored.');
  if (new Set(read.frames.map((atoms) => atoms.map((atom) => atom.element).join())).size > 1)
    notes.push("The frames do not all have the same atoms in the same order.");
  return { format, ...read };
}
