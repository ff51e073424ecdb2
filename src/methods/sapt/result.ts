/** What `dispersion` and `sapt` find, in atomic units. Lists of two are for fragments A and B. */
import type { Route } from "./options.ts";

export const FRAGMENT_NAMES = ["A", "B"] as const;

/** The terms that add up to the SAPT energy, with their names in words. */
const SAPT_TERMS = {
  electrostatics: "Electrostatics",
  exchange: "Exchange",
  induction: "Induction",
  exchangeInduction: "Exchange-induction",
  dispersion: "Dispersion",
  exchangeDispersion: "Exchange-dispersion",
  delta: "Higher orders (δ)",
};

/** The stage whose iterations are the orders of the recursion. */
export const RECURSION_STAGE = "Recursion";

export type InteractionTerms = Partial<Record<keyof typeof SAPT_TERMS | "inductionUncoupled", number>> & {
  dispersion: number;
  dispersionUncoupled: number;
};

export interface MonomerResult {
  /** Counted from 1. */
  state: number;
  /** In the dimer's basis. */
  energy: number;
  /** Its orbitals are those of `orbitalSets[orbitalSet - 1]`. */
  orbitalSet: number;
  /** The size of its ERPA problem. */
  modes: number;
  /** The static 3 x 3 tensor. */
  polarizability: number[][];
  /** The energies of its transitions to lower states. */
  downward: number[];
  /** Modes that were left out or uncoupled, because their squared frequency is not positive. */
  unstable: number;
}

export interface FrequencyIntegral {
  nodes: number;
  /** The Cholesky vectors, and the combinations of them that couple the two monomers. */
  vectors: number;
  rank: number;
  /** Estimates. The first two are measured on the uncoupled energy. */
  errors: { quadrature: number; compression: number; truncation: number };
  /** The recursion's total through each order; order 0 is uncoupled. It ends where the series was given up. */
  byOrder?: number[];
  /** Nodes at which the series diverged or crawled, and a Krylov solve took over. */
  krylovNodes?: number;
}

/** The interaction of one state of each monomer. */
export interface InteractionState {
  energy: number;
  terms: InteractionTerms;
  monomers: MonomerResult[];
  /** Averaged over orientations, and for this one: dispersion tends to -c6Oriented / separation⁶. */
  c6: number;
  c6Oriented: number;
  /** [occupied orbital of A][occupied orbital of B]; they add up to the dispersion energy. */
  pairEnergies: number[][];
  route: Route;
  integral?: FrequencyIntegral;
  inductionByOrder?: number[];
  /** What downward transitions add to the dispersion energy beyond the frequency integral. No total includes it. */
  nonCasimirPolder?: number;
}

export interface InteractionResult extends InteractionState {
  /** Between the fragments' centres of nuclear charge. */
  separation: number;
  /** If a monomer is excited: the same with both in their lowest state. */
  ground?: InteractionState;
  /** Counterpoise-corrected interaction energies. */
  supermolecular?: { hartreeFock?: number; casscf?: number; casDisp?: number; activeDispersion?: number };
}

/** The terms that a state has, by their names in words. They add up to its energy. */
export function termsOf({ terms }: Pick<InteractionState, "terms">): [string, number][] {
  return Object.entries(SAPT_TERMS).flatMap(([key, name]): [string, number][] => {
    const energy = terms[key as keyof typeof SAPT_TERMS];
    return energy === undefined ? [] : [[name, energy]];
  });
}

export function meanPolarizability({ polarizability }: MonomerResult): number {
  return polarizability.reduce((trace, row, axis) => trace + row[axis], 0) / 3;
}

/** The energies that stand beside the total, by their names in words. */
export function otherEnergiesOf({ nonCasimirPolder, supermolecular }: InteractionResult): [string, number][] {
  return Object.entries({
    "Non-Casimir-Polder term": nonCasimirPolder,
    "Counterpoise Hartree-Fock": supermolecular?.hartreeFock,
    "Counterpoise CASSCF": supermolecular?.casscf,
    "CAS+DISP": supermolecular?.casDisp,
  }).filter((entry): entry is [string, number] => entry[1] !== undefined);
}
