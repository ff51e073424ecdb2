import type { ReactNode } from "react";
import { displaced } from "../../chemistry/displacements.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import type { NormalMode, Vibrations } from "../../jobs/geometry/result.ts";
import { frequencyText } from "../../jobs/geometry/wording.ts";
import { smallestIndices } from "../../math/vector.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Dots, Line } from "../charts/marks.tsx";
import { replaceAtoms, replaceSystem } from "../job/opening.ts";
import { modelOf } from "../levels/force-fields.ts";
import { fixed, SymmetryLabel } from "../ui/notation.tsx";
import { arrowsOf, longest, type Motion, showMotion, useMotion } from "./motion.ts";
import { MotionButton } from "./MotionButton.tsx";

/** In bohr, for the atom that moves most: in the animation, and away from a saddle. */
const [SWING, PUSH] = [0.45, 0.3];

function motionOfMode(atoms: Atom[], { displacement, frequency, irrep }: NormalMode, index: number): Motion {
  return {
    key: `mode ${index}`,
    atoms,
    arrows: arrowsOf(displacement, longest(displacement), 1.2),
    swing: arrowsOf(displacement, longest(displacement), SWING),
    caption: `Mode ${index + 1} · ${irrep} · ${frequencyText(frequency)} cm⁻¹`,
  };
}

export function Modes({
  atoms,
  vibrations: { modes, zeroPointEnergy, forceField },
}: {
  atoms: Atom[];
  vibrations: Vibrations;
}): ReactNode {
  const key = useMotion(({ shown }) => shown?.key);
  if (modes.length === 0) return <p className="help">An atom has no vibrations.</p>;
  const motions = modes.map((mode, index) => motionOfMode(atoms, mode, index));
  const hasIntensities = modes[0].intensity !== undefined;
  const tips = modes.map(({ frequency, intensity = 1 }) => [frequency, intensity] as const);
  const colourOf = (index: number): string => seriesColour(motions[index].key === key ? 1 : 0);
  const highest = Math.max(1, ...tips.map(([, height]) => height));
  const [softest] = modes;
  const push = (): void =>
    replaceAtoms(
      displaced(atoms, softest.displacement.flat(), PUSH / longest(softest.displacement)),
      "The atoms were moved along the imaginary mode. Optimise from here.",
    );
  return (
    <>
      <div className="geometry-plots">
        <Chart
          label="The harmonic spectrum. Imaginary frequencies are drawn as negative"
          x={{
            label: "Frequency / cm⁻¹",
            range: [Math.min(0, softest.frequency - 150), Math.max(0, tips[tips.length - 1][0]) + 200],
          }}
          y={{
            label: hasIntensities ? "IR / (km/mol)" : undefined,
            range: [-0.06 * highest, 1.12 * highest],
            ticks: hasIntensities ? undefined : [],
          }}
          onDrag={([place]) =>
            showMotion(
              motions[
                smallestIndices(
                  tips.map(([own]) => Math.abs(own - place)),
                  1,
                )[0]
              ],
            )
          }
        >
          {tips.map((tip, index) => (
            <g key={index}>
              <Line points={[[tip[0], 0], tip]} colour={colourOf(index)} />
              <Dots points={[tip]} colour={colourOf(index)} radius={4} />
            </g>
          ))}
        </Chart>
        <div className="geometry-table" tabIndex={0} role="group" aria-label="Normal modes">
          <table>
            <thead>
              <tr>
                <th>Mode</th>
                <th>Irrep</th>
                <th>cm⁻¹</th>
                {hasIntensities && <th>km/mol</th>}
              </tr>
            </thead>
            <tbody>
              {modes.map(({ irrep, frequency, intensity }, index) => (
                <tr key={index}>
                  <td className="segments">
                    <MotionButton motion={motions[index]} label={`Animate mode ${index + 1}`}>
                      ▸ {index + 1}
                    </MotionButton>
                  </td>
                  <td>
                    <SymmetryLabel text={irrep} />
                  </td>
                  <td>{frequencyText(frequency)}</td>
                  {intensity !== undefined && <td>{fixed(intensity, 1)}</td>}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </div>
      <div className="geometry-controls">
        <span className="help">Zero-point energy {fixed(zeroPointEnergy, 6)} hartree. Pick a mode to see it move.</span>
        {forceField && (
          <button
            type="button"
            onClick={() => replaceSystem({ model: modelOf(forceField) }, "The force field became the job. Press Run.")}
          >
            Find the anharmonic levels
          </button>
        )}
        {softest.frequency < 0 && (
          <button type="button" onClick={push}>
            Step off the saddle
          </button>
        )}
      </div>
    </>
  );
}
