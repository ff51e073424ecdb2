import type { ReactNode } from "react";
import { findMolecules } from "../../chemistry/bonds.ts";
import { formula } from "../../chemistry/molecule.ts";
import { partOf } from "../job/draft.ts";
import { openPreset } from "../job/Gallery.tsx";
import { useSystem } from "../job/inspection.ts";
import { replaceJob } from "../job/opening.ts";
import { useJob } from "../job/store.ts";
import { Formula } from "../ui/notation.tsx";
import { divideByBonds } from "./fragments.ts";
import { OpenButton } from "../job/OpenButton.tsx";
import { DIMERS } from "./presets.ts";

/** Shown while the job is not an interaction, so that a visit leaves the workbench as it was. */
export function Welcome(): ReactNode {
  const atoms = useSystem(({ view }) => view?.atoms) ?? [];
  const molecules = findMolecules(atoms).length;
  const adopt = (): void => {
    const system = partOf(useJob.getState().job, ["molecule", "basis", "orbitals"]);
    replaceJob({ ...system, method: { name: "sapt" } }, "The workbench's system became a dimer.");
    if (molecules > 2) divideByBonds(atoms);
  };
  return (
    <main className="welcome">
      <h2>Why do two molecules bind?</h2>
      <p>
        Split their interaction into electrostatics, exchange, induction and dispersion. See where the dispersion comes
        from, and how it changes when one of them is excited. Drop a geometry anywhere, or start from an example.
      </p>
      <div className="welcome-actions">
        <OpenButton />
        {molecules > 1 && (
          <button type="button" className="small" onClick={adopt}>
            Use the workbench's <Formula text={formula(atoms)} />
          </button>
        )}
      </div>
      <div className="examples">
        {DIMERS.map((preset) => (
          <button key={preset.title} type="button" onClick={() => openPreset(preset)}>
            <b>{preset.title}</b>
            <span className="help">{preset.lesson}</span>
            <small>
              {preset.job.method.name.toUpperCase()} / {String(preset.job.basis)}
              {preset.slow && " · takes longer"}
            </small>
          </button>
        ))}
      </div>
    </main>
  );
}
