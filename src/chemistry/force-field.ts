/**
 * A Taylor force field in dimensionless normal coordinates, q = (b† + b) / √2:
 * H = Σ ω_i (n_i + ½) + Σ_terms φ Π_i q_i^(k_i) / k_i!, with each distinct monomial counted once.
 */
import { ResolventError } from "../compute/errors.ts";
import { range } from "../math/vector.ts";
import { NO_SYMMETRY, POINT_GROUPS, type PointGroup } from "./symmetry/point-group.ts";

export interface ForceConstant {
  /** Counted from 1, ascending, and each as often as its power. */
  modes: number[];
  /** The derivative φ, in cm⁻¹. */
  value: number;
}

export interface ForceField {
  /** Harmonic, in cm⁻¹. */
  frequencies: number[];
  terms: ForceConstant[];
  /** Of each mode, where they are known. */
  irreps?: string[];
}

export const MOST_MODES = 200;
export const HIGHEST_ORDER = 12;
/** More would make the blocks of a state too small to multiply quickly. */
const MOST_GENERATORS = 3;

/** Each mode of a monomial, counted from 0, with its power. */
export function powersOf(modes: readonly number[]): [mode: number, power: number][] {
  return [...new Set(modes)].map((mode) => [mode - 1, modes.filter((other) => other === mode).length]);
}

/** Π k_i!, by which a derivative is divided to give its monomial's coefficient. */
export function taylorDivisor(modes: readonly number[]): number {
  return powersOf(modes)
    .flatMap(([, power]) => range(1, power + 1))
    .reduce((product, factor) => product * factor, 1);
}

export interface Reduction {
  /** The highest degree, and the most distinct modes, of a term that is kept. */
  order?: number;
  bodies?: number;
  /** Smaller constants are left out. */
  threshold?: number;
}

export function reducedField(field: ForceField, reduction: Reduction): ForceField {
  const { order = Infinity, bodies = Infinity, threshold = 0 } = reduction;
  const isKept = ({ modes, value }: ForceConstant): boolean =>
    modes.length <= order && new Set(modes).size <= bodies && Math.abs(value) > threshold;
  return { ...field, terms: field.terms.filter(isKept) };
}

/** The same field with each term's modes in order. Refuses one that cannot be meant. */
export function checkedField(field: ForceField): ForceField {
  const { frequencies, irreps } = field;
  if (frequencies.length === 0 || frequencies.length > MOST_MODES)
    throw new ResolventError(`The force field has ${frequencies.length} modes; it must have 1 to ${MOST_MODES}.`);
  const soft = frequencies.findIndex((frequency) => !(frequency > 0));
  if (soft >= 0)
    throw new ResolventError(
      `Mode ${soft + 1} has the frequency ${frequencies[soft]}. A force field is taken at a minimum, where all are positive.`,
    );
  if (irreps && irreps.length !== frequencies.length)
    throw new ResolventError(`The force field has ${frequencies.length} modes, but ${irreps.length} irreps.`);
  const seen = new Set<string>();
  const terms = field.terms.map(({ modes: given, value }) => {
    const modes = given.toSorted((a, b) => a - b);
    const name = `The force constant of modes ${given.join(", ")}`;
    if (modes.some((mode) => !Number.isInteger(mode) || mode < 1 || mode > frequencies.length))
      throw new ResolventError(`${name} names a mode that does not exist. They count from 1 to ${frequencies.length}.`);
    if (modes.length < 1 || modes.length > HIGHEST_ORDER)
      throw new ResolventError(`${name} has order ${modes.length}; it must be 1 to ${HIGHEST_ORDER}.`);
    if (seen.has(modes.join()))
      throw new ResolventError(`${name} is given twice. Give each derivative once, in any order of its modes.`);
    seen.add(modes.join());
    return { modes, value };
  });
  return { ...field, terms };
}

export interface ModeSymmetry {
  group: PointGroup;
  /** Of each mode. */
  irreps: number[];
}

function namedSymmetry(labels: readonly string[], terms: readonly ForceConstant[]): ModeSymmetry {
  const placesIn = (group: PointGroup): number[] =>
    labels.map((label) => group.irreps.findIndex((known) => known.toLowerCase() === label.toLowerCase()));
  const group = POINT_GROUPS.findLast((known) => !placesIn(known).includes(-1));
  if (!group)
    throw new ResolventError(`The irreps ${[...new Set(labels)].join(", ")} are not those of D2h or of a subgroup.`);
  const irreps = placesIn(group);
  const forbidden = terms.find(({ modes }) => modes.reduce((total, mode) => total ^ irreps[mode - 1], 0) !== 0);
  if (forbidden)
    throw new ResolventError(
      `The force constant of modes ${forbidden.modes.join(", ")} is not totally symmetric in ${group.name}. Mend the irreps, or leave them out.`,
    );
  return { group, irreps };
}

/** The sets of modes, as bits, that can change sign together without changing any term. */
function signChanges({ frequencies, terms }: ForceField): bigint[] {
  let changes = frequencies.map((_, mode) => 1n << BigInt(mode));
  for (const { modes } of terms) {
    const isOdd = (change: bigint): boolean => modes.filter((mode) => (change >> BigInt(mode - 1)) & 1n).length % 2 > 0;
    const pivot = changes.find(isOdd);
    if (pivot) changes = changes.filter((own) => own !== pivot).map((own) => (isOdd(own) ? own ^ pivot : own));
  }
  return changes;
}

/** Without labels, the group is found from which constants vanish, and its irreps are numbered as the modes bring them. */
export function modeSymmetry(field: ForceField, isUsed = true): ModeSymmetry {
  if (isUsed && field.irreps) return namedSymmetry(field.irreps, field.terms);
  const changes = isUsed ? signChanges(field).slice(0, MOST_GENERATORS) : [];
  const signs = field.frequencies.map((_, mode) =>
    changes.reduce((bits, change, bit) => bits | (Number((change >> BigInt(mode)) & 1n) << bit), 0),
  );
  const products = [0];
  for (const own of signs) if (!products.includes(own)) products.push(...products.map((other) => other ^ own));
  const labels = products.map((_, irrep) => `Γ${irrep + 1}`);
  return {
    group:
      labels.length > 1 ? { name: `a group of order ${labels.length}`, irreps: labels, generators: [] } : NO_SYMMETRY,
    irreps: signs.map((own) => products.indexOf(own)),
  };
}
