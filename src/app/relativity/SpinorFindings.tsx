import type { ReactNode } from "react";
import type { StateResult } from "../../jobs/result.ts";
import type { SpinorResult } from "../../methods/relativity/result.ts";
import { levelTable, spinorSentences } from "../../methods/relativity/wording.ts";
import { Card } from "../ui/Card.tsx";
import { TextTable } from "../ui/TextTable.tsx";
import { LevelDiagram, lowestTerm } from "./LevelDiagram.tsx";
import "./relativity.css";

export default function SpinorFindings({
  spinors,
  states,
  note,
}: {
  spinors: SpinorResult;
  states: StateResult[];
  note?: string;
}): ReactNode {
  const { levels } = spinors;
  const term = lowestTerm(levels);
  const [titles, ...rows] = levels.length > 0 ? levelTable(spinors, states) : [];
  return (
    <Card title={titles ? "Levels" : "Spinors"} note={note}>
      {levels.length > 1 && (
        <div className="level-diagrams">
          <figure>
            <figcaption className="help">All levels</figcaption>
            <LevelDiagram spinors={spinors} levels={levels} label="The levels' energies" />
          </figure>
          {term && (
            <figure>
              <figcaption className="help">Fine structure of the lowest term</figcaption>
              <LevelDiagram spinors={spinors} levels={term} label="The lowest levels, magnified" />
            </figure>
          )}
        </div>
      )}
      {titles && (
        <div className="level-table" tabIndex={0} role="group" aria-label="Table of levels">
          <TextTable titles={titles} rows={rows} />
        </div>
      )}
      <p className="help">
        {spinorSentences(spinors)}
        {note && " Each entry in the list of orbitals is a Kramers pair of spinors, drawn as its density."}
      </p>
    </Card>
  );
}
