/** The orthonormal frames that each method makes of a unit vector v and the axes e1 and e2. */
import { combine, type Matrix, pickColumns, rowOf, stackRows, transpose } from "../../../math/matrix.ts";
import { gramSchmidt, lowdin, mayer } from "../../../math/orthogonalisation.ts";
import { addScaled, norm, range } from "../../../math/vector.ts";
import { spread } from "../../charts/scales.ts";

export type Orthogonaliser = "schmidt" | "swapped" | "lowdin" | "projected" | "mayer";

/** In degrees: from e0, and round it from e1. */
export interface Direction {
  tilt: number;
  bearing: number;
}

export interface Frame {
  vectors: number[][];
  /** The root of the summed squares of how far each vector lies from its input, and from Mayer's. */
  moved: number;
  fromMayer: number;
}

export interface FrameView {
  inputs: number[][];
  frames: Record<Orthogonaliser, Frame>;
  sweep: { tilt: number; frames: Record<Orthogonaliser, Frame> }[];
}

function framesAt({ tilt, bearing }: Direction): Omit<FrameView, "sweep"> {
  const [t, b] = [tilt, bearing].map((degrees) => (degrees * Math.PI) / 180);
  const v = [Math.cos(t), Math.sin(t) * Math.cos(b), Math.sin(t) * Math.sin(b)];
  const inputs = [v, [0, 1, 0], [0, 0, 1]];
  const columns = transpose(stackRows(inputs));
  const swap = (matrix: Matrix): Matrix => pickColumns(matrix, [0, 2, 1]);
  const projected = inputs.map((axis, k) => addScaled(Float64Array.from(axis), k === 0 ? 0 : -v[k], v));
  const frame = (matrix: Matrix): Frame => ({
    vectors: range(0, 3).map((k) => Array.from(rowOf(transpose(matrix), k))),
    moved: norm(combine([1, matrix], [-1, columns]).data),
    fromMayer: norm(combine([1, matrix], [-1, mayer(v)]).data),
  });
  return {
    inputs,
    frames: {
      schmidt: frame(gramSchmidt(columns)),
      swapped: frame(swap(gramSchmidt(swap(columns)))),
      lowdin: frame(lowdin(columns)),
      projected: frame(lowdin(transpose(stackRows(projected)))),
      mayer: frame(mayer(v)),
    },
  };
}

export function frames({ tilt, bearing }: Direction): FrameView {
  return {
    ...framesAt({ tilt, bearing }),
    sweep: spread(0, 85, 35).map((own) => ({ tilt: own, frames: framesAt({ tilt: own, bearing }).frames })),
  };
}
