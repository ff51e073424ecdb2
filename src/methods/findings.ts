/** What a family of methods finds beside its energies. Each part is plain JSON, and passes whole into a result or a scan's point. */
import type { InteractionResult } from "./sapt/result.ts";
import type { RdmResult } from "./rdm/result.ts";
import type { DmrgResult } from "./dmrg/result.ts";
import type { TreeResult } from "./t3ns/result.ts";
import type { SpectrumResult } from "./levels/result.ts";
import type { PerturbativeDmrgResult } from "./p-dmrg/result.ts";
import type { HilbertResult } from "./hs-mps/result.ts";
import type { PairingResult } from "./doci/result.ts";
import type { HypervirialResult } from "./ghv/result.ts";
import type { PerturbationResult } from "./mrpt/result.ts";
import type { SelectedResult } from "./selected-ci/result.ts";
import type { SolventResult } from "./solvent/result.ts";
import type { StochasticResult } from "./stochastic-nevpt2/result.ts";
import type { DsrgResult } from "./dsrg/result.ts";
import type { ClusterResult } from "./coupled-cluster/result.ts";
import type { SpinorResult } from "./relativity/result.ts";
import type { SeriesResult } from "./series/result.ts";

export interface Findings {
  series?: SeriesResult;
  dmrg?: DmrgResult;
  tree?: TreeResult;
  spectrum?: SpectrumResult;
  perturbativeDmrg?: PerturbativeDmrgResult;
  hilbert?: HilbertResult;
  interaction?: InteractionResult;
  rdm?: RdmResult;
  pairing?: PairingResult;
  hypervirial?: HypervirialResult;
  perturbation?: PerturbationResult;
  selected?: SelectedResult;
  stochastic?: StochasticResult;
  dsrg?: DsrgResult;
  cluster?: ClusterResult;
  solvent?: SolventResult;
  spinors?: SpinorResult;
  /** One standard error of the energy, for a stochastic method. */
  uncertainty?: number;
}

const PARTS: (keyof Findings)[] = [
  "series",
  "dmrg",
  "tree",
  "spectrum",
  "perturbativeDmrg",
  "hilbert",
  "interaction",
  "rdm",
  "pairing",
  "hypervirial",
  "perturbation",
  "selected",
  "stochastic",
  "dsrg",
  "cluster",
  "solvent",
  "spinors",
  "uncertainty",
];

export function findingsOf(holder: Findings): Findings {
  return Object.fromEntries(PARTS.filter((part) => holder[part] !== undefined).map((part) => [part, holder[part]]));
}
