/** What stands above and below the ladder while an active space is being chosen. */
import type { ReactNode } from "react";
import { binomial } from "../../math/combinatorics.ts";
import { countSpace, STARTING_SETS } from "./roles.ts";
import { acceptProposal, lookAtOrbitals, propose, useChoosing } from "./store.ts";
import { Suggestions } from "./Suggestions.tsx";

const counted = (count: number, thing: string): string =>
  `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

export function ChoosingTools(): ReactNode {
  const { shown, busy, problem } = useChoosing();
  const offered = {
    hf: true,
    mp2: true,
    localized: !shown?.job.fcidump,
    file: Boolean(shown?.job.orbitals ?? shown?.job.fcidump),
  };
  const starts = (Object.keys(offered) as (keyof typeof offered)[]).filter((name) => offered[name]);
  const { avas, start = "hf" } = shown?.job.active ?? {};
  return (
    <>
      {shown && (
        <>
          <label className="starting-set">
            Start from
            <select value={avas ? "avas" : start} onChange={({ target }) => propose({ start: target.value })}>
              {avas && <option value="avas">AVAS, from {STARTING_SETS[start]}</option>}
              {starts.map((name) => (
                <option key={name} value={name}>
                  {STARTING_SETS[name]}
                </option>
              ))}
            </select>
          </label>
          <Suggestions shown={shown} />
        </>
      )}
      {busy && (
        <p className="help" aria-live="polite">
          Finding the orbitals: {busy}…
        </p>
      )}
      {problem && (
        <p className="notice error" role="alert">
          {problem}
        </p>
      )}
      {shown?.converged === false && <p className="notice">These orbitals did not converge.</p>}
    </>
  );
}

export function SpaceSummary(): ReactNode {
  const { shown, roles, proposal, busy } = useChoosing();
  if (!shown) return null;
  const { electrons, orbitals, determinants, problem } = countSpace(shown.system, roles);
  const isSuggestion = proposal && shown.active;
  return (
    <div className="space-summary">
      <p aria-live="polite">
        <b>
          {counted(electrons, "electron")} in {counted(orbitals, "orbital")}
        </b>
        <br />
        {problem ??
          `${counted(shown.spinors ? binomial(2 * orbitals, electrons) : determinants, "determinant")}, before symmetry`}
      </p>
      {isSuggestion && (
        <div className="row">
          <button type="button" className="small primary" disabled={Boolean(busy)} onClick={acceptProposal}>
            Use suggestion
          </button>
          <button type="button" className="small" onClick={() => void lookAtOrbitals()}>
            Discard
          </button>
        </div>
      )}
      <p className="help" id="ladder-help">
        {proposal ? "The job is unchanged until you use this or move an orbital. " : ""}
        {!isSuggestion && "Click or type I, A or V for inactive, active or virtual. Then press Run."}
      </p>
    </div>
  );
}
