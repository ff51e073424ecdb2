import { type KeyboardEvent, type MouseEvent, type ReactNode, useLayoutEffect, useRef, useState } from "react";
import { range } from "../../math/vector.ts";
import { plainRole, type Role, ROLES } from "../choosing/roles.ts";
import { moveOrbital, useChoosing } from "../choosing/store.ts";
import { fixed, SymmetryLabel } from "../ui/notation.tsx";
import { characterText } from "./character.ts";
import { chooseOrbital, useView } from "./store.ts";
import type { ListedOrbital, Subject } from "./subject.ts";
import { Thumbnail } from "./Thumbnail.tsx";

const ROW_PIXELS = 54;
/** Rows beyond these, on either side of the visible ones, are not in the document. */
const SPARE_ROWS = 6;
const STEPS: Record<string, number> = {
  ArrowUp: 1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
  Home: Infinity,
  End: -Infinity,
};

/** For the pointer. The list's keys do the same, so assistive technology is spared three buttons a row. */
function RoleSwitch({ index, role }: { index: number; role: string }): ReactNode {
  return (
    <span className="role-switch" aria-hidden>
      {ROLES.map((other) => (
        <span key={other} title={`Make ${other}`} data-on={other === role} onClick={() => moveOrbital(index, other)}>
          {other[0].toUpperCase()}
        </span>
      ))}
    </span>
  );
}

/** The highest orbital is at the top. `idle` lists places in `orbitals`. */
export function Ladder({
  subject,
  orbitals,
  idle,
}: {
  subject: Subject;
  orbitals: ListedOrbital[];
  idle: number[];
}): ReactNode {
  const chosen = Math.min(
    useView((view) => view.orbital),
    orbitals.length - 1,
  );
  const roles = useChoosing((state) => state.roles);
  const choosing = subject.kind === "choice";
  const list = useRef<HTMLDivElement>(null);
  const [[firstRow, endRow], setWindow] = useState([0, 0]);
  const rowOf = (index: number): number => orbitals.length - 1 - index;
  const chosenTop = rowOf(chosen) * ROW_PIXELS;

  useLayoutEffect(() => {
    const element = list.current!;
    const top = chosenTop - element.scrollTop;
    if (top < 0 || top + ROW_PIXELS > element.clientHeight) element.scrollTop = chosenTop - element.clientHeight / 2;
  }, [orbitals, chosenTop]);

  useLayoutEffect(() => {
    const element = list.current!;
    const measure = (): void =>
      setWindow([
        Math.floor(element.scrollTop / ROW_PIXELS),
        Math.ceil((element.scrollTop + element.clientHeight) / ROW_PIXELS),
      ]);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.onscroll = measure;
    return (): void => observer.disconnect();
  }, []);

  const roleForKey = (key: string): Role | undefined => {
    if (key !== " " && key !== "Enter") return ROLES.find((role) => role[0] === key.toLowerCase());
    return roles[chosen] === "active" ? plainRole(subject.result!.system, chosen) : "active";
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const role = choosing ? roleForKey(event.key) : undefined;
    if (!role && !(event.key in STEPS)) return;
    event.preventDefault();
    if (role) moveOrbital(chosen, role);
    else chooseOrbital(Math.max(0, Math.min(orbitals.length - 1, chosen + STEPS[event.key])), event.timeStamp);
  };

  const row = (index: number): ReactNode => {
    const { number = index + 1, irrep, energy, occupation, character = [] } = orbitals[index];
    const role = (choosing && roles[index]) || orbitals[index].role;
    const visible = rowOf(index) >= firstRow && rowOf(index) < endRow;
    return (
      <div
        key={index}
        id={`orbital-${index}`}
        className="orbital"
        role="option"
        aria-selected={index === chosen}
        aria-setsize={orbitals.length}
        aria-posinset={rowOf(index) + 1}
        data-role={role}
        style={{ top: rowOf(index) * ROW_PIXELS, height: ROW_PIXELS }}
        onClick={(event: MouseEvent) => chooseOrbital(index, event.timeStamp)}
      >
        {subject.atoms.length > 0 && <Thumbnail subject={subject} orbital={orbitals[index]} visible={visible} />}
        <span className="about">
          <span>
            <b>{number}</b> <SymmetryLabel text={irrep.toLowerCase()} />{" "}
            <small>
              {fixed(energy, 3)} E<sub>h</sub>
            </small>
          </span>
          <small>{characterText(character, subject.atoms)}</small>
        </span>
        <span className="standing">
          <span>{fixed(occupation, 3)}</span>
          {idle.includes(index) ? (
            <small className="idle">⚠ idle</small>
          ) : (
            <small className={choosing ? "unseen" : undefined}>{role}</small>
          )}
          {choosing && <RoleSwitch index={index} role={role} />}
        </span>
      </div>
    );
  };
  const near = range(Math.max(0, firstRow - SPARE_ROWS), Math.min(orbitals.length, endRow + SPARE_ROWS)).map(rowOf);
  return (
    <div
      ref={list}
      className="ladder"
      role="listbox"
      aria-label="Orbitals"
      tabIndex={0}
      aria-activedescendant={`orbital-${chosen}`}
      aria-describedby={choosing ? "ladder-help" : undefined}
      onKeyDown={onKeyDown}
    >
      <div role="presentation" style={{ height: orbitals.length * ROW_PIXELS }}>
        {[...new Set([...near, chosen])].sort((left, right) => right - left).map(row)}
      </div>
    </div>
  );
}
