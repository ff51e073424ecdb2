import { lazy, type ReactNode, useMemo, useRef, useState } from "react";
import { type Atom, formula } from "../../chemistry/molecule.ts";
import { FRAGMENT_NAMES } from "../../methods/sapt/result.ts";
import { engine } from "../engine/client.ts";
import { useSystem } from "../job/inspection.ts";
import { useJob } from "../job/store.ts";
import { download } from "../keeping/download.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Formula } from "../ui/notation.tsx";
import type { Camera } from "../viewer/MoleculeCanvas.tsx";
import { Toggle } from "../viewer/Toggle.tsx";
import { FRAGMENT_COLOURS, fragmentsOf, membersOf, moveAtom } from "./fragments.ts";
import { MapLegend } from "./MapLegend.tsx";
import { type Picture, usePicture } from "./picture.ts";
import { useEnergyText, useInteraction, useInteractionView } from "./store.ts";
import "../viewer/viewer.css";

const MoleculeCanvas = lazy(() => import("../viewer/MoleculeCanvas.tsx"));
const NO_ATOMS: Atom[] = [];
const MOST_ATOMS_LABELLED = 60;
const PARTS = { "": "Dimer", "-a": "A", "-b": "B" };
const STATES = { "": "Excited", "-ground": "Ground", "-change": "Excited − ground" };

function MapControls({ hasGround }: { hasGround: boolean }): ReactNode {
  const view = useInteractionView();
  const choices = (key: "part" | "state", label: string, names: Record<string, string>): ReactNode => (
    <div className="segments" role="group" aria-label={label}>
      {Object.entries(names).map(([value, name]) => (
        <Toggle
          key={value}
          name={name}
          on={view[key] === value && !(key === "part" && (view.pair || view.editing))}
          set={() => useInteractionView.setState({ [key]: value, pair: undefined, editing: false })}
        />
      ))}
    </div>
  );
  return (
    <div className="toolbar">
      <span>Map of</span>
      {choices("part", "Map of", PARTS)}
      {hasGround && choices("state", "State", STATES)}
      <label className="level">
        Outer surface
        <select
          value={view.reach}
          onChange={({ target }) => useInteractionView.setState({ reach: Number(target.value) })}
        >
          {[0.5, 0.75, 0.9].map((reach) => (
            <option key={reach} value={reach}>
              {100 * reach}%
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}

function MapCaption({ map: { title, energy, integral } }: { map: NonNullable<Picture["map"]> }): ReactNode {
  const [text, unit] = [useEnergyText(energy), useInteractionView((view) => view.unit)];
  return (
    <>
      <p>{title[0].toUpperCase() + title.slice(1)}</p>
      <p>
        Its grid holds <output aria-label="Sum over the grid">{text(integral)}</output> of {text(energy)} {unit}
      </p>
    </>
  );
}

export function DimerViewer(): ReactNode {
  const job = useJob((state) => state.job);
  const given = useSystem(({ view }) => view?.atoms) ?? NO_ATOMS;
  const result = useInteraction();
  const { editing, pair } = useInteractionView();
  const isEditing = editing || !result;
  const { picture, problem } = usePicture(result);
  const [fault, setFault] = useState<string>();
  const camera = useRef<Camera>(null);
  const atoms = result?.system.atoms ?? given;
  const sides = useMemo(() => fragmentsOf(job, atoms).map((fragment) => membersOf(fragment, atoms)), [job, atoms]);
  const annotations = useMemo(() => {
    const marked = isEditing ? atoms.map((_, atom) => sides.findIndex((members) => members.includes(atom))) : [];
    const labels =
      atoms.length <= MOST_ATOMS_LABELLED
        ? marked.map((side, atom) => `${FRAGMENT_NAMES[side] ?? "?"}${atom + 1}`)
        : [];
    return { selected: [], labels, halos: marked.map((side) => FRAGMENT_COLOURS[side]) };
  }, [atoms, sides, isEditing]);
  const map = isEditing ? undefined : picture?.map;
  const save = (ending: string, file: Promise<Blob | null | undefined>): void =>
    void file.then(
      (content) => content && download(`${formula(atoms)} ${map?.kind ?? ""}`, ending, content),
      (error: Error) => setFault(error.message),
    );
  const names = sides.map((members) => formula(members.map((atom) => atoms[atom])));
  return (
    <section className="card viewer">
      <div className="picture">
        <Deferred name="The 3D view">
          <MoleculeCanvas
            ref={camera}
            atoms={atoms}
            steady={false}
            shells={isEditing ? undefined : picture?.shells}
            annotations={annotations}
            onPick={(atom) => isEditing && moveAtom(atoms, atom)}
          />
        </Deferred>
        <div className="caption">
          <h2>{atoms.length > 0 ? <Formula text={names.filter(Boolean).join(" ⋯ ")} /> : "No geometry to show"}</h2>
          {isEditing && atoms.length > 0 && <p>Click an atom to move it to the other fragment.</p>}
          {!isEditing && result?.scan && <p>The scan's lowest point</p>}
          {map && <MapCaption map={map} />}
          {!isEditing && pair && (
            <p>
              Orbital {pair[0] + 1} of A in teal, and orbital {pair[1] + 1} of B in purple
            </p>
          )}
          {(problem ?? fault) && (
            <p className="notice error" role="alert">
              {problem ?? fault}
            </p>
          )}
        </div>
        {result && (
          <div className="segments layers">
            <Toggle name="Fragments" on={editing} set={(on) => useInteractionView.setState({ editing: on })} />
          </div>
        )}
        <footer>
          <span>{map ? `Grid by ${map.evaluator}` : "Drag to turn"}</span>
          <div className="segments">
            <button type="button" onClick={() => save("png", Promise.resolve(camera.current?.picture()))}>
              Save PNG
            </button>
            {map && result && (
              <button
                type="button"
                onClick={() =>
                  save(
                    "cube",
                    engine.call((service) => service.cube(result, { density: map.kind })),
                  )
                }
              >
                Save cube
              </button>
            )}
          </div>
        </footer>
      </div>
      {map && <MapLegend map={map} />}
      {result && <MapControls hasGround={result.interaction.ground !== undefined} />}
    </section>
  );
}
