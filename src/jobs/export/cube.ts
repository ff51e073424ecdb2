import { evaluateOnCpu } from "../../chemistry/grid/evaluate.ts";
import { gridAround, largestOnBoundary } from "../../chemistry/grid/grid.ts";
import { writeCube } from "../../formats/cube.ts";
import { largestMagnitude } from "../../math/vector.ts";
import { type FieldChoice, fieldOf } from "../fields.ts";
import type { Result } from "../result.ts";

const POINTS = 80 ** 3;
/** In bohr. The box grows until the field at its faces is negligible. */
const MARGINS = [5, 8, 14, 28];

export type CubeSource = Pick<Result, "states" | "orbitalSets" | "interaction"> & {
  system: Pick<Result["system"], "atoms" | "basis" | "formula">;
};

export function cubeText(result: CubeSource, choice: FieldChoice): string {
  const { atoms, basis, formula } = result.system;
  const { field, title } = fieldOf(result, choice);
  const positions = atoms.map(({ position }) => position);
  for (let attempt = 0; ; attempt++) {
    const grid = gridAround(positions, MARGINS[attempt], POINTS);
    const xFastest = evaluateOnCpu(basis, field, grid);
    const negligible = Math.min("orbital" in field ? 2e-3 : 1e-5, 0.01 * largestMagnitude(xFastest));
    if (attempt + 1 < MARGINS.length && largestOnBoundary(grid, xFastest) > negligible) continue;
    const [nx, ny, nz] = grid.counts;
    const values = xFastest.map(
      (_, at) => xFastest[Math.floor(at / (ny * nz)) + nx * ((Math.floor(at / nz) % ny) + ny * (at % nz))],
    );
    return writeCube({
      atoms,
      origin: grid.origin,
      step: grid.spacing,
      counts: grid.counts,
      values,
      title: `${formula}: ${title}`,
    });
  }
}
