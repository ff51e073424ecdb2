/**
 * The labels of a cut. The distinct beginnings and endings of the strings form a bipartite graph, and a smallest vertex cover
 * gives the labels (Ren, Li, Jiang and Shuai, J. Chem. Phys. 153, 084118, 2020). A covered beginning goes on as it is; a
 * covered ending collects its beginnings with their coefficients.
 */
import { smallestCover } from "../../math/vertex-cover.ts";
import type { Charge } from "./symmetry.ts";

export interface Edge {
  label: number;
  /** What is still to come. */
  string: number;
  coefficient: number;
  /** The whole string, until its coefficient has been placed. */
  term?: number;
}

/** Label `to` gains value × the beginning. `term` is the string whose coefficient the value is. */
export interface Gain {
  to: number;
  value: number;
  term?: number;
}

/** `keep` leaves every beginning a label of its own, and `collect` every ending. */
export type CoverRule = "smallest" | "keep" | "collect";

export class CutGraph<Beginning extends { charge: Charge }, Item extends Edge> {
  private readonly beginnings = new Map<number, { beginning: Beginning; edges: Item[]; endings: number[] }>();
  private readonly endings = new Map<number, number>();

  /** Equal keys name the same beginning, or the same ending. */
  add(edge: Item, beginningKey: number, endingKey: number, describe: () => Beginning): void {
    let own = this.beginnings.get(beginningKey);
    if (!own) this.beginnings.set(beginningKey, (own = { beginning: describe(), edges: [], endings: [] }));
    let ending = this.endings.get(endingKey);
    if (ending === undefined) this.endings.set(endingKey, (ending = this.endings.size));
    own.edges.push(edge);
    own.endings.push(ending);
  }

  /** The charge of each label, and the edges that go on from them. */
  cover(rule: CoverRule, visit: (beginning: Beginning, gain: Gain) => void): { charges: Charge[]; edges: Item[] } {
    const all = [...this.beginnings.values()];
    const neighbours = all.map(({ endings }) => endings);
    const isKept =
      rule === "smallest" ? smallestCover(neighbours, this.endings.size).left : all.map(() => rule === "keep");
    const next = { charges: [] as Charge[], edges: [] as Item[] };
    const collectors = new Int32Array(this.endings.size).fill(-1);
    all.forEach(({ beginning, edges, endings }, index) => {
      if (isKept[index]) {
        const to = next.charges.push(beginning.charge) - 1;
        visit(beginning, { to, value: 1 });
        for (const edge of edges) next.edges.push(Object.assign(edge, { label: to }));
        return;
      }
      edges.forEach((edge, k) => {
        if (collectors[endings[k]] < 0) {
          const label = (collectors[endings[k]] = next.charges.push(beginning.charge) - 1);
          next.edges.push({ ...edge, label, coefficient: 1, term: undefined });
        }
        visit(beginning, { to: collectors[endings[k]], value: edge.coefficient, term: edge.term });
      });
    });
    return next;
  }
}
