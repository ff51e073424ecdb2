/** Contractions of the density of rank four, which take its elements as they come and never store it. */
import type { Task } from "../../compute/task.ts";
import { at, type Matrix, tabulate } from "../../math/matrix.ts";
import { permutations } from "../../math/permutations.ts";
import { spinFreeDensity } from "./densities.ts";
import { streamDensity } from "./density-sweep.ts";
import type { ElectronChain } from "./electrons.ts";
import type { Pair } from "./environment.ts";
import { fit } from "./fitting.ts";
import { buildMpo } from "./mpo.ts";
import type { Mps } from "./mps.ts";
import { OperatorStrings, OperatorSum } from "./strings.ts";

/** Replaces an array over three pairs of orbitals by the sum of its forms with the pairs in these orders. */
function sumOverOrders(values: Float64Array, size: number, orders: readonly number[][]): Float64Array {
  const [places, pairs] = [new Float64Array(orders.length), new Int32Array(3)];
  const keepsLast = orders.every((order) => order[2] === 2);
  for (pairs[0] = 0; pairs[0] < size; pairs[0]++) {
    for (pairs[1] = 0; pairs[1] <= pairs[0]; pairs[1]++) {
      for (pairs[2] = 0; pairs[2] < (keepsLast ? size : pairs[1] + 1); pairs[2]++) {
        let total = 0;
        for (let k = 0; k < orders.length; k++) {
          places[k] = (pairs[orders[k][0]] * size + pairs[orders[k][1]]) * size + pairs[orders[k][2]];
          total += values[places[k]];
        }
        for (let k = 0; k < orders.length; k++) values[places[k]] = total;
      }
    }
  }
  return values;
}

/** [p, q, r, s, t, u] = Σ_vw Γ[p, q, r, s, t, u, v, w] f[v, w] */
export async function fourWithOneBody(
  chain: ElectronChain,
  states: Pair<Mps>,
  { data: f }: Matrix,
  task: Task,
): Promise<Float64Array> {
  const size = f.length;
  const sums = new Float64Array(size ** 3);
  const add = (pairs: Int32Array, value: number, share: number): void => {
    const a = pairs[0];
    const b = pairs[1];
    const c = pairs[2];
    const d = pairs[3];
    const weight = share * value;
    sums[(a * size + b) * size + c] += weight * f[d];
    sums[(a * size + b) * size + d] += weight * f[c];
    sums[(a * size + c) * size + d] += weight * f[b];
    sums[(b * size + c) * size + d] += weight * f[a];
  };
  await streamDensity(chain, states, 4, add, task);
  return sumOverOrders(sums, size, permutations(3));
}

/**
 * The same through a transition density of rank three to Σ f[v, w] E_vw |ket⟩, fitted with the given bond dimension. That
 * product also has the terms in which f meets one of the three annihilators, and `three` removes them.
 */
export async function fourWithFittedOneBody(
  chain: ElectronChain,
  { bra, ket }: Pair<Mps>,
  f: Matrix,
  { three, dimension }: { three: Float64Array; dimension: number },
  task: Task,
): Promise<Float64Array> {
  const [{ irreps }, n] = [chain, f.rows];
  const sum = new OperatorSum(new OperatorStrings(chain.sites));
  irreps.forEach((irrep, p) =>
    irreps.forEach(
      (other, q) =>
        irrep === other && chain.excitation(p, q, (weight, product) => sum.add(weight * at(f, p, q), product)),
    ),
  );
  const terms = [{ coefficient: 1, mpo: buildMpo(sum), state: ket }];
  const { state } = await fit(terms, ket, { dimension }, task.forExactWork().quiet());
  const result = await spinFreeDensity(chain, { bra, ket: state }, 3, task);
  using scope = task.forExactWork().scope();
  const slab = n ** 5;
  const [matrix, shape] = [scope.matrix(f), [n, n, n, n, n]];
  for (let p = 0; p < n; p++) {
    await task.checkpoint();
    using work = scope.child();
    const [given, own] = [three, result].map((values) => work.tensor(values.subarray(p * slab, (p + 1) * slab), shape));
    for (const indices of ["qw,wrstu", "sw,qrwtu", "uw,qrstw"])
      work.addEinsum(own, -1, `${indices}->qrstu`, matrix, given);
    await work.read(own, result.subarray(p * slab, (p + 1) * slab));
  }
  return result;
}

/** [p, q, r, s, t, u] = Σ_vwx Γ[p, q, r, s, t, v, w, x] (uv|wx), with the integrals as a full array. */
export async function fourWithTwoBody(
  chain: ElectronChain,
  state: Mps,
  integrals: Float64Array,
  task: Task,
): Promise<Float64Array> {
  const n = chain.irreps.length;
  const size = n * n;
  const byLast = tabulate(n ** 3, n, (vwx, u) => integrals[u * n ** 3 + vwx]).data;
  const sums = new Float64Array(size ** 3);
  const addRow = (first: number, second: number, tv: number, wx: number, weight: number): void => {
    const v = tv % n;
    const to = (first * size + second) * size + tv - v;
    const from = (v * size + wx) * n;
    for (let u = 0; u < n; u++) sums[to + u] += weight * byLast[from + u];
  };
  const halves = Int32Array.from(
    permutations(4)
      .filter(([first, second]) => first < second)
      .flat(),
  );
  const add = (pairs: Int32Array, value: number, share: number): void => {
    for (let k = 0; k < halves.length; k += 4)
      addRow(pairs[halves[k]], pairs[halves[k + 1]], pairs[halves[k + 2]], pairs[halves[k + 3]], share * value);
  };
  await streamDensity(chain, { bra: state, ket: state }, 4, add, task);
  return sumOverOrders(
    sums,
    size,
    permutations(3).filter((order) => order[2] === 2),
  );
}
