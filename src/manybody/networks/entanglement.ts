/**
 * One-site entropies and mutual information (Rissler, Noack and White, Chem. Phys. 323, 519, 2006), for any kind of site.
 * With spin symmetry they are those of the even mixture of a multiplet's members.
 */
import type { Task } from "../../compute/task.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { solveLinear } from "../../math/lu.ts";
import { at, combine, diagonalMatrix, type Matrix, rowOf, tabulate, zeros } from "../../math/matrix.ts";
import { ascendingOrder, range, sum } from "../../math/vector.ts";
import { measureElements } from "./densities.ts";
import type { NetworkState } from "./network.ts";
import type { LocalOperator, Site } from "./sites.ts";
import { type Charge, VACUUM } from "./symmetry.ts";
import { entropyOf } from "./truncation.ts";

export interface Entanglement {
  entropies: number[];
  /** s_i + s_j - s_ij, not halved. */
  mutualInformation: Matrix;
}

/** A multiplet of two sites. */
interface PairState {
  first: number;
  second: number;
  charge: Charge;
}

/** The operators with a single element. */
function elementary(site: Site): LocalOperator[] {
  const { symmetry, states } = site;
  return states.flatMap((to, bra) =>
    states.flatMap((from, ket) =>
      symmetry.fuse(symmetry.dual(from), to).map((charge) => site.operator(charge, [{ bra, ket, value: 1 }])!.operator),
    ),
  );
}

/** The uncharged products on two sites. There are as many as their density matrix has elements. */
function probesOf(first: Site, second: Site): [LocalOperator, LocalOperator][] {
  const others = elementary(second);
  return elementary(first).flatMap((own) =>
    others
      .filter(({ charge }) => charge === first.symmetry.dual(own.charge))
      .map((other): [LocalOperator, LocalOperator] => [own, other]),
  );
}

function pairEntropy(left: Site, right: Site, probes: [LocalOperator, LocalOperator][], values: Float64Array): number {
  const { symmetry } = left;
  const multiplets = left.states.flatMap((own, first) =>
    right.states.flatMap((other, second) =>
      symmetry.fuse(own, other).map((charge): PairState => ({ first, second, charge })),
    ),
  );
  const sectors = [...new Set(multiplets.map(({ charge }) => charge))].map((charge) =>
    multiplets.filter((own) => own.charge === charge),
  );
  const unknowns = sectors.flatMap((sector) => sector.flatMap((bra) => sector.map((ket) => ({ bra, ket }))));
  const response = tabulate(probes.length, unknowns.length, (row, column) => {
    const [[a, b], { bra, ket }] = [probes[row], unknowns[column]];
    const [[x], [y]] = [a.elements, b.elements];
    if (x.bra !== bra.first || x.ket !== ket.first || y.bra !== bra.second || y.ket !== ket.second) return 0;
    const [from, to] = [ket, bra].map(({ first, second }) => [left.states[first], right.states[second]]);
    return symmetry.recouple(from[0], from[1], ket.charge, a.charge, b.charge, VACUUM, to[0], to[1], bra.charge);
  });
  const density = solveLinear(response, { rows: values.length, columns: 1, data: values }).data;
  let start = 0;
  return sum(
    sectors.flatMap(({ length, 0: { charge } }) => {
      const block = { rows: length, columns: length, data: density.slice(start, (start += length ** 2)) };
      return Array.from(symmetricEigen(block).values, (weight) => entropyOf(weight, symmetry.multiplicity(charge)));
    }),
  );
}

/** Of a single normalised state, in the order of its sites. */
export async function entanglementOf(state: NetworkState, task: Task): Promise<Entanglement> {
  const { sites, symmetry } = state;
  let size = 0;
  const singles = sites.map((site) =>
    site.states.map((_, ket) => ({ place: size++, ...site.operator(VACUUM, [{ bra: ket, ket, value: 1 }])! })),
  );
  const pairs = sites.flatMap((right, j) =>
    sites.slice(0, j).map((left, i) => {
      const probes = probesOf(left, right);
      return { i, j, probes, start: (size += probes.length) - probes.length };
    }),
  );
  const values = await measureElements(
    { bra: state, ket: state },
    size,
    0,
    (element) => {
      singles.forEach((own, site) =>
        own.forEach(({ place, operator }) => element(place)(1, [{ site, operator, total: VACUUM }])),
      );
      for (const { i, j, probes, start } of pairs) {
        probes.forEach(([a, b], k) =>
          element(start + k)(1, [
            { site: i, operator: a, total: a.charge },
            { site: j, operator: b, total: VACUUM },
          ]),
        );
      }
    },
    task,
  );
  const entropies = singles.map((own, site) =>
    sum(own.map(({ place }, k) => entropyOf(values[place], symmetry.multiplicity(sites[site].states[k])))),
  );
  const mutualInformation = zeros(sites.length);
  for (const { i, j, probes, start } of pairs) {
    const joint = pairEntropy(sites[i], sites[j], probes, values.slice(start, start + probes.length));
    mutualInformation.data[i * sites.length + j] = mutualInformation.data[j * sites.length + i] = Math.max(
      0,
      entropies[i] + entropies[j] - joint,
    );
  }
  return { entropies, mutualInformation };
}

/** An order that puts strongly coupled items near each other: that of the second eigenvector of the couplings' Laplacian. */
export function fiedlerOrder(couplings: Matrix): number[] {
  const items = range(0, couplings.rows);
  if (items.length < 3) return items;
  // A faint chain in the given order joins parts that nothing couples, and decides between equal eigenvalues.
  const weights = tabulate(items.length, items.length, (i, j) =>
    i === j ? 0 : Math.abs(at(couplings, i, j)) + 1e-8 / (i - j) ** 2,
  );
  const { vectors } = symmetricEigen(
    combine([1, diagonalMatrix(items.map((i) => sum(rowOf(weights, i))))], [-1, weights]),
  );
  const sign = sum(items.map((i) => i * at(vectors, i, 1))) < 0 ? -1 : 1;
  return ascendingOrder(
    items.map((i) => sign * at(vectors, i, 1)),
    1e-7,
  );
}
