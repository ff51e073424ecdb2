/** The sparse format of SDPA, which CSDP and most other solvers read: minimise c·z with Σ z_i F_i - F_0 ⪰ 0. */
import { sum } from "../vector.ts";
import { Accumulator } from "./elimination.ts";
import { Operator } from "./operator.ts";
import type { Affine } from "./problem.ts";
import { forEachElement, type Program } from "./program.ts";
import type { CompressedRows } from "../../compute/scope.ts";

function rowOf({ starts, indices, values }: CompressedRows, row: number): Affine {
  const entries = (list: ArrayLike<number>): number[] => Array.prototype.slice.call(list, starts[row], starts[row + 1]);
  return { constant: 0, variables: entries(indices), factors: entries(values) };
}

/** The format has no equalities, so they are substituted, and no constant, so the first line gives it. */
export function sdpaText(program: Program, objective: Affine): string {
  const { orders, free, variables, constants, elements, dependents } = program;
  using operator = new Operator(program);
  const { offset, c } = operator.reduce(objective);
  // Blocks of order 1 make up one diagonal block, which comes last.
  const matrices = orders.filter((order) => order > 1);
  const inequalities = orders.length - matrices.length;
  const seen = [0, 0];
  const numbers = orders.map((order) => ++seen[Number(order > 1)]);
  const solved = variables.map((_, variable) => (variable < free ? undefined : rowOf(dependents, variable - free)));
  const total = new Accumulator(variables.length);
  const lines: string[][] = [[], ...Array.from(c, () => [])];
  forEachElement(program, (element, block, row, column) => {
    const place =
      orders[block] > 1
        ? `${numbers[block]} ${column + 1} ${row + 1}`
        : `${matrices.length + 1} ${numbers[block]} ${numbers[block]}`;
    if (constants[element] !== 0) lines[0].push(`0 ${place} ${-constants[element]}`);
    const terms = total.add(rowOf(elements, element), 1, (variable) => solved[variable]).take();
    terms.variables.forEach((variable, k) => lines[variable + 1].push(`${variable + 1} ${place} ${terms.factors[k]}`));
  });
  const sizes = inequalities > 0 ? [...matrices, -inequalities] : matrices;
  const header = [
    `* Add ${offset} to the objective. The blocks have ${sum(orders)} rows.`,
    free,
    sizes.length,
    sizes.join(" "),
    c.join(" "),
  ];
  return `${[...header, ...lines.flat()].join("\n")}\n`;
}
