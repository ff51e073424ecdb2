/** How far a run's sweeps have come, and that as plain data with the orbitals that it refers to. */
import type { Eigenstates } from "../../manybody/networks/eigenstates.ts";
import { ElectronChain, type SpinTreatment } from "../../manybody/networks/electrons.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { restoreMps, type StoredMps, storeMps } from "../../manybody/networks/stored-state.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import type { DmrgOutcome } from "./states.ts";

export type Swept<State = Mps> = Pick<Eigenstates<State>, "state" | "discardedWeight">;

/** The states of one irrep, in one basis. */
export interface Candidate<State = Mps> extends Swept<State> {
  /** Empty before the first sweep. */
  energies: number[];
  /** The bond dimension that it has finished growing to. */
  grown: number;
  /** Its lowest states, each on its own, as far as projection has found them. */
  projected: Swept<State>[];
}

export interface Progress<State = Mps> extends Pick<DmrgOutcome, "sweeps" | "lowestByIrrep"> {
  chain: ElectronChain;
  candidates: Candidate<State>[];
}

/** One that sweeps can change without changing the original. */
export function copyProgress<State>({ chain, candidates, sweeps, lowestByIrrep }: Progress<State>): Progress<State> {
  return {
    chain,
    candidates: candidates.map((own) => ({ ...own, projected: own.projected.map((single) => ({ ...single })) })),
    sweeps: [...sweeps],
    lowestByIrrep: new Map(lowestByIrrep),
  };
}

type Stored<Item extends Swept> = Omit<Item, "state"> & { state: StoredMps };

/** The content of a saved state's file. */
export interface SavedProgress {
  space: ActiveSpace;
  spin: SpinTreatment;
  order: readonly number[];
  candidates: (Stored<Omit<Candidate, "projected">> & { projected: Stored<Swept>[] })[];
  sweeps: Progress["sweeps"];
  lowestByIrrep: [number, number][];
}

export function saveProgress(
  { chain, candidates, sweeps, lowestByIrrep }: Progress,
  space: ActiveSpace,
): SavedProgress {
  const store = ({ state, discardedWeight }: Swept): Stored<Swept> => ({ state: storeMps(state), discardedWeight });
  return {
    space,
    spin: chain.spin,
    order: chain.order,
    candidates: candidates.map((own) => ({
      ...store(own),
      energies: own.energies,
      grown: own.grown,
      projected: own.projected.map(store),
    })),
    sweeps: [...sweeps],
    lowestByIrrep: [...lowestByIrrep],
  };
}

export function restoreProgress({ space, spin, order, candidates, sweeps, lowestByIrrep }: SavedProgress): Progress {
  const { orbitals, inactive, active } = space;
  const chain = new ElectronChain(orbitals.irreps.slice(inactive, inactive + active), spin, order);
  const restore = (own: Stored<Swept>): Swept => ({ ...own, state: restoreMps(own.state, chain.sites) });
  return {
    chain,
    candidates: candidates.map((own) => ({ ...own, ...restore(own), projected: own.projected.map(restore) })),
    sweeps,
    lowestByIrrep: new Map(lowestByIrrep),
  };
}
