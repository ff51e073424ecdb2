/** Replacing the job: by an example, a file, a SMILES string or moved atoms. Each can be undone. */
import { create } from "zustand";
import { symbolOf } from "../../chemistry/elements.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { ANGSTROM_PER_BOHR } from "../../chemistry/units.ts";
import { isVibrational } from "../../jobs/model-names.ts";
import { engine } from "../engine/client.ts";
import type { Opened } from "../engine/reading.ts";
import { LOWEST_LEVELS } from "../levels/force-fields.ts";
import { showResult, useRun } from "../run/store.ts";
import { type Draft, valueAt, withValues } from "./draft.ts";
import { useSystem } from "./inspection.ts";
import { openJob, useJob } from "./store.ts";

interface Announcement {
  message?: string;
  failed?: boolean;
  undo?: () => void;
}

export const useAnnouncement = create<Announcement>(() => ({}));
let latestReading = 0;

export function announce(announcement: Announcement = {}): void {
  useAnnouncement.setState(announcement, true);
}

function undoably(message: string, change: () => void): void {
  const [job, run, earlier] = [useJob.getState(), useRun.getState(), useAnnouncement.getState()];
  change();
  const runAfter = useRun.getState();
  const undo = (): void => {
    useJob.setState(job, true);
    if (run.status !== "running" && useRun.getState() === runAfter) useRun.setState(run, true);
    announce(earlier.undo && earlier);
  };
  announce({ message, undo });
}

// After a further edit, undoing would throw that edit away too.
useJob.subscribe(({ job }, before) => {
  if (job !== before.job && useAnnouncement.getState().undo) announce();
});

export function replaceJob(job: Draft, message: string): void {
  undoably(message, () => openJob(job));
}

/** An active space, states and a scan belong to the old system, so a new one starts from Hartree-Fock, a model from full CI, and a force field from DMRG. */
export function replaceSystem(system: Draft, message: string): void {
  const basis = valueAt(useJob.getState().job, "basis.name") ?? "cc-pVDZ";
  const theory = isVibrational(system) ? LOWEST_LEVELS : { method: { name: "model" in system ? "fci" : "hf" } };
  replaceJob({ ...system, ...("molecule" in system && { basis }), ...theory }, message);
}

/** Writes the atoms as plain coordinates in the job's unit, keeping the charge and spin that their source stated. */
export function replaceAtoms(atoms: Atom[], message: string): void {
  const { job } = useJob.getState();
  const { charge, multiplicity } = useSystem.getState().view ?? {};
  const scale = valueAt(job, "molecule.units") === "bohr" ? 1 : ANGSTROM_PER_BOHR;
  const lines = atoms.map(({ element, position, ghost }) =>
    [`${ghost ? "@" : ""}${symbolOf(element)}`, ...position.map((x) => (x * scale).toFixed(7).padStart(10))].join(" "),
  );
  const ownCharge = valueAt(job, "molecule.charge");
  const keepsSpin = (ownCharge ?? charge ?? 0) === (charge ?? 0) && multiplicity !== 1;
  const changes = {
    ...Object.fromEntries(["smiles", "frame", "variables"].map((key) => [`molecule.${key}`, undefined])),
    "molecule.xyz": lines.join("\n"),
    "molecule.charge": ownCharge ?? (charge || undefined),
    "molecule.multiplicity": valueAt(job, "molecule.multiplicity") ?? (keepsSpin ? multiplicity : undefined),
  };
  replaceJob(withValues(job, changes), message);
}

/** Another method's options would not suit a tree. */
function withTree(job: Draft, tree: string): Draft {
  return withValues(
    job,
    valueAt(job, "method.name") === "t3ns" ? { "method.tree": tree } : { method: { name: "t3ns", tree } },
  );
}

/** Only the latest reading counts, and one that fails changes nothing. */
async function read<Content>(
  name: string,
  reading: Promise<Content>,
  accept: (content: Content) => void,
): Promise<void> {
  const ticket = ++latestReading;
  announce({ message: `Reading ${name}…` });
  try {
    const content = await reading;
    if (ticket === latestReading) accept(content);
  } catch (error) {
    if (ticket === latestReading)
      announce({ message: `Could not read ${name}. ${(error as Error).message}`, failed: true });
  }
}

export function openFile(file: File): Promise<void> {
  const message = `Opened ${file.name}.`;
  return read(
    file.name,
    engine.call<Opened>((service) => service.readFile(file)),
    (opened) => {
      if ("result" in opened) undoably(message, () => showResult(opened.result));
      else if ("job" in opened) replaceJob(opened.job, message);
      else if ("tree" in opened) replaceJob(withTree(useJob.getState().job, opened.tree), message);
      else replaceSystem(opened.system, message);
    },
  );
}

export function openSmiles(smiles: string): Promise<void> {
  const system = { molecule: { smiles: smiles.trim() } };
  return read(
    "the SMILES string",
    engine.call((service) => service.readSystem(system)),
    () => replaceSystem(system, "Built the molecule from SMILES."),
  );
}

/** A single word is taken for SMILES. */
export function openText(text: string): Promise<void> {
  return /^\s*[^\s{,;]{1,1000}\s*$/.test(text) ? openSmiles(text) : openFile(new File([text], "the pasted text"));
}
