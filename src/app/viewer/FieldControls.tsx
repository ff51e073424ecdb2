/** The bars below the 3D view: which field, at what level, and where it is sliced. */
import type { ReactNode } from "react";
import { useDrawing } from "../orbitals/drawing.ts";
import {
  densitiesOf,
  FIELD_NAMES,
  type FieldKind,
  showField,
  showState,
  SLICE_PLANES,
  type SlicePlane,
  useView,
} from "../orbitals/store.ts";
import { useSubject } from "../orbitals/subject.ts";
import { fixed } from "../ui/notation.tsx";

function LevelControl(): ReactNode {
  const level = useView((view) => view.level);
  const isovalue = useDrawing(({ drawing }) => drawing?.surfaces.isovalue) ?? 0.05;
  const byFraction = "fraction" in level;
  const slider = byFraction
    ? { "aria-label": "Enclosed fraction", min: 0.3, max: 0.99, step: 0.01, value: level.fraction }
    : {
        "aria-label": "Isovalue",
        "aria-valuetext": level.value.toPrecision(2),
        min: -4,
        max: -0.5,
        step: 0.05,
        value: Math.log10(level.value),
      };
  return (
    <span className="level">
      <select
        aria-label="Surface level"
        value={byFraction ? "fraction" : "value"}
        onChange={() => useView.setState({ level: byFraction ? { value: isovalue } : { fraction: 0.8 } })}
      >
        <option value="fraction">Enclosing</option>
        <option value="value">Isovalue</option>
      </select>
      <input
        type="range"
        {...slider}
        onChange={({ target: { valueAsNumber: chosen } }) =>
          useView.setState({
            level: byFraction ? { fraction: chosen } : { value: Number((10 ** chosen).toPrecision(2)) },
          })
        }
      />
      <span>
        {byFraction && `${Math.round(100 * level.fraction)}% · `}±{isovalue.toPrecision(2)}
      </span>
    </span>
  );
}

export function FieldControls(): ReactNode {
  const subject = useSubject();
  const { kind, state, slice } = useView();
  const kinds: FieldKind[] = ["orbital", ...densitiesOf(subject), "none"];
  return (
    <>
      {slice && (
        <div className="toolbar">
          <select
            aria-label="Slice plane"
            value={slice.plane}
            onChange={({ target }) => useView.setState({ slice: { plane: target.value as SlicePlane, offset: 0 } })}
          >
            {Object.entries(SLICE_PLANES).map(([plane, { name }]) => (
              <option key={plane} value={plane}>
                {name}
              </option>
            ))}
          </select>
          <label>
            Offset
            <input
              type="range"
              min={-3}
              max={3}
              step={0.05}
              value={slice.offset}
              onChange={({ target }) => useView.setState({ slice: { ...slice, offset: target.valueAsNumber } })}
            />
            {fixed(slice.offset, 2)} Å
          </label>
          <span>Contours double inwards</span>
        </div>
      )}
      <div className="toolbar">
        <select aria-label="Show" value={kind} onChange={({ target }) => showField(target.value as FieldKind)}>
          {kinds.map((choice) => (
            <option key={choice} value={choice}>
              {FIELD_NAMES[choice]}
            </option>
          ))}
        </select>
        {subject.states.length > 1 && (
          <select aria-label="State on view" value={state} onChange={({ target }) => showState(Number(target.value))}>
            {subject.states.map((_, index) => (
              <option key={index} value={index}>
                State {index + 1}
              </option>
            ))}
          </select>
        )}
        {kind !== "none" && <LevelControl />}
      </div>
    </>
  );
}
