/** The largest CI coefficients of a state: of determinants, or with spin symmetry of genealogical spin functions. */
import { type Matrix, pick } from "../../math/matrix.ts";
import { aliasSampler } from "../../math/random.ts";
import { dot, range } from "../../math/vector.ts";
import { type Blocks, fuse, type Fusion, turned, unfolded } from "./blocks.ts";
import { atStart, type Mps } from "./mps.ts";
import type { Charge } from "./symmetry.ts";

export interface ProductState {
  /** The state of each site, and the charge of the chain up to and with it. */
  states: number[];
  charges: Charge[];
  coefficient: number;
}

/** The first sites are fixed, and `rest` is what the state then has on the others. */
interface Beginning extends Omit<ProductState, "coefficient"> {
  rest: Matrix;
  weight: number;
}

function continuations(before: Pick<Beginning, "states" | "charges">, { parts }: Fusion, centre: Blocks): Beginning[] {
  return parts.flatMap((byCharge, state) =>
    [...byCharge.values()].flat().flatMap(({ fused, offset }) => {
      const block = centre.get(fused);
      if (!block) return [];
      const rest = pick(block, [offset], range(0, block.columns));
      return [
        {
          states: [...before.states, state],
          charges: [...before.charges, fused],
          rest,
          weight: dot(rest.data, rest.data),
        },
      ];
    }),
  );
}

/** At each site, `keep` chooses among the continuations of each beginning that it kept before. */
function keptProducts(given: Mps, keep: (families: Beginning[][]) => Beginning[]): ProductState[] {
  const { symmetry, sites, isometries, behind, roots } = atStart(given);
  let beginnings = keep([continuations({ states: [], charges: [] }, behind, roots[0])]);
  for (const site of range(1, sites.length)) {
    const { fusion, blocks } = isometries[site];
    const longer = beginnings.map((own) => {
      const charge = own.charges[site - 1];
      const rows = fuse(new Map([[charge, 1]]), sites[site]);
      return continuations(own, rows, turned(unfolded(symmetry, new Map([[charge, own.rest]]), blocks), fusion, rows));
    });
    beginnings = keep(longer);
  }
  return beginnings.map(({ states, charges, rest }) => ({ states, charges, coefficient: rest.data[0] }));
}

/** A beginning weighs as much as all that follow from it, so keeping the `count` heaviest at each site loses little. */
export function leadingProducts(given: Mps, count: number): ProductState[] {
  return keptProducts(given, (families) =>
    families
      .flat()
      .sort((a, b) => b.weight - a.weight)
      .slice(0, count),
  );
}

/** The distinct products among independent draws by squared coefficient. Draws that begin alike share their work. */
export function sampledProducts(given: Mps, draws: number, random: () => number): ProductState[] {
  let counts = [draws];
  return keptProducts(given, (families) => {
    const drawn = new Map<Beginning, number>();
    families.forEach((family, parent) => {
      const draw = aliasSampler(Float64Array.from(family, ({ weight }) => weight));
      for (const own of range(0, counts[parent]).map(() => family[draw(random)]))
        drawn.set(own, (drawn.get(own) ?? 0) + 1);
    });
    counts = [...drawn.values()];
    return [...drawn.keys()];
  });
}
