import { type ReactNode, useState } from "react";
import { smallestIndices } from "../../math/vector.ts";
import { LEVEL_UNITS, levelTable, type SpectrumResult } from "../../methods/levels/result.ts";
import { Card } from "../ui/Card.tsx";
import { fixed, SymmetryLabel } from "../ui/notation.tsx";
import { TextTable } from "../ui/TextTable.tsx";
import { ContourPlot } from "./ContourPlot.tsx";
import { type Choice, Sticks } from "./Sticks.tsx";

function LevelTable({
  spectrum,
  chosen,
  onChoose,
}: {
  spectrum: SpectrumResult;
  chosen?: number;
  onChoose: (level: number) => void;
}): ReactNode {
  const [titles, ...rows] = levelTable(spectrum);
  return (
    <div className="level-table" tabIndex={0} role="group" aria-label="Table of the levels">
      <table>
        <thead>
          <tr>
            {titles.map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([number, irrep, ...cells], level) => (
            <tr key={number}>
              <td className="segments">
                <button
                  type="button"
                  aria-label={`Mark level ${number}`}
                  aria-pressed={level === chosen}
                  onClick={() => onChoose(level)}
                >
                  {number}
                </button>
              </td>
              <td>
                <SymmetryLabel text={irrep} />
              </td>
              {cells.map((cell, column) => (
                <td key={column}>{cell.replace("-", "−")}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export default function LevelFindings({ spectrum }: { spectrum: SpectrumResult }): ReactNode {
  const { levels, unit, groundEnergy, feast, forceField } = spectrum;
  const [marked, setMarked] = useState<{ spectrum: SpectrumResult; level: number }>();
  const chosen = marked?.spectrum === spectrum ? marked.level : undefined;
  const onChoose = (level: number): void => setMarked({ spectrum, level });
  const choice: Choice = {
    chosen,
    chooseNear: (place) =>
      onChoose(
        smallestIndices(
          levels.map(({ energy }) => Math.abs(energy - place)),
          1,
        )[0],
      ),
  };
  const { symbol, decimals } = LEVEL_UNITS[unit];
  const ground = `${forceField ? "Zero-point energy" : "Ground state"} ${fixed(groundEnergy, decimals)} ${symbol}`;
  return (
    <>
      <Card title="Spectrum" note={ground} className="levels">
        {levels.length === 0 ? (
          <p className="help">No level was found in the window.</p>
        ) : (
          <>
            <Sticks spectrum={spectrum} {...choice} />
            <LevelTable {...{ spectrum, chosen, onChoose }} />
            <p className="help">
              A stick is as tall as the weight of its leading {forceField ? "harmonic state" : "configuration"}, so
              short ones are strongly mixed. It is not an intensity. The deviation is the spread of its energy, which
              vanishes for an exact state.
            </p>
          </>
        )}
        {forceField && (
          <details>
            <summary>
              The {forceField.frequencies.length} modes, coupled by {forceField.constants} constants
            </summary>
            <TextTable
              titles={["Mode", "Irrep", "Harmonic / cm⁻¹", "Functions"]}
              rows={forceField.frequencies.map((frequency, mode) => [
                `ν${mode + 1}`,
                forceField.irreps[mode],
                frequency.toFixed(1),
                `${forceField.functions[mode]}`,
              ])}
            />
          </details>
        )}
      </Card>
      {feast && (
        <Card title="The contour" note={`${feast.linearSystems} linear systems`} className="levels">
          <ContourPlot spectrum={spectrum} feast={feast} {...choice} />
          <p className="help">
            (z − H) x = Φ is solved at each point above the real axis, and those below are their mirror images. The
            weighted sum of the solutions keeps only the levels that the circle encloses.
          </p>
        </Card>
      )}
    </>
  );
}
