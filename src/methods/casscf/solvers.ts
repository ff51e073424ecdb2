/** The solvers that `active.solver` can name. Each loads on first use. */
import type { PointGroup } from "../../chemistry/symmetry/point-group.ts";
import type { ActiveSpaceSolver } from "../../manybody/active-space-solver.ts";
import { dmrgCost } from "../dmrg/cost.ts";
import { asSolver } from "../dmrg/options.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import type { ActiveSettings } from "../options.ts";
import { molecularCost } from "../rdm/cost.ts";
import { withDefaults } from "../rdm/options.ts";
import { selectedCost } from "../selected-ci/cost.ts";
import { asSelectedSolver } from "../selected-ci/options.ts";
import { activeSpaceCost, type ActiveSize } from "./cost.ts";

export interface SolverEntry {
  /** The stage's name, with the starting orbitals and with optimised ones. */
  stages: [string, string];
  cost(size: ActiveSize, sizes: Sizes, settings: Settings): Cost;
  load(group: PointGroup): Promise<ActiveSpaceSolver>;
}

export function solverEntry(solver: ActiveSettings["solver"] = { name: "fci" }): SolverEntry {
  switch (solver.name) {
    case "fci":
      return {
        stages: ["CASCI", "CASSCF"],
        cost: activeSpaceCost,
        load: async () => (await import("../../manybody/determinants/fci-solver.ts")).fciSolver,
      };
    case "dmrg":
      return {
        stages: ["DMRG", "DMRG-CASSCF"],
        cost: (size, sizes, settings) => dmrgCost(size, sizes, settings, asSolver(solver)),
        load: async () => (await import("../dmrg/solver.ts")).dmrgSolver(asSolver(solver)),
      };
    case "shci":
    case "cipsi": {
      const options = asSelectedSolver(solver);
      const name = solver.name.toUpperCase();
      return {
        stages: [name, `${name}-CASSCF`],
        cost: (size, sizes, settings) => selectedCost(size, sizes, settings, options),
        load: async () => (await import("../selected-ci/solver.ts")).solverOf(options),
      };
    }
    case "v2rdm":
      return {
        stages: ["v2RDM", "v2RDM-CASSCF"],
        cost: (size, sizes) => molecularCost(size.orbitals, sizes.irreps, sizes.multiplicity, withDefaults(solver)),
        load: async (group) => (await import("../rdm/solver.ts")).densitySolver(withDefaults(solver), group.irreps),
      };
  }
}
