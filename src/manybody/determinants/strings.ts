/** All ways to put the electrons of one spin into the orbitals, and the single replacements that link them. */
import { binomial } from "../../math/combinatorics.ts";
import { range } from "../../math/vector.ts";
import { IRREPS } from "./counting.ts";

/** Words in a link a†_p a_q |I⟩ = sign |J⟩: the string J, then p n + q, then the sign. Links with p = q are included. */
export const LINK_WORDS = 3;

export interface StringSet {
  orbitalIrreps: readonly number[];
  electrons: number;
  count: number;
  /** Strings are sorted by irrep: those of irrep g run from `starts[g]` to `starts[g + 1]`. */
  starts: Int32Array;
  /** The occupied orbitals of each string in turn, ascending. */
  occupied: Int16Array;
  links: Int32Array;
  /** Entry 8 I + h is string I's first link whose pair of orbitals has irrep h. */
  linkStarts: Int32Array;
}

export function occupiedIn({ occupied, electrons }: StringSet, string: number): Int16Array {
  return occupied.subarray(string * electrons, (string + 1) * electrons);
}

export function stringCount({ starts }: StringSet, irrep: number): number {
  return starts[irrep + 1] - starts[irrep];
}

/** Every subset in colexicographic order, in which a subset's rank is Σ_k C(orbital_k, k + 1). */
export function subsets(orbitals: number, electrons: number): Int16Array {
  const all = new Int16Array(binomial(orbitals, electrons) * electrons);
  const current = range(0, electrons);
  for (let start = 0; start < all.length; start += electrons) {
    all.set(current, start);
    let k = 0;
    for (; k + 1 < electrons && current[k] + 1 === current[k + 1]; k++) current[k] = k;
    current[k]++;
  }
  return all;
}

export function buildStrings(orbitalIrreps: readonly number[], electrons: number): StringSet {
  const n = orbitalIrreps.length;
  const count = binomial(n, electrons);
  const byRank = subsets(n, electrons);
  const subset = (rank: number): Int16Array => byRank.subarray(rank * electrons, (rank + 1) * electrons);
  const irrepOfRank = range(0, count).map((rank) => subset(rank).reduce((irrep, p) => irrep ^ orbitalIrreps[p], 0));
  const starts = new Int32Array(IRREPS + 1);
  for (const irrep of irrepOfRank) for (let g = irrep + 1; g <= IRREPS; g++) starts[g]++;
  const filled = starts.slice();
  const stringOfRank = Int32Array.from(irrepOfRank, (irrep) => filled[irrep]++);
  const occupied = new Int16Array(byRank.length);
  stringOfRank.forEach((string, rank) => occupied.set(subset(rank), string * electrons));

  const rankTerms = range(0, n).map((p) => range(0, electrons).map((k) => binomial(p, k + 1)));
  const ofIrrep = range(0, IRREPS).map((g) => range(0, n).filter((p) => orbitalIrreps[p] === g));
  const links = new Int32Array(LINK_WORDS * count * electrons * (n - electrons + 1));
  const linkStarts = new Int32Array(IRREPS * count + 1);
  const strings = { orbitalIrreps, electrons, count, starts, occupied, links, linkStarts };
  for (let string = 0, link = 0; string < count; string++) {
    const orbitals = occupiedIn(strings, string);
    for (let h = 0; h < IRREPS; h++) {
      for (let removed = 0; removed < electrons; removed++) {
        const q = orbitals[removed];
        for (const p of ofIrrep[orbitalIrreps[q] ^ h]) {
          if (p !== q && orbitals.includes(p)) continue;
          let rank = 0;
          let inserted = 0;
          for (let k = 0; k < electrons; k++) {
            if (k === removed) continue;
            if (orbitals[k] < p) inserted++;
            rank += rankTerms[orbitals[k]][k - (k > removed ? 1 : 0) + (orbitals[k] > p ? 1 : 0)];
          }
          links[LINK_WORDS * link] = stringOfRank[rank + rankTerms[p][inserted]];
          links[LINK_WORDS * link + 1] = p * n + q;
          links[LINK_WORDS * link++ + 2] = (inserted + removed) % 2 ? -1 : 1;
        }
      }
      linkStarts[IRREPS * string + h + 1] = link;
    }
  }
  return strings;
}

/** Visits a string's links whose pairs have the given irrep, or all of them. */
export function forEachLink(
  { links, linkStarts, orbitalIrreps }: StringSet,
  string: number,
  irrep: number | undefined,
  visit: (target: number, p: number, q: number, sign: number) => void,
): void {
  const n = orbitalIrreps.length;
  const end = LINK_WORDS * linkStarts[IRREPS * string + (irrep ?? IRREPS - 1) + 1];
  for (let at = LINK_WORDS * linkStarts[IRREPS * string + (irrep ?? 0)]; at < end; at += LINK_WORDS) {
    visit(links[at], Math.floor(links[at + 1] / n), links[at + 1] % n, links[at + 2]);
  }
}
