/**
 * Spin-free operators as sums of products of generators. Letters name the spaces: i to n are closed, t to z active and
 * a to f virtual; p to s run over all three; and M and N count the bra and the ket states.
 */
import { BRA, type Factor, type Index, KET, spaceOf, type TensorKind } from "./terms.ts";

/** Σ_spins {p† r† ... s q} as its pairs (p, q), (r, s), ..., in normal order with respect to the closed shells. */
export type Generator = readonly (readonly [Index, Index])[];

export interface OperatorTerm {
  coefficient: number;
  factors: readonly Factor[];
  generators: readonly Generator[];
}

export type Operator = readonly OperatorTerm[];

/** What a letter can stand for. */
export function indicesOf(letter: string): Index[] {
  if ("MN".includes(letter)) return [letter === "M" ? BRA : KET];
  const spaces = letter >= "t" ? "a" : letter >= "p" ? "cav" : letter >= "i" ? "c" : "v";
  return [...spaces].map((space) => `${space}${letter}` as Index);
}

/**
 * Σ coefficient tensor[indices] generators, with a term for each block. Generators stand apart and the pairs of one are
 * joined by commas: "ai tu" is E_ai E_tu, and "pq,rs" is {E_pq E_rs}.
 */
export function operator(coefficient: number, tensor: TensorKind, indices: string, generators: string): Operator {
  const blocks = [...indices].reduce<Record<string, Index>[]>(
    (partial, letter) => partial.flatMap((block) => indicesOf(letter).map((index) => ({ ...block, [letter]: index }))),
    [{}],
  );
  return blocks.map((block) => ({
    coefficient,
    factors: [{ tensor, indices: [...indices].map((letter) => block[letter]) }],
    generators: generators.split(" ").map((pairs) => pairs.split(",").map(([p, q]) => [block[p], block[q]] as const)),
  }));
}

export function adjoint(terms: Operator): Operator {
  return terms.map((term) => ({
    ...term,
    generators: term.generators.toReversed().map((pairs) => pairs.map(([p, q]) => [q, p] as const)),
  }));
}

/** The electrons that a term adds to the closed and to the virtual orbitals. */
export function transferOf({ generators }: OperatorTerm): { closed: number; virtual: number } {
  const gain = (space: string): number =>
    generators.flat().reduce((total, [p, q]) => total + Number(spaceOf(p) === space) - Number(spaceOf(q) === space), 0);
  return { closed: gain("c"), virtual: gain("v") };
}

/** The same term with indices of its own. */
function marked({ coefficient, factors, generators }: OperatorTerm, mark: string): OperatorTerm {
  const rename = (index: Index): Index => (spaceOf(index) === "s" ? index : `${index}${mark}`);
  return {
    coefficient,
    factors: factors.map(({ tensor, indices }) => ({ tensor, indices: indices.map(rename) })),
    generators: generators.map((pairs) => pairs.map(([p, q]) => [rename(p), rename(q)] as const)),
  };
}

export function product(...operators: Operator[]): Operator {
  return operators
    .map((terms, place) => terms.map((term) => marked(term, `${place}`)))
    .reduce((lefts, rights) =>
      lefts.flatMap((left) =>
        rights.map((right) => ({
          coefficient: left.coefficient * right.coefficient,
          factors: [...left.factors, ...right.factors],
          generators: [...left.generators, ...right.generators],
        })),
      ),
    );
}

export function commutator(left: Operator, right: Operator): Operator {
  return [
    ...product(left, right),
    ...product(right, left).map((term) => ({ ...term, coefficient: -term.coefficient })),
  ];
}
