import { type ReactNode, useState } from "react";
import { type Atom, formula } from "../../chemistry/molecule.ts";
import { range } from "../../math/vector.ts";
import { FRAGMENT_NAMES } from "../../methods/sapt/result.ts";
import { type Codec, COUNTS, LABELS, NUMBER, NUMBERS, WORD } from "../job/codecs.ts";
import { type Draft, valueAt, withValues } from "../job/draft.ts";
import { TextField } from "../job/fields.tsx";
import { editJob, useJob } from "../job/store.ts";
import { Formula } from "../ui/notation.tsx";
import { fragmentsOf, membersOf } from "./fragments.ts";

const LONGEST_RUN = 1000;

/** "1-3, 7" */
const RUNS: Codec = {
  parse: (text) =>
    NUMBERS.parse(
      text.replace(/(\d+)\s*[-–]\s*(\d+)/g, (run, from: string, to: string) =>
        +from <= +to && +to - +from < LONGEST_RUN ? range(+from, +to + 1).join() : run,
      ),
    ),
  format(value) {
    if (!Array.isArray(value)) return NUMBERS.format(value);
    const isInside = (index: number): boolean =>
      value[index - 1] === value[index] - 1 && value[index + 1] === value[index] + 1;
    return value
      .map((number, index) => (isInside(index) ? "-" : number))
      .join(", ")
      .replace(/(, -)+, /g, "-");
  },
};

/** The state is averaged with all those below it. */
const stateChanges = (target: unknown): Draft => ({
  "states.target": target,
  "states.count": target,
  "states.weights": undefined,
});

/** Without a charge and spin of its own, the dimer takes those of its fragments. */
function followFragments(): void {
  editJob({ "molecule.charge": undefined, "molecule.multiplicity": undefined });
}

export function FragmentFields({ side, atoms }: { side: number; atoms: Atom[] }): ReactNode {
  const job = useJob((state) => state.job);
  const fragments = fragmentsOf(job, atoms);
  const own = fragments[side];
  const [isOpen, setOpen] = useState(false);
  const members = membersOf(own, atoms).map((atom) => atoms[atom]);
  // A text field is bound to a whole key of the job, so each of these edits its part of the list of fragments.
  const field = (
    key: string,
    label: string,
    inner: Codec,
    placeholder?: string,
    changes = (value: unknown): Draft => ({ [key]: value }),
  ): ReactNode => {
    const codec: Codec = {
      parse: (text) => fragments.with(side, withValues(own, changes(inner.parse(text)))),
      format: () => inner.format(valueAt(own, key)),
    };
    return <TextField path="method.fragments" {...{ label, codec, placeholder }} />;
  };
  return (
    <fieldset className="fragment" data-side={side}>
      <legend>
        Fragment {FRAGMENT_NAMES[side]}
        {members.length > 0 && (
          <span>
            <Formula text={formula(members)} />
          </span>
        )}
      </legend>
      {field("atoms", "Atoms", RUNS)}
      <div className="row" onChange={followFragments}>
        {field("charge", "Charge", NUMBER, "0")}
        {field("multiplicity", "Multiplicity", NUMBER, "auto")}
      </div>
      <details
        className="wide"
        open={isOpen || own.active !== undefined}
        onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
      >
        <summary>{own.active ? "CASSCF" : "Hartree-Fock; add an active space"}</summary>
        <div className="fields">
          <div className="row wide">
            {field("active.electrons", "Electrons", NUMBER)}
            {field("active.orbitals", "Orbitals", NUMBER)}
            {field("states.target", "State", NUMBER, "1", stateChanges)}
          </div>
          <div className="wide">{field("active.avas", "Or the atomic orbitals to span (AVAS)", LABELS, "C 2pz")}</div>
          {field("active.irreps", "Orbitals by irrep", COUNTS, "A1 2, B2 2")}
          {field("active.start", "Start from", WORD, "hf or mp2")}
        </div>
      </details>
    </fieldset>
  );
}
