import { lazy, type ReactNode, useMemo } from "react";
import { type Atom, formula } from "../../chemistry/molecule.ts";
import { readXyz } from "../../formats/xyz.ts";
import { valueAt } from "../job/draft.ts";
import { useJob } from "../job/store.ts";
import { chooseOrbital, useOrbitals } from "../orbitals/store.ts";
import { useRun } from "../run/store.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { fixed, Formula, SymmetryLabel } from "../ui/notation.tsx";

const MoleculeCanvas = lazy(() => import("./MoleculeCanvas.tsx"));
const MOST_ATOMS_DRAWN = 1000;

/** None if the geometry cannot be read; the form says why. */
function previewAtoms(xyz: unknown, units: unknown): Atom[] {
  try {
    const atoms = readXyz(String(xyz), units === "bohr" ? "bohr" : "angstrom");
    return atoms.length <= MOST_ATOMS_DRAWN ? atoms : [];
  } catch {
    return [];
  }
}

export function Viewer(): ReactNode {
  const xyz = useJob(({ job }) => valueAt(job, "molecule.xyz"));
  const units = useJob(({ job }) => valueAt(job, "molecule.units"));
  const atoms = useMemo(() => previewAtoms(xyz, units), [xyz, units]);
  // Orbitals are shown only on the geometry that they were computed for.
  const result = useRun(({ job = {}, result }) =>
    valueAt(job, "molecule.xyz") === xyz && valueAt(job, "molecule.units") === units ? result : undefined,
  );
  const { drawn, isovalue, problem } = useOrbitals();
  const orbital = drawn && result?.orbitalSets[drawn.set]?.orbitals[drawn.orbital];
  return (
    <section className="card viewer">
      <Deferred name="The 3D view">
        <MoleculeCanvas atoms={atoms} surfaces={orbital && drawn} />
      </Deferred>
      <div className="caption">
        <h2>{atoms.length > 0 ? <Formula text={formula(atoms)} /> : "No geometry to show"}</h2>
        {orbital && (
          <p>
            Orbital {drawn.orbital + 1} · <SymmetryLabel text={orbital.irrep.toLowerCase()} /> · {orbital.role} ·
            occupation {fixed(orbital.occupation, 3)}
          </p>
        )}
        {problem && (
          <p className="notice error" role="alert">
            {problem}
          </p>
        )}
      </div>
      <footer>
        {orbital && (
          <label className="isovalue">
            Isovalue
            <input
              type="range"
              min={0.01}
              max={0.15}
              step={0.005}
              value={isovalue}
              onChange={({ target }) => chooseOrbital({ isovalue: Number(target.value) })}
            />
            <span>±{isovalue.toFixed(3)}</span>
          </label>
        )}
        <span>{orbital ? `Grid by ${drawn.evaluator}` : "Drag to turn · scroll or pinch to zoom"}</span>
      </footer>
    </section>
  );
}
