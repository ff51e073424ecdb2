import type { ReactNode } from "react";
import { isIdle } from "../../methods/casscf/idle.ts";
import { ChoosingTools, SpaceSummary } from "../choosing/ChoosingPanel.tsx";
import { LookButton } from "../choosing/LookButton.tsx";
import { stopChoosing, useChoosing } from "../choosing/store.ts";
import { useJob } from "../job/store.ts";
import { useRun } from "../run/store.ts";
import { Ladder } from "./Ladder.tsx";
import { chooseOrbitalSet, useView } from "./store.ts";
import { useSubject } from "./subject.ts";
import "./orbitals.css";

function FirstSteps(): ReactNode {
  if (useRun(({ status }) => status === "running"))
    return <p className="empty">The orbitals appear here when the calculation ends.</p>;
  return (
    <div className="first-steps">
      <ol>
        <li>
          <b>Look</b> at the molecule's orbitals.
        </li>
        <li>
          <b>Choose</b> the active ones: the bonds that break, or the levels that are excited.
        </li>
        <li>
          <b>Run</b>, and see how they fill.
        </li>
      </ol>
      <LookButton>Show the orbitals</LookButton>
      <p className="help">For an example, just press Run.</p>
    </div>
  );
}

export function OrbitalList(): ReactNode {
  const subject = useSubject();
  const set = useView((view) => view.set);
  const choosing = useChoosing((state) => state.open);
  const hasActive = useJob(({ job }) => "active" in job);
  const { orbitalSets, result } = subject;
  const orbitals = choosing && subject.kind !== "choice" ? undefined : orbitalSets[set]?.orbitals;
  const isOptimised = subject.kind === "result" && result?.job.active?.optimize;
  const idle =
    (isOptimised && orbitals?.flatMap(({ role, occupation }, index) => (isIdle(role, occupation) ? [index] : []))) ||
    [];
  return (
    <section className="card orbitals">
      <header>
        <h2>{choosing ? "Choose the active space" : "Orbitals"}</h2>
        {choosing && (
          <button type="button" className="small" onClick={stopChoosing}>
            Done
          </button>
        )}
        {!choosing && orbitals && (
          <select
            aria-label="Orbital set"
            value={set}
            onChange={({ target }) => chooseOrbitalSet(Number(target.value))}
          >
            {orbitalSets.map(({ title }, index) => (
              <option key={index} value={index}>
                {title}
              </option>
            ))}
          </select>
        )}
      </header>
      {choosing && <ChoosingTools />}
      {!choosing &&
        !orbitals &&
        (subject.kind === "scan" ? <p className="empty">This point has no orbitals.</p> : <FirstSteps />)}
      {orbitals && (
        <>
          <p className="ladder-heading" aria-hidden>
            <span>Orbital, energy and character</span>
            <span>Occupation</span>
          </p>
          <Ladder subject={subject} orbitals={orbitals} idle={idle} />
        </>
      )}
      {choosing && <SpaceSummary />}
      {idle.length > 0 && (
        <p className="notice">
          This may be a poor active space. Idle orbitals stay full or empty, and add little:{" "}
          {idle.map((index) => index + 1).join(", ")}. Leave them out, or add their bonding or antibonding partners.
        </p>
      )}
      {!choosing && orbitals && (
        <LookButton>{hasActive ? "Change the active space" : "Choose an active space"}</LookButton>
      )}
    </section>
  );
}
