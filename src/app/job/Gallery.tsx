import { type ReactNode, useEffect, useRef } from "react";
import { isVibrational, MODEL_TITLES } from "../../jobs/model-names.ts";
import { replaceJob } from "./opening.ts";
import { type Preset, PRESETS } from "./presets.ts";

const SHELVES = [
  "First steps",
  "Active spaces and excited states",
  "Curves and surfaces",
  "Density matrices and pairs",
  "Model Hamiltonians",
  "Vibrations and windows of energy",
  "Tensor networks",
];

function shelfOf({ job }: Preset): string {
  if (isVibrational(job) || job.task?.anharmonic || job.method.name === "dmrg-feast") return SHELVES[5];
  if (job.model) return SHELVES[4];
  if (/dmrg|mps|t3ns/.test(job.method.name)) return SHELVES[6];
  if (/rdm|doci|ghv/.test(job.method.name)) return SHELVES[3];
  return SHELVES[job.task ? 2 : job.active ? 1 : 0];
}

export function openPreset({ job, title }: Preset): void {
  replaceJob(job, `Opened “${title}”.`);
}

export function Gallery({ onClose }: { onClose: () => void }): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  const open = (preset: Preset): void => {
    openPreset(preset);
    close();
  };
  return (
    <dialog ref={dialog} className="gallery" aria-label="Gallery" onClose={onClose}>
      <header>
        <h2>Worked examples</h2>
        <button type="button" onClick={close}>
          Close
        </button>
      </header>
      {SHELVES.map((shelf) => (
        <section key={shelf}>
          <h3>{shelf}</h3>
          {PRESETS.filter((preset) => shelfOf(preset) === shelf).map((preset) => (
            <button key={preset.title} type="button" onClick={() => open(preset)}>
              <b>{preset.title}</b>
              <span>{preset.lesson}</span>
              <small>
                {preset.job.method.name.toUpperCase()} /{" "}
                {preset.job.model ? MODEL_TITLES[preset.job.model.name] : String(preset.job.basis)}
                {preset.slow && " · takes longer"}
              </small>
            </button>
          ))}
        </section>
      ))}
    </dialog>
  );
}
