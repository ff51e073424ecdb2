/** The Hamiltonian over spin orbitals, for electrons or for holes. Spin orbital 2 p is α and 2 p + 1 is β. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../../chemistry/active-hamiltonian.ts";
import { pairIndex } from "../../../math/combinatorics.ts";
import { at, pick, tabulate } from "../../../math/matrix.ts";
import { range, sum } from "../../../math/vector.ts";
import { SCREENING } from "../electrons.ts";
import { buildMpo } from "../mpo.ts";
import { operatorElementsOf, type OperatorElements, plus } from "../site-matrices.ts";
import { Site } from "../sites.ts";
import { type Factor, OperatorStrings, OperatorSum } from "../strings.ts";
import { abelianSymmetry, type Charge, chargeOf, VACUUM } from "../symmetry.ts";

export function spinOrbitalCharges(irreps: readonly number[]): Charge[] {
  return irreps.flatMap((irrep) => [chargeOf(1, 1, irrep), chargeOf(1, -1, irrep)]);
}

/** Normal-ordered to the filled shell (eq. 19), with the orbitals in the opposite order. */
export function holeHamiltonian(integrals: ActiveHamiltonian): ActiveHamiltonian {
  const { irreps, constant, one, two } = integrals;
  const all = range(0, irreps.length);
  const field = (p: number, q: number): number =>
    sum(all.map((s) => 2 * twoElectronIntegral(integrals, p, q, s, s) - twoElectronIntegral(integrals, p, s, s, q)));
  const order = all.toReversed();
  return {
    irreps: irreps.toReversed(),
    constant: constant + sum(all.map((p) => 2 * at(one, p, p) + field(p, p))),
    one: pick(
      tabulate(all.length, all.length, (p, q) => -at(one, p, q) - field(p, q)),
      order,
    ),
    two: pick(
      two,
      all.flatMap((p) => range(0, p + 1).map((q) => pairIndex(order[p], order[q]))),
    ),
  };
}

/** H + spinPenalty S₋ S₊ without its constant, as an MPO. */
export function spinOrbitalOperator(integrals: ActiveHamiltonian, spinPenalty: number): OperatorElements {
  const [symmetry, charges] = [abelianSymmetry(), spinOrbitalCharges(integrals.irreps)];
  const kinds = new Map(charges.map((charge) => [charge, new Site(symmetry, [VACUUM, charge])]));
  const sites = charges.map((charge) => kinds.get(charge)!);
  const create = sites.map((site, p) => site.operator(charges[p], [{ bra: 1, ket: 0, value: 1 }])!.operator);
  const destroy = sites.map(
    (site, p) => site.operator(symmetry.dual(charges[p]), [{ bra: 0, ket: 1, value: 1 }])!.operator,
  );
  const terms = new OperatorSum(new OperatorStrings(sites));
  /** In the order in which they act, with ~p for an annihilator. */
  const add = (value: number, ...ladders: number[]): void => {
    let total = VACUUM;
    const factorOf = (p: number): Factor => {
      const operator = p < 0 ? destroy[~p] : create[p];
      return { site: p < 0 ? ~p : p, operator, total: (total = plus(total, operator.charge)) };
    };
    if (Math.abs(value) > SCREENING) terms.add(value, ladders.map(factorOf));
  };
  const direct = (p: number, q: number, r: number, s: number): number =>
    ((p ^ r) | (q ^ s)) & 1 ? 0 : twoElectronIntegral(integrals, p >> 1, r >> 1, q >> 1, s >> 1);
  const pairs = new Map<Charge, number[][]>();
  charges.forEach((own, q) => {
    charges.forEach((other, p) => {
      if (own === other) add(at(integrals.one, p >> 1, q >> 1), ~q, p);
      if (p & q & 1) add(spinPenalty, ~q, q - 1, ~(p - 1), p);
      if (p < q) pairs.set(plus(own, other), [...(pairs.get(plus(own, other)) ?? []), [p, q]]);
    });
  });
  for (const alike of pairs.values()) {
    for (const [p, q] of alike) for (const [r, s] of alike) add(direct(p, q, r, s) - direct(p, q, s, r), ~r, ~s, q, p);
  }
  return operatorElementsOf(buildMpo(terms));
}
