/**
 * Wick's theorem for states with closed shells, any active part, and empty virtual orbitals (Kutzelnigg and Mukherjee,
 * J. Chem. Phys. 107, 432, 1997). A contraction joins the annihilator of one pair to the creator of another, and so
 * carries the spin on. A chain that closes sums over that spin. One that stays open is a pair of the density.
 */
import { type Operator, type OperatorTerm, transferOf } from "./operators.ts";
import { BRA, DENSITY, type Index, KET, simplify, spaceOf, type Term } from "./terms.ts";

interface Pair {
  creator: Index;
  annihilator: Index;
  /** Its generator's place in the product. */
  place: number;
}

const OPEN = -1;

/** Closed orbitals contract when the creator stands first, and the others when it stands second. */
function contracts(from: Pair, to: Pair): boolean {
  const space = spaceOf(from.annihilator);
  return space === spaceOf(to.creator) && (space === "c" ? to.place < from.place : to.place > from.place);
}

/** The term in which each pair's annihilator meets the creator of pair `next[pair]`. Its sign is (-1)^(holes + loops). */
function contracted({ coefficient, factors }: OperatorTerm, pairs: readonly Pair[], next: readonly number[]): Term {
  const visited = new Set<number>();
  const follow = (start: number): number => {
    visited.add(start);
    return next[start] === OPEN || visited.has(next[start]) ? start : follow(next[start]);
  };
  const open = pairs.flatMap(({ creator }, pair) =>
    next.includes(pair) ? [] : [creator, pairs[follow(pair)].annihilator],
  );
  const joined = new Map<Index, Index>();
  const resolve = (index: Index): Index => (joined.has(index) ? resolve(joined.get(index) as Index) : index);
  pairs.forEach(({ annihilator }, pair) => {
    if (next[pair] === OPEN) return;
    if (spaceOf(annihilator) === "c") coefficient *= -1;
    if (!visited.has(pair)) coefficient *= -2;
    follow(pair);
    const [left, right] = [annihilator, pairs[next[pair]].creator].map(resolve);
    if (left !== right) joined.set(left, right);
  });
  const all = [...factors, { tensor: DENSITY, indices: [BRA, KET, ...open] }];
  return {
    coefficient,
    factors: all.map(({ tensor, indices }) => ({ tensor, indices: indices.map(resolve) })),
    free: [],
  };
}

function contractions(term: OperatorTerm): Term[] {
  const { closed, virtual } = transferOf(term);
  if (closed !== 0 || virtual !== 0) return [];
  const pairs = term.generators.flatMap((generator, place) =>
    generator.map(([creator, annihilator]) => ({ creator, annihilator, place })),
  );
  const extend = (next: number[]): Term[] => {
    const from = pairs[next.length];
    if (!from) return [contracted(term, pairs, next)];
    const partners = pairs.flatMap((to, pair) => (!next.includes(pair) && contracts(from, to) ? [pair] : []));
    if (spaceOf(from.annihilator) === "a") partners.push(OPEN);
    return partners.flatMap((partner) => extend([...next, partner]));
  };
  return extend([]);
}

/** ⟨bra| operator |ket⟩, summed over all indices. */
export function expectation(operator: Operator): Term[] {
  return simplify(operator.flatMap(contractions));
}
