/** What a result says of its tree. All but `sweeps` is for the target state. */
import type { NetworkResult } from "../dmrg/result.ts";

export interface TreeNodeResult {
  /** Counted from 1 among the active ones. A branch has none. */
  orbital?: number;
  /** Absent at the root. */
  bond?: {
    /** The index of the node that it leads to. */
    parent: number;
    /** In multiplets, and in states. */
    dimension: number;
    fullDimension: number;
    entropy: number;
  };
}

export interface TreeResult extends NetworkResult {
  /** As `method.tree` takes it. */
  shape: string;
  /** Children come before their parents. */
  nodes: TreeNodeResult[];
  /** The most operators on a bond. */
  operatorWidth: number;
}
