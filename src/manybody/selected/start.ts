/** The configurations that selection starts from: in each irrep, the lowest that a search by single excitations meets. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { diagonalOf, tabulate } from "../../math/matrix.ts";
import { ascendingOrder, range } from "../../math/vector.ts";
import { type Determinants, determinantsOf, joinDeterminants, occupationOf, pickDeterminants } from "./determinants.ts";
import { configurationSizes, type Configurations, expandConfigurations } from "./spin.ts";

interface Candidate {
  /** The electrons in each orbital. */
  filling: Uint8Array;
  irrep: number;
  energy: number;
  isExpanded?: boolean;
}

const DEGENERATE = 1e-6;
const MOST_ROUNDS = 12;
/** A configuration with more determinants than this gives only one, whose spins alternate. */
const LARGEST_CONFIGURATION = 2000;

/** A configuration's mean energy over its states of spin S = excess / 2, or Infinity if it has none. */
function meanEnergy(hamiltonian: ActiveHamiltonian, excess: number): (filling: Uint8Array) => number {
  const n = hamiltonian.irreps.length;
  const one = diagonalOf(hamiltonian.one);
  const coulomb = tabulate(n, n, (p, q) => twoElectronIntegral(hamiltonian, p, p, q, q)).data;
  const exchange = tabulate(n, n, (p, q) => twoElectronIntegral(hamiltonian, p, q, q, p)).data;
  return (filling) => {
    let [energy, openExchange, open] = [0, 0, 0];
    for (let p = 0; p < n; p++) {
      if (filling[p] === 0) continue;
      energy += filling[p] * one[p] + (filling[p] - 1) * coulomb[p * n + p];
      open += filling[p] & 1;
      for (let q = 0; q < p; q++) {
        energy += filling[p] * filling[q] * (coulomb[p * n + q] - exchange[p * n + q] / 2);
        if (filling[p] * filling[q] === 1) openExchange += exchange[p * n + q];
      }
    }
    if (open < excess) return Infinity;
    return open < 2 ? energy : energy - (openExchange * (excess * (excess + 2) - 3 * open)) / (2 * open * (open - 1));
  };
}

/** The lowest `count`, and any that are degenerate with the last, within reason. */
function lowest(candidates: Candidate[], count: number): Candidate[] {
  const sorted = ascendingOrder(
    candidates.map(({ energy }) => energy),
    DEGENERATE,
  ).map((index) => candidates[index]);
  return sorted
    .slice(0, 2 * count)
    .filter(({ energy }, rank) => rank < count || energy < sorted[count - 1].energy + DEGENERATE);
}

/** For each irrep that the search reaches, enough configurations for `roots` states, lowest first. */
export function lowConfigurations(
  hamiltonian: ActiveHamiltonian,
  [alpha, beta]: readonly [number, number],
  roots: number,
): Map<number, Configurations> {
  const { irreps } = hamiltonian;
  const orbitals = range(0, irreps.length);
  const energyOf = meanEnergy(hamiltonian, alpha - beta);
  const kept = 20 + 10 * roots;
  const filling = Uint8Array.from(orbitals, (p) => Number(p < alpha) + Number(p < beta));
  const irrep = irreps.slice(beta, alpha).reduce((product, own) => product ^ own, 0);
  const pools = new Map<number, Candidate[]>([[irrep, [{ filling, irrep, energy: energyOf(filling) }]]]);
  const seen = new Set([filling.join("")]);

  const expand = (parent: Candidate): void => {
    parent.isExpanded = true;
    const bounds = new Map([...pools].map(([irrep, pool]) => [irrep, pool[kept - 1]?.energy]));
    for (const from of orbitals.filter((p) => parent.filling[p] > 0)) {
      for (const to of orbitals.filter((p) => parent.filling[p] < 2 && p !== from)) {
        const filling = parent.filling.slice();
        filling[from]--;
        filling[to]++;
        const [irrep, energy] = [parent.irrep ^ irreps[from] ^ irreps[to], energyOf(filling)];
        if (energy >= (bounds.get(irrep) ?? Infinity) + DEGENERATE || seen.has(filling.join(""))) continue;
        seen.add(filling.join(""));
        const pool = pools.get(irrep) ?? [];
        pool.push({ filling, irrep, energy });
        pools.set(irrep, pool);
      }
    }
    for (const [irrep, pool] of pools) pools.set(irrep, lowest(pool, kept));
  };
  for (let round = 0; round < MOST_ROUNDS + alpha; round++) {
    const leaders = [...pools.values()].flatMap((pool) => lowest(pool, roots));
    const waiting = [...new Set([...leaders, ...lowest([...pools.values()].flat(), 10 + 2 * roots)])];
    if (waiting.every(({ isExpanded }) => isExpanded)) break;
    for (const parent of waiting) if (!parent.isExpanded) expand(parent);
  }
  const shells = ({ filling }: Candidate, electrons: number): number[] =>
    orbitals.filter((p) => filling[p] === electrons);
  return new Map(
    [...pools].map(([irrep, pool]) => [
      irrep,
      determinantsOf(
        irreps.length,
        pool.map((own) => [shells(own, 1), shells(own, 2)]),
      ),
    ]),
  );
}

function alternatingDeterminant(configuration: Configurations, excess: number): Determinants {
  const [open, closed] = occupationOf(configuration, 0);
  const isTurned = (place: number): boolean => place % 2 === 1 && place < open.length - excess;
  const strings = [false, true].map((turned) => [...closed, ...open.filter((_, place) => isTurned(place) === turned)]);
  return determinantsOf(configuration.orbitals, [[strings[0], strings[1]]]);
}

/** The determinants of the first `roots` configurations, and of as many more as fit in `budget`. */
export function startingDeterminants(
  configurations: Configurations,
  excess: number,
  roots: number,
  budget: number,
): Determinants {
  let list = pickDeterminants(configurations, []);
  for (const [index, size] of configurationSizes(configurations, excess).entries()) {
    const own = pickDeterminants(configurations, [index]);
    const more = size > LARGEST_CONFIGURATION ? alternatingDeterminant(own, excess) : expandConfigurations(own, excess);
    if (index >= roots && list.size + more.size > budget) break;
    list = joinDeterminants(list, more);
  }
  return list;
}
