import { type KeyboardEvent, type ReactNode, useEffect, useRef } from "react";
import { useRun } from "../run/store.ts";
import { fixed, SymmetryLabel } from "../ui/notation.tsx";
import { chooseOrbital, chooseOrbitalSet, useOrbitals } from "./store.ts";

const STEPS: Record<string, number> = {
  ArrowUp: 1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
  Home: Infinity,
  End: -Infinity,
};

/** A ladder, with the highest orbital at the top. */
export function OrbitalList(): ReactNode {
  const sets = useRun((state) => state.result?.orbitalSets);
  const set = useOrbitals((state) => state.set);
  const chosen = useOrbitals((state) => state.orbital);
  const list = useRef<HTMLDivElement>(null);
  const orbitals = sets?.[set]?.orbitals;

  useEffect(() => {
    const row = list.current?.querySelector<HTMLElement>("[aria-selected=true]");
    if (!list.current || !row) return;
    const top = row.offsetTop - list.current.scrollTop;
    const hidden = top < 0 || top + row.offsetHeight > list.current.clientHeight;
    if (hidden) list.current.scrollTop = row.offsetTop - list.current.clientHeight / 2;
  }, [orbitals, chosen]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (!orbitals || !(event.key in STEPS)) return;
    event.preventDefault();
    chooseOrbital({ orbital: Math.max(0, Math.min(orbitals.length - 1, chosen + STEPS[event.key])) });
  };

  return (
    <section className="card orbitals">
      <header>
        <h2>Orbitals</h2>
        {sets && (
          <select
            aria-label="Orbital set"
            value={set}
            onChange={({ target }) => chooseOrbitalSet(Number(target.value))}
          >
            {sets.map(({ title }, index) => (
              <option key={index} value={index}>
                {title}
              </option>
            ))}
          </select>
        )}
      </header>
      {!orbitals && <p className="empty">The orbitals appear here after a calculation. Choose one to see its shape.</p>}
      {orbitals && (
        <>
          <div className="orbital heading" aria-hidden>
            <span>No.</span>
            <span>Irrep</span>
            <span>
              ε / E<sub>h</sub>
            </span>
            <span />
            <span>Occ.</span>
          </div>
          <div
            ref={list}
            className="ladder"
            role="listbox"
            aria-label="Orbitals"
            tabIndex={0}
            aria-activedescendant={`orbital-${chosen}`}
            onKeyDown={onKeyDown}
          >
            {orbitals
              .map(({ irrep, energy, occupation, role }, index) => (
                <div
                  key={index}
                  id={`orbital-${index}`}
                  className="orbital"
                  role="option"
                  aria-selected={index === chosen}
                  data-role={role}
                  title={role}
                  onClick={() => chooseOrbital({ orbital: index })}
                >
                  <span>{index + 1}</span>
                  <SymmetryLabel text={irrep.toLowerCase()} />
                  <span>{fixed(energy, 4)}</span>
                  <span className="fill">
                    <i style={{ width: `${50 * Math.max(0, occupation)}%` }} />
                  </span>
                  <span>{fixed(occupation, 3)}</span>
                </div>
              ))
              .reverse()}
          </div>
          {orbitals.some(({ role }) => role === "active") && <p className="help">Shaded rows are the active space.</p>}
        </>
      )}
    </section>
  );
}
