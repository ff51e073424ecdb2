/**
 * All that a network knows of its symmetry. States and operators alike carry a charge, and every spin factor and fermion
 * sign is one overlap between two ways of coupling four charges.
 *
 * An operator is coupled to the right of the state that it acts on: ⟨j' m'|T_q|j m⟩ = ⟨j m k q|j' m'⟩ ⟨j'‖T‖j⟩. So in a
 * coupled product [A B] it is A that acts first.
 */
import { recouplingOverlap } from "../../math/coupling.ts";

/** Fermions, twice the spin or its projection, and an irrep, packed into 26 bits. */
export type Charge = number;

export function chargeOf(fermions: number, spin = 0, irrep = 0): Charge {
  return ((fermions + 512) << 16) | ((spin + 128) << 8) | irrep;
}

export const fermionsOf = (charge: Charge): number => (charge >> 16) - 512;
export const spinOf = (charge: Charge): number => ((charge >> 8) & 255) - 128;
export const irrepOf = (charge: Charge): number => charge & 255;
export const VACUUM = chargeOf(0);

/** One number for two charges, as a key. */
export const pairKey = (first: Charge, second: Charge): number => first * 2 ** 26 + second;

export interface Symmetry {
  fuse(a: Charge, b: Charge): Charge[];
  /** The charge that can fuse with this one to the vacuum. */
  dual(charge: Charge): Charge;
  /** The states in a multiplet. */
  multiplicity(charge: Charge): number;
  /** ⟨(a c)ac (b d)bd; total | (a b)ab (c d)cd; total⟩, for charges that can so fuse. */
  recouple(
    a: Charge,
    b: Charge,
    ab: Charge,
    c: Charge,
    d: Charge,
    cd: Charge,
    ac: Charge,
    bd: Charge,
    total: Charge,
  ): number;
}

export interface AbelianGroup {
  product(a: number, b: number): number;
  inverse(irrep: number): number;
}

/** D2h and its subgroups. Double groups need a table instead. */
const REAL_GROUP: AbelianGroup = { product: (a, b) => a ^ b, inverse: (irrep) => irrep };

const exchangeSign = (b: Charge, c: Charge): number => (fermionsOf(b) & fermionsOf(c) & 1 ? -1 : 1);

/** Fermion number, Sz and an irrep. Bosons leave the first two at zero. */
export function abelianSymmetry({ product, inverse }: AbelianGroup = REAL_GROUP): Symmetry {
  return {
    fuse: (a, b) => [chargeOf(fermionsOf(a) + fermionsOf(b), spinOf(a) + spinOf(b), product(irrepOf(a), irrepOf(b)))],
    dual: (charge) => chargeOf(-fermionsOf(charge), -spinOf(charge), inverse(irrepOf(charge))),
    multiplicity: () => 1,
    recouple: (_a, b, _ab, c) => exchangeSign(b, c),
  };
}

/** Planning looks up millions of these, and a map is several times faster with keys below 2³⁰. */
const overlaps = new Map<number, Map<number, number>>();

const fiveSpins = (a: Charge, b: Charge, c: Charge, d: Charge, e: Charge): number =>
  spinOf(a) | (spinOf(b) << 6) | (spinOf(c) << 12) | (spinOf(d) << 18) | (spinOf(e) << 24);

/** Fermion number, total spin and an irrep of a real group. */
export const SPIN_SYMMETRY: Symmetry = {
  fuse(a, b) {
    const [fermions, irrep, all] = [fermionsOf(a) + fermionsOf(b), irrepOf(a) ^ irrepOf(b), [] as Charge[]];
    for (let spin = Math.abs(spinOf(a) - spinOf(b)); spin <= spinOf(a) + spinOf(b); spin += 2)
      all.push(chargeOf(fermions, spin, irrep));
    return all;
  },
  dual: (charge) => chargeOf(-fermionsOf(charge), spinOf(charge), irrepOf(charge)),
  multiplicity: (charge) => spinOf(charge) + 1,
  recouple(a, b, ab, c, d, cd, ac, bd, total) {
    const outer = fiveSpins(c, d, cd, total, VACUUM);
    const inner = fiveSpins(a, b, ab, ac, bd);
    let known = overlaps.get(outer);
    if (!known) overlaps.set(outer, (known = new Map<number, number>()));
    let overlap = known.get(inner);
    if (overlap === undefined) {
      const exact = recouplingOverlap([a, b, ab, c, d, cd, ac, bd, total].map((charge) => spinOf(charge) / 2));
      known.set(inner, (overlap = Math.abs(exact) < 1e-13 ? 0 : exact));
    }
    return overlap * exchangeSign(b, c);
  },
};

/** Five spins must fit one key, so no charge may have more than this. */
export const MOST_TWICE_SPIN = 58;

/** ⟨(b a)total | (a b)total⟩ */
export function swapPhase(symmetry: Symmetry, a: Charge, b: Charge, total: Charge): number {
  return symmetry.recouple(VACUUM, a, a, b, VACUUM, b, b, a, total);
}

/** ⟨a (b c)bc; total | (a b)ab c; total⟩ */
export function regroup(
  symmetry: Symmetry,
  a: Charge,
  b: Charge,
  ab: Charge,
  c: Charge,
  bc: Charge,
  total: Charge,
): number {
  return symmetry.recouple(a, b, ab, VACUUM, c, c, a, bc, total);
}

/** Between (near site) far and near (far site), both coupled to the vacuum. It is ±1, so it serves either way. */
export function turnPhase(symmetry: Symmetry, near: Charge, site: Charge, far: Charge): number {
  const [nearDual, farDual] = [symmetry.dual(near), symmetry.dual(far)];
  return regroup(symmetry, near, site, farDual, far, nearDual, VACUUM) * swapPhase(symmetry, site, far, nearDual);
}

/** What [A B] of no charge takes on between two states of two blocks, from the first block's charges. */
export function facingFactor(symmetry: Symmetry, ket: Charge, operator: Charge, bra: Charge): number {
  const { dual } = symmetry;
  return symmetry.recouple(ket, dual(ket), VACUUM, operator, dual(operator), VACUUM, bra, dual(bra), VACUUM);
}

/** A spare block's operator undoes its coupling to the network, which leaves the reduced matrix element. */
export function spareElement(symmetry: Symmetry, bra: Charge, operator: Charge, ket: Charge): number {
  if (!symmetry.fuse(ket, operator).includes(bra)) throw new Error("The operator does not join these states.");
  return 1 / facingFactor(symmetry, ket, operator, bra);
}
