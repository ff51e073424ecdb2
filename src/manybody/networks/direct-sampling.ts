/**
 * Product states drawn from a matrix product state, each independent of the last and with the probability of its squared
 * coefficient. All go down the chain together from its last site, and those that agree so far share one vector.
 */
import { joinColumns, type Matrix, multiply, rowOf, stackRows } from "../../math/matrix.ts";
import { dot, sum } from "../../math/vector.ts";
import { minus, type SiteMatrices } from "./site-matrices.ts";
import type { Charge } from "./symmetry.ts";

export interface Product {
  /** The state of each site. */
  states: Uint8Array;
  coefficient: number;
  /** How often it was drawn. */
  count: number;
}

/** The last sites are fixed, and `rest` is what the state then has on the others. */
interface Ending {
  state: number;
  later?: Ending;
  charge: Charge;
  rest: Float64Array;
  /** That of all the product states which end so. */
  weight: number;
  count: number;
}

export class DirectSampler {
  /** By site and charge: the matrices of all its states side by side. */
  private readonly joined: Map<Charge, Matrix>[];

  constructor(private readonly state: SiteMatrices) {
    this.joined = state.sites.map(() => new Map<Charge, Matrix>());
  }

  /** Repeated ones are merged. */
  draw(count: number, random: () => number): Product[] {
    return this.descend(count, (families) =>
      families.flatMap((family) => {
        const total = sum(family.map(({ weight }) => weight));
        for (let left = family[0].later!.count; left > 0; left--) {
          let [chosen, rest] = [0, random() * total];
          while (chosen < family.length - 1 && (rest -= family[chosen].weight) >= 0) chosen++;
          family[chosen].count++;
        }
        return family.filter((own) => own.count > 0);
      }),
    );
  }

  /** Keeps the `count` heaviest endings at each site, and so finds every product state with a share above 1 / count. */
  heaviest(count: number): Product[] {
    return this.descend(0, (families) =>
      families
        .flat()
        .sort((a, b) => b.weight - a.weight)
        .slice(0, count),
    );
  }

  /** `select` is given the continuations of each ending that has any. */
  private descend(count: number, select: (families: Ending[][]) => Ending[]): Product[] {
    const { sites, charge } = this.state;
    let endings: Ending[] = [{ state: 0, charge, rest: Float64Array.of(1), weight: 1, count }];
    for (let site = sites.length - 1; site >= 0; site--) {
      const byCharge = new Map<Charge, Ending[]>();
      for (const own of endings) (byCharge.get(own.charge) ?? byCharge.set(own.charge, []).get(own.charge)!).push(own);
      const families = [...byCharge.values()].flatMap((group) => this.continuations(site, group));
      endings = select(families.filter(({ length }) => length > 0));
    }
    return endings.map((first) => {
      const states = new Uint8Array(sites.length);
      for (let own = first, site = 0; own.later; own = own.later) states[site++] = own.state;
      return { states, coefficient: first.rest[0], count: first.count };
    });
  }

  private continuations(site: number, group: Ending[]): Ending[][] {
    const [{ charge }, { states }] = [group[0], this.state.sites[site]];
    const matrices = this.state.matrices[site].map((blocks) => blocks.get(charge));
    const present = matrices.filter((matrix) => matrix !== undefined);
    if (present.length === 0) return [];
    if (!this.joined[site].has(charge)) this.joined[site].set(charge, joinColumns(present));
    const rests = multiply(stackRows(group.map(({ rest }) => rest)), this.joined[site].get(charge)!);
    return group.map((later, row) => {
      const [all, family] = [rowOf(rests, row), [] as Ending[]];
      let offset = 0;
      matrices.forEach((matrix, state) => {
        if (!matrix) return;
        const rest = all.subarray(offset, (offset += matrix.columns));
        const weight = dot(rest, rest);
        if (weight > 0) family.push({ state, later, charge: minus(charge, states[state]), rest, weight, count: 0 });
      });
      return family;
    });
  }
}
