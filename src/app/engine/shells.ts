/** Nested surfaces of one field. It runs in the worker. */
import { levelEnclosing } from "../../chemistry/grid/enclosure.ts";
import { gridAround } from "../../chemistry/grid/grid.ts";
import { isosurface, type Mesh } from "../../chemistry/grid/isosurface.ts";
import { sum } from "../../math/vector.ts";
import { evaluate, type SurfaceRequest } from "./surfaces.ts";

export interface Shells {
  /** One for each fraction that was asked for. */
  levels: { isovalue: number; positive: Mesh; negative: Mesh }[];
  /** The field's sum over the grid. */
  integral: number;
  evaluator: string;
}

/** Finer than an orbital's picture needs, so that the sum over it is the integral. */
const GRID_POINTS = 80 ** 3;
/** In bohr. */
const MARGIN = 5.5;

/** Points are ranked by magnitude, so a level's two surfaces together enclose its fraction of ∫|density| or ∫orbital². */
export async function makeShells(
  request: Pick<SurfaceRequest, "basis" | "field" | "backend">,
  fractions: number[],
): Promise<Shells> {
  const grid = gridAround(
    request.basis.shells.map(({ center }) => center),
    MARGIN,
    GRID_POINTS,
  );
  const [values, evaluator] = await evaluate(request, grid);
  const levels = fractions.map((fraction) => {
    const isovalue = levelEnclosing(grid, values, fraction, "orbital" in request.field ? 2 : 1);
    return { isovalue, positive: isosurface(grid, values, isovalue), negative: isosurface(grid, values, -isovalue) };
  });
  return { levels, integral: sum(values) * grid.spacing ** 3, evaluator };
}
