/**
 * A matrix product operator from any sum of strings, with the fewest labels that `cover.ts` finds at each cut. For electrons
 * these are the forks and merges of Keller, Dolfi, Troyer and Reiher, J. Chem. Phys. 143, 244118 (2015).
 */
import { type CoverRule, CutGraph, type Edge } from "./cover.ts";
import type { LocalOperator, Site } from "./sites.ts";
import { END, type OperatorStrings, type OperatorSum } from "./strings.ts";
import { type Charge, type Symmetry, turnPhase, VACUUM } from "./symmetry.ts";
import { type Cut, type Entry, groupLabels, type Transfer, transferOf } from "./transfer.ts";

/** 1 is towards the higher sites. */
export type Direction = 1 | -1;

export interface Mpo {
  symmetry: Symmetry;
  sites: readonly Site[];
  charge: Charge;
  /** The number of labels at each cut, from that before the first site to that after the last. */
  widths: number[];
  /** How the operators of a block that grows in this direction take in a site. */
  transfer(site: number, direction: Direction): Transfer;
}

function takeSite(
  strings: OperatorStrings,
  site: number,
  charges: Charge[],
  edges: Edge[],
  rule: CoverRule,
): { entries: Entry[]; charges: Charge[]; edges: Edge[] } {
  const graph = new CutGraph<{ from: number; operator: LocalOperator; charge: Charge }, Edge>();
  for (const edge of edges) {
    const link =
      edge.string !== END && strings.links[edge.string].site === site ? strings.links[edge.string] : undefined;
    if (link) edge.string = link.rest;
    graph.add(edge, (link ? link.step + 1 : 0) * charges.length + edge.label, edge.string, () => ({
      from: edge.label,
      operator: link?.operator ?? strings.sites[site].identity,
      charge: link?.total ?? charges[edge.label],
    }));
  }
  const entries: Entry[] = [];
  const next = graph.cover(rule, ({ from, operator }, { to, value, term }) =>
    entries.push({ from, operator, to, value, term }),
  );
  return { ...next, entries };
}

/** The strings that follow one operator on a block before the chain, which has this charge. */
export interface EnteringLabel {
  charge: Charge;
  coefficients: Iterable<readonly [string: number, coefficient: number]>;
}

/** Strings with a coefficient no larger than `screening` are left out. */
export function buildMpo(sum: OperatorSum, options: { screening?: number; compact?: boolean } = {}): Mpo {
  return buildOpenMpo(sum.strings, [{ charge: VACUUM, coefficients: sum.coefficients }], sum.charge, options);
}

/** An MPO that starts with several labels. `entrance` says where each is in the first boundary. */
export function buildOpenMpo(
  strings: OperatorStrings,
  labels: readonly EnteringLabel[],
  total: Charge,
  { screening = 0, compact = true } = {},
): Mpo & { entrance: Cut } {
  const { sites, symmetry } = strings;
  let edges: Edge[] = [];
  labels.forEach(({ coefficients }, label) => {
    for (const [string, coefficient] of coefficients)
      if (Math.abs(coefficient) > screening) edges.push({ label, string, coefficient, term: string });
  });
  if (edges.length === 0) edges = [{ label: 0, string: END, coefficient: 0 }];
  const [charges, entries] = [[labels.map(({ charge }) => charge)], [] as Entry[][]];
  for (const site of sites.keys()) {
    // Keeping every beginning to the last site gives the plain diagonal MPO.
    const rule = site === sites.length - 1 ? "collect" : compact ? "smallest" : "keep";
    const next = takeSite(strings, site, charges[site], edges, rule);
    charges.push(next.charges);
    entries.push(next.entries);
    edges = next.edges;
  }
  const cuts = charges.map((_, cut) => groupLabels(charges, entries, cut));
  const transfers = new Map<number, Transfer>();
  const transferAt = (site: number, direction: Direction): Transfer => {
    if (direction > 0) return transferOf(entries[site], cuts[site], cuts[site + 1], (charge) => charge);
    const mirrored = entries[site].map(({ from, operator, to, value }) => {
      const phase = turnPhase(symmetry, charges[site][from], operator.charge, symmetry.dual(charges[site + 1][to]));
      return { from: to, operator, to: from, value: phase * value };
    });
    return transferOf(mirrored, cuts[site + 1], cuts[site], symmetry.dual);
  };
  return {
    symmetry,
    sites,
    charge: total,
    entrance: cuts[0],
    widths: charges.map(({ length }) => length),
    transfer(site, direction): Transfer {
      const key = direction * (site + 1);
      if (!transfers.has(key)) transfers.set(key, transferAt(site, direction));
      return transfers.get(key)!;
    },
  };
}
