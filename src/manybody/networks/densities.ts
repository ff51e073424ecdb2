/** Reduced density matrices between two single states of a network of orbitals, in the order of the orbitals. */
import type { Task } from "../../compute/task.ts";
import { combine, type Matrix, zeros } from "../../math/matrix.ts";
import { permutations } from "../../math/permutations.ts";
import { streamDensity } from "./density-sweep.ts";
import type { ElectronChain, Visitor } from "./electrons.ts";
import type { Pair } from "./environment.ts";
import type { Mps } from "./mps.ts";
import { type NetworkState, stringElements } from "./network.ts";
import { OperatorStrings, OperatorSum } from "./strings.ts";
import { chargeOf, irrepOf, spinOf } from "./symmetry.ts";

/** `list` calls its argument with the place of each element, and is given the visitor for that element's operator. */
export async function measureElements(
  states: Pair<NetworkState>,
  size: number,
  spin: number,
  list: (element: (place: number) => Visitor) => void,
  task: Task,
): Promise<Float64Array> {
  const strings = new OperatorStrings(states.ket.sites);
  const sum = new OperatorSum(strings, chargeOf(0, spin, irrepOf(states.bra.charge) ^ irrepOf(states.ket.charge)));
  list(
    (): Visitor =>
      (weight, product): unknown =>
        sum.add(weight, product),
  );
  const elements = new Float64Array(size);
  if (sum.coefficients.size === 0) return elements;
  const values = await stringElements(states, sum, task);
  list(
    (place): Visitor =>
      (weight, product): void =>
        strings.expand(product, (string, own) => (elements[place] += weight * own * values[string])),
  );
  return elements;
}

/** ⟨bra| a†_p a_q |ket⟩ for each spin, between states with Ms = S. */
export async function oneBodyDensities(
  chain: ElectronChain,
  states: Pair<NetworkState>,
  task: Task,
): Promise<{ alpha: Matrix; beta: Matrix }> {
  const [{ irreps }, { charge }] = [chain, states.ket];
  const [n, irrep] = [irreps.length, irrepOf(states.bra.charge) ^ irrepOf(charge)];
  const density = async (isSpin: boolean): Promise<Matrix> => {
    const list = (element: (place: number) => Visitor): void =>
      irreps.forEach((own, p) =>
        irreps.forEach((other, q) => (own ^ other) === irrep && chain.excitation(p, q, element(p * n + q), isSpin)),
      );
    return {
      rows: n,
      columns: n,
      data: await measureElements(states, n * n, isSpin && chain.spin === "su2" ? 2 : 0, list, task),
    };
  };
  const total = await density(false);
  const spin = spinOf(charge) > 0 ? combine([chain.spinFactor(charge), await density(true)]) : zeros(n);
  return { alpha: combine([0.5, total], [0.5, spin]), beta: combine([0.5, total], [-0.5, spin]) };
}

/** [p, q, r, s, …] = Σ_spins ⟨bra| p† r† … s q |ket⟩, with `rank` pairs of indices. */
export async function spinFreeDensity(
  chain: ElectronChain,
  states: Pair<Mps>,
  rank: number,
  task: Task,
): Promise<Float64Array> {
  const size = chain.irreps.length ** 2;
  const density = new Float64Array(size ** rank);
  const orders = Int32Array.from(permutations(rank).flat());
  const store = (pairs: Int32Array, value: number): void => {
    for (let at = 0; at < orders.length;) {
      let place = 0;
      for (let pair = 0; pair < rank; pair++) place = place * size + pairs[orders[at++]];
      density[place] = value;
    }
  };
  await streamDensity(chain, states, rank, store, task);
  return density;
}

/** [p, q, r, s] = ⟨bra| E_pq E_rs - δ_qr E_ps |ket⟩ */
export async function twoBodyDensity(
  chain: ElectronChain,
  states: Pair<NetworkState>,
  task: Task,
): Promise<Float64Array> {
  if (!("tree" in states.ket)) return spinFreeDensity(chain, states as Pair<Mps>, 2, task.quiet());
  const [n, irrep] = [chain.irreps.length, irrepOf(states.bra.charge) ^ irrepOf(states.ket.charge)];
  const placeOf = (p: number, q: number, r: number, s: number): number => ((p * n + q) * n + r) * n + s;
  const list = (element: (place: number) => Visitor): void =>
    chain.forEachQuadruple(irrep, (...indices) => chain.doubleExcitation(...indices, element(placeOf(...indices))));
  const density = await measureElements(states, n ** 4, 0, list, task.quiet());
  chain.forEachQuadruple(irrep, (p, q, r, s) => (density[placeOf(r, s, p, q)] = density[placeOf(p, q, r, s)]));
  return density;
}
