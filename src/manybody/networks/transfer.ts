/**
 * An MPO tensor, arranged for matrix products. Labels that have the same charge and are built from the same kinds of
 * operator form a group, and a group's operators are stacked so that one product serves them all.
 */
import type { LocalOperator } from "./sites.ts";
import type { Charge } from "./symmetry.ts";

/** Label `to` gains value × [label `from`, operator]. `term` is the string whose coefficient the value is. */
export interface Entry {
  from: number;
  operator: LocalOperator;
  to: number;
  value: number;
  term?: number;
}

export interface LabelGroup {
  charge: Charge;
  count: number;
}

export interface Cut {
  groups: LabelGroup[];
  /** Each label's group, and its place there. */
  places: [number, number][];
}

/** Consecutive labels that are consecutive ones of the source times one number. */
export interface Run {
  row: number;
  column: number;
  length: number;
  /** Where the number is in `values`. */
  at: number;
  /** Runs of one pass do not write to the same label. */
  pass: number;
}

/** The coefficients from one group to another. */
export interface Coupling {
  source: number;
  /** Where its matrix, with a row for each label made, is in `values`. */
  at: number;
  /** Given if the matrix is sparse enough to be applied as these. */
  runs?: Run[];
  /** The strings whose coefficients it holds, with their places in `values` and what they add there. */
  terms: [string: number, place: number, value: number][];
}

/** The part of a group that is some block operators of one charge, coupled to one operator of the site. */
export interface Channel {
  charge: Charge;
  operator: LocalOperator;
  couplings: Coupling[];
}

export interface Transfer {
  groups: (LabelGroup & { channels: Channel[] })[];
  values: Float64Array;
}

/** A dense product does this many multiplications in the time that a run takes for one. */
const DENSE_ADVANTAGE = 8;

export function groupLabels(charges: readonly Charge[][], entries: readonly Entry[][], cut: number): Cut {
  const kinds = charges[cut].map(() => new Set<number>());
  const kindOf = (operator: LocalOperator, other: Charge): number => (operator.id + 1) * 2 ** 26 + other;
  for (const { from, operator, to } of entries[cut - 1] ?? []) kinds[to].add(kindOf(operator, charges[cut - 1][from]));
  for (const { from, operator, to } of entries[cut] ?? []) kinds[from].add(-kindOf(operator, charges[cut + 1][to]));
  const numbers = new Map<string, number>();
  const groups: LabelGroup[] = [];
  const places = charges[cut].map((charge, label): [number, number] => {
    const key = [charge, ...[...kinds[label]].sort()].join();
    if (!numbers.has(key)) numbers.set(key, groups.push({ charge, count: 0 }) - 1);
    const group = numbers.get(key)!;
    return [group, groups[group].count++];
  });
  return { groups, places };
}

/** `passes` counts the runs that write to each label so far. */
function sparseRuns(values: Float64Array, at: number, columns: number, passes: number[]): Run[] | undefined {
  const runs: Run[] = [];
  const rows = passes.length;
  let cost = 0;
  for (let row = 0; row < rows; row++) {
    for (let column = 0, place = at + row * columns; column < columns; column++, place++) {
      if (values[place] === 0) continue;
      const last = runs.at(-1);
      const continues = last && last.row + last.length === row && last.column + last.length === column;
      if (continues && values[last.at] === values[place]) last.length++;
      else runs.push({ row, column, length: 1, at: place, pass: 0 });
      cost += continues ? 1 : DENSE_ADVANTAGE;
      if (cost * DENSE_ADVANTAGE > rows * columns && runs.length > 1) return undefined;
    }
  }
  for (const run of runs) {
    run.pass = Math.max(...passes.slice(run.row, run.row + run.length));
    passes.fill(run.pass + 1, run.row, run.row + run.length);
  }
  return runs;
}

/** `seen` gives a label's charge as the growing block has it. */
export function transferOf(
  entries: readonly Entry[],
  before: Cut,
  after: Cut,
  seen: (charge: Charge) => Charge,
): Transfer {
  const groups = after.groups.map(({ charge, count }) => ({ charge: seen(charge), count, channels: [] as Channel[] }));
  let size = 0;
  const places = entries.map(({ from, operator, to, value, term }) => {
    const [[source, column], [target, row]] = [before.places[from], after.places[to]];
    const { channels, count } = groups[target];
    const [charge, columns] = [seen(before.groups[source].charge), before.groups[source].count];
    let channel = channels.find((own) => own.operator === operator && own.charge === charge);
    if (!channel) channels.push((channel = { charge, operator, couplings: [] }));
    let coupling = channel.couplings.find((own) => own.source === source);
    if (!coupling) {
      channel.couplings.push((coupling = { source, at: size, terms: [] }));
      size += count * columns;
    }
    const place = coupling.at + row * columns + column;
    if (term !== undefined) coupling.terms.push([term, place, value]);
    return place;
  });
  const values = new Float64Array(size);
  places.forEach((place, index) => (values[place] += entries[index].value));
  for (const { count, channels } of groups) {
    for (const { couplings } of channels) {
      const passes = new Array<number>(count).fill(0);
      for (const own of couplings) own.runs = sparseRuns(values, own.at, before.groups[own.source].count, passes);
    }
  }
  return { groups, values };
}
