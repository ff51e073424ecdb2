/** Choosing an active space by eye. The engine supplies the starting orbitals, and each move writes the job. */
import { create } from "zustand";
import type { Result } from "../../jobs/result.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { range } from "../../math/vector.ts";
import { engine } from "../engine/client.ts";
import { type Draft, isDraft, partOf, sameJson, valueAt, withValue } from "../job/draft.ts";
import { useCatalogue } from "../job/inspection.ts";
import { chooseMethod, editJob, useJob } from "../job/store.ts";
import { useRun } from "../run/store.ts";
import { activeKeys, type Role, rolesOf } from "./roles.ts";

interface ChoosingState {
  open: boolean;
  /** What the engine is doing. */
  busy?: string;
  problem?: string;
  /** Its first orbital set is the one to choose from. */
  shown?: Result;
  roles: Role[];
  /** The `active` that is on view, while it is not yet the job's. */
  proposal?: Draft;
}

/** What the starting orbitals depend on, apart from `active`. */
const REFERENCE_KEYS = [
  "molecule",
  "basis",
  "orbitals",
  "fcidump",
  "model",
  "relativity",
  "cholesky",
  "scf",
  "frozenCore",
  "backend",
];
const CANDIDATES_EACH_SIDE = 8;
const TYPING_PAUSE_MILLISECONDS = 500;

export const useChoosing = create<ChoosingState>(() => ({ open: false, roles: [] }));
let controller: AbortController | undefined;
let refresh: ReturnType<typeof setTimeout> | undefined;
let writing = false;

type Compute = (active: Draft, method: Draft) => Promise<Result>;

/** False if the engine refused. The active space may take a calculation of its own to find. */
async function show(wanted: Draft | ((compute: Compute) => Promise<Draft>), isProposal: boolean): Promise<boolean> {
  controller?.abort();
  const { signal } = (controller = new AbortController());
  const reference = partOf(useJob.getState().job, REFERENCE_KEYS);
  const update = (changes: Partial<ChoosingState>): void => void (signal.aborted || useChoosing.setState(changes));
  update({ open: true, busy: "Starting", problem: undefined });
  const compute: Compute = (active, method) =>
    engine.run({ ...reference, active, method }, signal, (event) => {
      const { busy } = useChoosing.getState();
      if ("stage" in event && busy && busy !== event.stage) update({ busy: event.stage });
    });
  try {
    const active = typeof wanted === "function" ? await wanted(compute) : wanted;
    const shown = await compute(active, { name: "hf" });
    update({ busy: undefined, shown, roles: rolesOf(shown), proposal: isProposal ? active : undefined });
    return true;
  } catch (error) {
    update({ busy: undefined, problem: (error as Error).message });
    return signal.aborted;
  }
}

/** Shows the starting orbitals with the roles that the job gives them, or plain if its active space is faulty. */
export async function lookAtOrbitals(): Promise<void> {
  const { active } = useJob.getState().job;
  const own = isDraft(active) ? withValue(active, "optimize", undefined) : {};
  if (await show(own, false)) return;
  const { problem, shown } = useChoosing.getState();
  if (!shown && Object.keys(own).length > 0 && (await show({}, false)) && useChoosing.getState().open)
    useChoosing.setState({ problem });
}

/** Shows an active space, or just another starting set, without changing the job. */
export function propose(active: Draft): void {
  void show(active, true);
}

/**
 * Proposes the orbitals whose entropy in a rough DMRG state is at least this share of the largest (Stein and Reiher,
 * J. Chem. Theory Comput. 12, 1760, 2016). The candidates are the MP2 natural orbitals nearest the Fermi level.
 */
export function proposeByEntropy({ system, job, orbitalSets }: Result, share: unknown): void {
  const [open, closed] = spinCounts(system.electrons, system.multiplicity);
  const indices = range(
    Math.max(job.frozenCore, closed - CANDIDATES_EACH_SIDE),
    Math.min(orbitalSets[0].orbitals.length, open + CANDIDATES_EACH_SIDE),
  ).map((index) => index + 1);
  void show(async (compute) => {
    if (!(typeof share === "number" && share > 0 && share <= 1))
      throw new Error("The share of the largest entropy must lie between 0 and 1.");
    const method = { name: "dmrg", orbitals: "canonical", bondDimension: 40, tolerance: 1e-4 };
    const { entropies } = (await compute({ start: "mp2", indices }, method)).dmrg!;
    return {
      start: "mp2",
      indices: indices.filter(
        (number, k) => entropies[k] >= share * Math.max(...entropies) || (number > closed && number <= open),
      ),
    };
  }, true);
}

export function stopChoosing(): void {
  controller?.abort();
  clearTimeout(refresh);
  useChoosing.setState({ open: false, roles: [] }, true);
}

function writeActive(active: Draft): void {
  const { job } = useJob.getState();
  const { methods } = useCatalogue.getState();
  const need = methods.find(({ name }) => name === String(valueAt(job, "method.name")).toLowerCase())?.needs.active;
  const casscf = methods.find(({ name }) => name === "casscf");
  writing = true;
  if (casscf && (need === "no" || need === "shown")) chooseMethod(casscf);
  editJob({ active, "active.optimize": valueAt(job, "active.optimize") });
  writing = false;
  useChoosing.setState({ proposal: undefined, problem: undefined });
}

export function acceptProposal(): void {
  const { proposal } = useChoosing.getState();
  if (proposal) writeActive(proposal);
}

export function moveOrbital(index: number, role: Role): void {
  const { shown, roles: before, busy } = useChoosing.getState();
  if (!shown || busy || before[index] === role) return;
  const roles = before.with(index, role);
  clearTimeout(refresh);
  useChoosing.setState({ roles });
  writeActive(activeKeys(shown, roles));
}

useJob.subscribe(({ job }, before) => {
  if (writing || !useChoosing.getState().open) return;
  if (!sameJson(partOf(job, REFERENCE_KEYS), partOf(before.job, REFERENCE_KEYS))) return stopChoosing();
  if (sameJson(job.active, before.job.active)) return;
  clearTimeout(refresh);
  refresh = setTimeout(() => void lookAtOrbitals(), TYPING_PAUSE_MILLISECONDS);
});

useRun.subscribe(({ status, result }, before) => {
  if (useChoosing.getState().open && (status === "running" || result !== before.result)) stopChoosing();
});
