import { type ClipboardEvent, type ReactNode, useState } from "react";
import { formatBytes } from "../../compute/errors.ts";
import { isVibrational } from "../../jobs/model-names.ts";
import { ModelFields } from "../pairing/ModelFields.tsx";
import { Field } from "../ui/Field.tsx";
import { VERBATIM } from "./codecs.ts";
import { type Draft, isDraft, LONGEST_EDITED_TEXT, sameJson, valueAt } from "./draft.ts";
import { CheckField, ChoiceField, TextField } from "./fields.tsx";
import { Gallery, openPreset } from "./Gallery.tsx";
import { useInspection, useSystem } from "./inspection.ts";
import { openSmiles, openText, replaceAtoms, replaceSystem } from "./opening.ts";
import { OpenButton } from "./OpenButton.tsx";
import { PRESETS } from "./presets.ts";
import { editJob, useJob } from "./store.ts";
import "./job.css";

const FILE_KEYS = { "orbitals.text": "Molden file", "fcidump.text": "FCIDUMP file", "molecule.xyz": "Geometry file" };
/** The start of a job, a Molden file or an FCIDUMP file. */
const NOT_A_GEOMETRY = /^\s*([{[]|[&$]\s*fci)/i;

function SmilesField({ present }: { present: string }): ReactNode {
  const [text, setText] = useState(present);
  return (
    <Field label="SMILES string" wide>
      {(ids) => (
        <div className="with-button">
          <input
            {...ids}
            value={text}
            placeholder="C=CC=O"
            spellCheck={false}
            autoCapitalize="off"
            autoFocus={!present}
            onChange={({ target }) => setText(target.value)}
            onKeyDown={(event) => {
              if (event.key !== "Enter") return;
              event.preventDefault();
              void openSmiles(text);
            }}
          />
          <button type="button" disabled={!text.trim()} onClick={() => void openSmiles(text)}>
            Build
          </button>
        </div>
      )}
    </Field>
  );
}

function Source({ job }: { job: Draft }): ReactNode {
  const atoms = useSystem(({ view }) => view?.atoms);
  if ("model" in job) return <ModelFields job={job} />;
  const onPaste = (event: ClipboardEvent): void => {
    const text = event.clipboardData.getData("text/plain");
    if (text.length <= LONGEST_EDITED_TEXT && !NOT_A_GEOMETRY.test(text)) return;
    event.preventDefault();
    void openText(text);
  };
  for (const [key, name] of Object.entries(FILE_KEYS)) {
    const text = valueAt(job, key);
    if (typeof text === "string" && (key !== "molecule.xyz" || text.length > LONGEST_EDITED_TEXT))
      return (
        <p className="file-chip wide">
          <b>{name}</b> {formatBytes(text.length)}
        </p>
      );
  }
  if (valueAt(job, "molecule.smiles") !== undefined)
    return (
      <button
        type="button"
        className="small wide"
        disabled={!atoms}
        onClick={() => replaceAtoms(atoms!, "The SMILES string became coordinates.")}
      >
        Edit as coordinates
      </button>
    );
  return (
    <div className="wide" onPaste={onPaste}>
      <TextField
        path="molecule.xyz"
        label="Geometry (XYZ, Z-matrix, SDF or PDB)"
        codec={VERBATIM}
        rows={4}
        placeholder="O 0 0 0.117"
      />
    </div>
  );
}

/** A file's frames and a Z-matrix's variables. */
function Variants({ job }: { job: Draft }): ReactNode {
  const { frames = 1, variables = {} } = useSystem(({ view }) => view) ?? {};
  const frame = valueAt(job, "molecule.frame");
  const changed = valueAt(job, "molecule.variables");
  const names = Object.keys({ ...variables, ...(isDraft(changed) && changed) });
  return (
    <>
      {(frames > 1 || frame !== undefined) && (
        <Field label={`Frame ${Number(frame ?? 1)} of ${frames}`} wide>
          {(ids) => (
            <input
              {...ids}
              type="range"
              min={1}
              max={frames}
              value={Number(frame ?? 1)}
              onChange={({ target }) => editJob({ "molecule.frame": target.valueAsNumber })}
            />
          )}
        </Field>
      )}
      {Number(frame) > frames && (
        <button type="button" className="small wide" onClick={() => editJob({ "molecule.frame": undefined })}>
          Use the first frame
        </button>
      )}
      {names.length > 0 && (
        <div className="variables wide">
          {names.map((name) => (
            <TextField
              key={name}
              path={`molecule.variables.${name}`}
              label={name}
              placeholder={String(variables[name] ?? "")}
            />
          ))}
        </div>
      )}
    </>
  );
}

export function MoleculeFields(): ReactNode {
  const job = useJob((state) => state.job);
  const notes = useInspection(({ summary }) => summary?.notes);
  const [browsing, setBrowsing] = useState(false);
  const [building, setBuilding] = useState(false);
  const preset = PRESETS.findIndex((known) => sameJson(known.job, job));
  const smiles = VERBATIM.format(valueAt(job, "molecule.smiles"));
  const isModel = "model" in job;
  const toggleModel = (): void =>
    isModel
      ? replaceSystem({ molecule: { xyz: "H 0 0 0\nH 0 0 0.74" } }, "Switched to a molecule.")
      : replaceSystem({ model: { name: "hubbard" } }, "Switched to a model Hamiltonian.");
  const hasCoordinates = valueAt(job, "molecule.xyz") !== undefined;
  return (
    <fieldset>
      <legend>{isModel ? "Model" : "Molecule"}</legend>
      <div className="row wide sources">
        <button type="button" className="small" onClick={() => setBrowsing(true)}>
          Gallery
        </button>
        <OpenButton />
        <button
          type="button"
          className="small"
          aria-expanded={building || smiles !== ""}
          onClick={() => setBuilding(!building)}
        >
          SMILES
        </button>
        <button type="button" className="small" onClick={toggleModel}>
          {isModel ? "Molecule" : "Model"}
        </button>
      </div>
      {browsing && <Gallery onClose={() => setBrowsing(false)} />}
      <Field label="Example" help={PRESETS[preset]?.lesson} wide>
        {(ids) => (
          <select {...ids} value={preset} onChange={({ target }) => openPreset(PRESETS[Number(target.value)])}>
            {preset < 0 && <option value={-1}>Your own job</option>}
            {PRESETS.map(({ title }, index) => (
              <option key={title} value={index}>
                {title}
              </option>
            ))}
          </select>
        )}
      </Field>
      {(building || smiles) && <SmilesField key={smiles} present={smiles} />}
      <Source job={job} />
      <Variants job={job} />
      {notes?.map((note) => (
        <p key={note} className="notice wide">
          {note}
        </p>
      ))}
      <div className="row wide">
        {(!isModel || valueAt(job, "molecule.charge") !== undefined) && (
          <TextField path="molecule.charge" label="Charge" placeholder="auto" />
        )}
        {(!isVibrational(job) || valueAt(job, "molecule.multiplicity") !== undefined) && (
          <TextField path="molecule.multiplicity" label="Multiplicity" placeholder="auto" />
        )}
        {hasCoordinates && (
          <ChoiceField
            path="molecule.units"
            label="Units"
            choices={{ angstrom: "Å", bohr: "bohr" }}
            fallback="angstrom"
          />
        )}
      </div>
      {!isModel && <CheckField path="molecule.symmetry" label="Use symmetry" fallback />}
    </fieldset>
  );
}
