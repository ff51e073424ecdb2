/** What a result says of its Hilbert-space MPS. Energies are in hartree. */
import type { ExactDimensions } from "../../manybody/networks/hilbert/graph.ts";

export interface HilbertSweep {
  dimension: number;
  /** At the step of the round trip whose mean was least, with the spin penalty. */
  energies: number[];
  discardedWeight: number;
}

/** Squared Schmidt values at the middle of the chain, in falling order and down to 1e-14. */
export interface SchmidtSpectra {
  /** Between the two halves of the particles: with left states of one last orbital, and without that constraint. */
  hilbert: number[];
  unconstrained: number[];
  /** The same cut of the antisymmetric tensor, in a small space. */
  antisymmetric?: number[];
  /** Between the two halves of the orbitals, as in an ordinary MPS. */
  fock: number[];
  /** By spin orbital along the chain: the weight of the first half's states that end there. */
  byLastOrbital: number[];
}

export interface Comparison {
  /** The lowest energy at each bond dimension. `su2` counts multiplets. */
  curves: Record<"hilbert" | "sz" | "su2", { dimension: number; energy: number }[]>;
  /** Those of cisd, cisdt, cisdtq and fci that were small enough. */
  levels: { name: string; energy: number }[];
  /** Of the full CI vector, decomposed exactly. */
  exactSpectra?: SchmidtSpectra;
}

export interface HilbertResult {
  form: "particle" | "hole";
  manifold: string;
  particles: number;
  /** For each particle, the first and the last spin orbital that the manifold allows it, counted from 1 along the chain. */
  ranges: [number, number][];
  /** After each particle but the last. The last of these bonds lists orbitals, and is never truncated. */
  bondDimensions: number[];
  /** What the manifold would need, without symmetry. */
  exactDimensions: ExactDimensions;
  /** The largest on the last way up the chain. */
  discardedWeight: number;
  sweeps: HilbertSweep[];
  /** This and the next are for the target state. A single particle has no bond, and so no spectra. */
  spectra?: SchmidtSpectra;
  /** By the number of electrons outside the reference's occupied orbitals. */
  excitationWeights: number[];
  comparison?: Comparison;
}
