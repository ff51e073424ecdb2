import { type FormEvent, type ReactNode, useState } from "react";
import { measure, setCoordinate } from "../../chemistry/internal-coordinates.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { ANGSTROM_PER_BOHR } from "../../chemistry/units.ts";
import { NUMBER, NUMBERS } from "../job/codecs.ts";
import { sameJson, valueAt, withValue } from "../job/draft.ts";
import { replaceAtoms, replaceJob } from "../job/opening.ts";
import { useJob } from "../job/store.ts";
import { atomName } from "../ui/notation.tsx";
import { MOST_SELECTED, setMeasuring, useSelection } from "./selection.ts";

const NAMES = ["Distance", "Angle", "Dihedral"];

/** None unless the text names different atoms of the molecule. */
function parseAtoms(text: string, count: number): number[] {
  const atoms = ((NUMBERS.parse(text) ?? []) as unknown[]).map((number) => Number(number) - 1);
  const isSound = atoms.every(
    (atom, at) => Number.isInteger(atom) && atom >= 0 && atom < count && atoms.indexOf(atom) === at,
  );
  return isSound && atoms.length <= MOST_SELECTED ? atoms : [];
}

/** A first range to scan around the present value, which is in the unit of the job. */
function rangeAround(value: number, atoms: number): { from: number; to: number; points: number } {
  const tens = 10 * Math.round(value / 10);
  if (atoms === 2) return { from: Number((0.8 * value).toFixed(1)), to: Number((2.5 * value).toFixed(1)), points: 18 };
  if (atoms === 3) return { from: Math.max(20, tens - 30), to: Math.min(180, tens + 30), points: 13 };
  return { from: 0, to: 180, points: 13 };
}

function Coordinate({ atoms, selected }: { atoms: Atom[]; selected: number[] }): ReactNode {
  const inBohr = useJob(({ job }) => valueAt(job, "molecule.units") === "bohr");
  const isFixed = useJob(({ job }) => "orbitals" in job);
  const [typed, setTyped] = useState<{ atoms: Atom[]; text: string; problem?: string }>();
  const current = typed?.atoms === atoms ? typed : undefined;
  const isLength = selected.length === 2;
  const [scale, unit] = !isLength ? [180 / Math.PI, "°"] : inBohr ? [1, "bohr"] : [ANGSTROM_PER_BOHR, "Å"];
  const value = scale * measure(atoms, selected);
  const text = current?.text ?? value.toFixed(isLength ? 4 : 2);
  const name = `${NAMES[selected.length - 2]} ${selected.map((atom) => atomName(atoms, atom)).join("–")}`;
  const set = (event: FormEvent): void => {
    event.preventDefault();
    const wanted = NUMBER.parse(text.replace(",", "."));
    try {
      if (typeof wanted !== "number") throw new Error("Type a number.");
      if (selected.length < 4 && wanted <= 0) throw new Error("The value must be above 0.");
      if (selected.length === 3 && wanted > 180) throw new Error("An angle is at most 180°.");
      replaceAtoms(setCoordinate(atoms, selected, wanted / scale), `${name} was set.`);
    } catch (error) {
      setTyped({ atoms, text, problem: (error as Error).message });
    }
  };
  const scan = (): void => {
    const coordinates = [{ atoms: selected.map((atom) => atom + 1), ...rangeAround(value, selected.length) }];
    replaceJob(
      withValue(useJob.getState().job, "task", { name: "scan", coordinates }),
      "The job is now a scan. Check its range, then press Run.",
    );
  };
  return (
    <form onSubmit={set}>
      <label>
        {name}
        <input value={text} readOnly={isFixed} onChange={({ target }) => setTyped({ atoms, text: target.value })} />
        {unit}
      </label>
      {!isFixed && <button type="submit">Set</button>}
      <button type="button" onClick={scan}>
        Scan this
      </button>
      {current?.problem && (
        <p className="notice error" role="alert">
          {current.problem}
        </p>
      )}
    </form>
  );
}

export function MeasureBar({ atoms, selected }: { atoms: Atom[]; selected: number[] }): ReactNode {
  const [typed, setTyped] = useState("");
  const text = sameJson(parseAtoms(typed, atoms.length), selected) ? typed : selected.map((atom) => atom + 1).join(" ");
  const type = (next: string): void => {
    setTyped(next);
    useSelection.setState({ selected: parseAtoms(next, atoms.length) });
  };
  return (
    <div className="toolbar" onKeyDown={({ key }) => key === "Escape" && setMeasuring(false)}>
      <label>
        Atoms
        <input value={text} placeholder="1 2 3" onChange={({ target }) => type(target.value)} />
      </label>
      {selected.length < 2 && <span>Click two to four atoms, or type their numbers.</span>}
      {selected.length >= 2 && <Coordinate key={selected.join()} atoms={atoms} selected={selected} />}
    </div>
  );
}
