/** The singles and doubles of one irrep, and among them the states of the reference's spin: those with S+ c = 0. */
import { addScaled, dot, range } from "../../math/vector.ts";
import type { Excitations } from "./excitations.ts";

export class SpinSector {
  /** S+ in compressed rows, one for each determinant that it reaches. An entry is ±(column + 1). */
  private readonly starts: Int32Array;
  private readonly entries: Int32Array;

  constructor(
    private readonly excitations: Excitations,
    readonly irrep: number,
    readonly positions: Int32Array,
  ) {
    const { closed, open, occupied, virtual } = excitations;
    const columns = new Int32Array(excitations.length);
    positions.forEach((position, index) => (columns[position] = index + 1));
    const single = (spin: number, i: number, a: number): number => columns[excitations.single(spin, i, a)];
    const double = (block: number, i: number, a: number, j: number, b: number): number =>
      columns[excitations.double(block, i, a, j, b)];
    const [starts, entries] = [[0], [] as number[]];
    const addRow = (...row: number[]): void => {
      if (row[0] !== 0) starts.push(entries.push(...row));
    };
    for (let j = 0; j < closed; j++) {
      for (let a = open; a < virtual; a++) {
        addRow(single(0, j, a), -single(1, j, a), ...range(0, open).map((x) => double(1, closed + x, a, j, x)));
        for (let i = 0; i < occupied; i++) {
          for (let b = 0; b < virtual; b++) {
            if (b > a) {
              const same = i < j ? double(0, i, a, j, b) : -double(0, j, a, i, b);
              addRow(double(1, i, a, j, b), -double(1, i, b, j, a), ...(i === j ? [] : [-same]));
            }
            if (i < j) {
              const same = a < b ? double(2, i, a, j, b) : -double(2, i, b, j, a);
              addRow(double(1, i, a, j, b), -double(1, j, a, i, b), ...(a === b ? [] : [-same]));
            }
          }
        }
      }
    }
    this.starts = Int32Array.from(starts);
    this.entries = Int32Array.from(entries);
  }

  /** The number of independent spin-pure states. */
  get states(): number {
    return this.positions.length - (this.starts.length - 1);
  }

  /**
   * Projects in place, by removing each eigenvalue of S- S+ in turn. Spatial doubles cannot flip an open shell as well,
   * so theirs are those of the holes' and particles' own spin (2, 3 and 6); spatial singles have only that of spin S + 1.
   */
  project(vector: Float64Array): void {
    const { open } = this.excitations;
    for (const eigenvalue of new Set(open === 0 ? [2, 6] : [2, 3, 6, open + 2]))
      addScaled(vector, -1 / eigenvalue, this.raiseAndLower(vector));
  }

  spinSquared(vector: Float64Array): number {
    const spin = this.excitations.open / 2;
    return spin * (spin + 1) + Math.max(0, dot(vector, this.raiseAndLower(vector)));
  }

  private raiseAndLower(vector: Float64Array): Float64Array {
    const { starts, entries } = this;
    const result = new Float64Array(vector.length);
    for (let row = 1; row < starts.length; row++) {
      let raised = 0;
      for (let k = starts[row - 1]; k < starts[row]; k++)
        raised += Math.sign(entries[k]) * vector[Math.abs(entries[k]) - 1];
      for (let k = starts[row - 1]; k < starts[row]; k++)
        result[Math.abs(entries[k]) - 1] += Math.sign(entries[k]) * raised;
    }
    return result;
  }
}
