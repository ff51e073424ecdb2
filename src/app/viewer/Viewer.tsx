import { lazy, type ReactNode, useMemo, useRef } from "react";
import { formula } from "../../chemistry/molecule.ts";
import { DEBYE_PER_ATOMIC_UNIT } from "../../chemistry/units.ts";
import { forcesOf, showMotion, useMotion } from "../geometry/motion.ts";
import { useJob } from "../job/store.ts";
import { type Drawing, useDrawing } from "../orbitals/drawing.ts";
import { FIELD_NAMES, useView } from "../orbitals/store.ts";
import { useSubject } from "../orbitals/subject.ts";
import { useCavity, useCavityView } from "../solvent/cavity.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { atomName, fixed, Formula, signed, SymmetryLabel } from "../ui/notation.tsx";
import { FieldControls } from "./FieldControls.tsx";
import { MeasureBar } from "./MeasureBar.tsx";
import type { Camera } from "./MoleculeCanvas.tsx";
import { saveCube, savePicture } from "./saving.ts";
import { setMeasuring, toggleAtom, useSelection } from "./selection.ts";
import { Toggle } from "./Toggle.tsx";
import "./viewer.css";

const MoleculeCanvas = lazy(() => import("./MoleculeCanvas.tsx"));
const MOST_ATOMS_LABELLED = 120;
const LEGENDS = {
  total: "",
  spin: " · blue α, orange β",
  difference: " less state 1 · blue gains, orange loses",
  transition: " from state 1",
};

function FieldCaption({ drawing: { subject, choice } }: { drawing: Drawing }): ReactNode {
  if ("density" in choice)
    return (
      <p>
        {FIELD_NAMES[choice.density]} of state {choice.state}
        {LEGENDS[choice.density]}
      </p>
    );
  const {
    number = choice.orbital,
    irrep,
    role,
    occupation,
    density,
  } = subject.orbitalSets[choice.set - 1].orbitals[choice.orbital - 1];
  return (
    <p>
      {density ? "Density of pair" : "Orbital"} {number} ·{" "}
      {irrep && (
        <>
          <SymmetryLabel text={irrep.toLowerCase()} /> ·{" "}
        </>
      )}
      {subject.kind !== "choice" && `${role} · `}
      occupation {fixed(occupation, 3)}
    </p>
  );
}

export function Viewer(): ReactNode {
  const latest = useSubject();
  const { drawing: drawn, problem } = useDrawing();
  const motion = useMotion(({ shown }) => shown);
  const drawing = motion ? undefined : drawn;
  // Along a scan the atoms wait for their surfaces, so that the two move together.
  const subject = drawing?.subject ?? latest;
  const { atoms } = motion ?? subject;
  const solved = subject.kind === "result" ? subject.result : undefined;
  const { state, slice, showDipole, showCharges } = useView();
  const { measuring, selected } = useSelection();
  const integralsOnly = useJob(({ job }) => "fcidump" in job);
  const camera = useRef<Camera>(null);
  const { dipole, charges } = (motion ? undefined : subject.states[state]) ?? {};
  const [cavity, showCavity] = [useCavity(subject, state), useCavityView(({ shown }) => shown)];
  const annotations = useMemo(() => {
    const labelOf = (atom: number): string =>
      [measuring && atomName(atoms, atom), showCharges && charges && signed(charges.mulliken[atom], 2)]
        .filter(Boolean)
        .join(" ");
    const labels = atoms.length <= MOST_ATOMS_LABELLED ? atoms.map((_, atom) => labelOf(atom)).filter(Boolean) : [];
    return {
      selected: selected.filter((atom) => atom < atoms.length),
      labels,
      dipole: showDipole ? dipole : undefined,
      arrows: motion?.arrows,
    };
  }, [atoms, measuring, selected, showCharges, charges, showDipole, dipole, motion]);
  const hasFields = atoms.length > 0 && latest.orbitalSets.length > 0;
  const report = (saving: Promise<void>): void =>
    void saving.catch((error: Error) => useDrawing.setState({ problem: error.message }));
  return (
    <section className="card viewer">
      <div className="picture">
        <Deferred name="The 3D view">
          <MoleculeCanvas
            ref={camera}
            atoms={atoms}
            steady={subject.kind === "scan" || motion !== undefined}
            swing={motion?.swing}
            drawing={drawing}
            cavity={showCavity && !motion ? cavity : undefined}
            annotations={annotations}
            onPick={toggleAtom}
          />
        </Deferred>
        <div className="caption">
          <h2>{atoms.length > 0 ? <Formula text={formula(atoms)} /> : "No geometry to show"}</h2>
          {integralsOnly && <p>An FCIDUMP file holds integrals, and no atoms.</p>}
          {(motion ?? subject).caption && <p>{(motion ?? subject).caption}</p>}
          {subject.result?.interaction && (
            <p>
              <a href="#interactions">See the terms and dispersion maps</a>
            </p>
          )}
          {drawing && <FieldCaption drawing={drawing} />}
          {showDipole && dipole && (
            <p>Dipole {fixed(Math.hypot(...dipole) * DEBYE_PER_ATOMIC_UNIT, 2)} D, pointing from − to +</p>
          )}
          {showCharges && charges && <p>Mulliken charges</p>}
          {showCavity && cavity && !motion && (
            <p>The solvent's charge{subject.states.length > 1 && ` around state ${state + 1}`} · green +, purple −</p>
          )}
          {problem && (
            <p className="notice error" role="alert">
              {problem}
            </p>
          )}
        </div>
        {atoms.length > 0 && (
          <>
            <div className="segments layers">
              <Toggle name="Measure" on={measuring} set={setMeasuring} />
              {hasFields && (
                <Toggle
                  name="Slice"
                  on={Boolean(slice)}
                  set={(on) => useView.setState({ slice: on ? { plane: "upright", offset: 0 } : undefined })}
                />
              )}
              {solved?.gradient && (
                <Toggle
                  name="Forces"
                  on={motion?.key === "forces"}
                  set={(on) => showMotion(on ? forcesOf(solved) : undefined)}
                />
              )}
              {dipole && <Toggle name="Dipole" on={showDipole} set={(on) => useView.setState({ showDipole: on })} />}
              {charges && (
                <Toggle name="Charges" on={showCharges} set={(on) => useView.setState({ showCharges: on })} />
              )}
              {cavity && <Toggle name="Cavity" on={showCavity} set={(shown) => useCavityView.setState({ shown })} />}
            </div>
            <footer>
              <span>{drawing ? `Grid by ${drawing.surfaces.evaluator}` : "Drag to turn · click atoms to measure"}</span>
              <div className="segments">
                <button type="button" onClick={() => report(savePicture(camera.current, subject, drawing))}>
                  Save PNG
                </button>
                {drawing && (
                  <button type="button" onClick={() => report(saveCube(drawing))}>
                    Save cube
                  </button>
                )}
              </div>
            </footer>
          </>
        )}
      </div>
      {measuring && <MeasureBar atoms={atoms} selected={annotations.selected} />}
      {hasFields && <FieldControls />}
    </section>
  );
}
