import { WAVENUMBER_PER_HARTREE } from "../../../chemistry/units.ts";
import type { Task } from "../../../compute/task.ts";
import { run } from "../../../jobs/run.ts";
import { slowLightJob } from "../jobs.ts";
import { memoised } from "./memo.ts";

const MOST_ATOMS = 150;

export interface SlowLightAtom {
  /** In cm⁻¹ above the lowest: J = 0, 1, 2, 2 and 0. */
  levels: number[];
  /** Of the lowest level. */
  spinSquared: number;
  /** In hartree: 2s, 2p with j = 1/2, and 2p with j = 3/2. */
  spinors: number[];
}

/** Carbon at one speed of light. */
const slowLightAtom = memoised(MOST_ATOMS, async (speed: number): Promise<SlowLightAtom> => {
  const { spinors, states, orbitalSets } = await run({ ...slowLightJob(speed), backend: "cpu" });
  const { levels } = spinors!;
  return {
    levels: levels.map(({ energy }) => (energy - levels[0].energy) * WAVENUMBER_PER_HARTREE),
    spinSquared: states[0].spinSquared,
    spinors: orbitalSets[1].orbitals.slice(1, 4).map(({ energy }) => energy),
  };
});

export async function slowLightAtoms(speeds: number[], task: Task): Promise<SlowLightAtom[]> {
  const atoms: SlowLightAtom[] = [];
  for (const speed of speeds) {
    await task.checkpoint();
    atoms.push(await slowLightAtom(speed));
  }
  return atoms;
}
