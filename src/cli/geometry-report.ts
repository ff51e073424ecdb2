import { symbolOf } from "../chemistry/elements.ts";
import { ANGSTROM_PER_BOHR, DEBYE_PER_ATOMIC_UNIT } from "../chemistry/units.ts";
import type { Vibrations } from "../jobs/geometry/result.ts";
import { coneRows, excitationRows, frequencyText, stationaryPointText } from "../jobs/geometry/wording.ts";
import type { Result } from "../jobs/result.ts";
import { fixed, table } from "./table.ts";

function vectorTable(
  title: string,
  vectors: readonly (readonly number[])[],
  digits: number,
  { system }: Result,
): string[] {
  const rows = vectors.map((vector, atom) => [
    `${symbolOf(system.atoms[atom].element)}${atom + 1}`,
    ...vector.map((value) => fixed(value, digits)),
  ]);
  return [title, ...table("lrrr", [["", "x", "y", "z"], ...rows])];
}

function optimizationSections(result: Result): string[][] {
  if (!result.optimization) return [];
  const { converged, steps, rmsd, cone, excitation } = result.optimization;
  const positions = result.system.atoms.map(({ position }) => position.map((x) => x * ANGSTROM_PER_BOHR));
  const course = `${steps.length} step${steps.length > 1 ? "s" : ""}, RMSD ${(rmsd * ANGSTROM_PER_BOHR).toFixed(4)} Å from the start`;
  return [
    vectorTable(`${converged ? "Optimised" : "Last"} geometry / Å (${course})`, positions, 6, result),
    cone ? [`Intersection of states ${cone.states.join(" and ")}`, ...table("lrl", coneRows(cone))] : [],
    excitation ? ["Excitation energies", ...table("lrl", excitationRows(excitation))] : [],
  ];
}

function derivativeSections(result: Result): string[][] {
  const { gradient, derivatives } = result;
  if (!gradient || !derivatives) return [];
  const { kind, state, relaxedDipole, coupling } = derivatives;
  const whose = result.energies.length > 1 ? ` of state ${state}` : "";
  const debye = relaxedDipole?.map((value) => value * DEBYE_PER_ATOMIC_UNIT);
  const pair = coupling?.states.join(" and ");
  return [
    [
      ...vectorTable(`Gradient${whose} / Eh/bohr (${kind})`, gradient, 8, result),
      ...(debye
        ? [`  Relaxed dipole ${fixed(Math.hypot(...debye), 4)} D (${debye.map((x) => fixed(x, 4)).join(", ")})`]
        : []),
    ],
    coupling ? vectorTable(`Interstate coupling of states ${pair} / Eh/bohr`, coupling.interstate, 8, result) : [],
    coupling?.derivative
      ? vectorTable(`Derivative coupling of states ${pair} / 1/bohr`, coupling.derivative, 6, result)
      : [],
  ];
}

function vibrationSection(title: string, vibrations?: Vibrations): string[] {
  if (!vibrations) return [];
  const { modes, zeroPointEnergy, forceField } = vibrations;
  const rows = modes.map(({ frequency, irrep, reducedMass, intensity }, index) => [
    `${index + 1}`,
    irrep,
    frequencyText(frequency),
    reducedMass.toFixed(4),
    intensity?.toFixed(2) ?? "",
  ]);
  const titles = ["", "Irrep", "Frequency / cm-1", "Mass / u", modes[0]?.intensity === undefined ? "" : "IR / km/mol"];
  return [
    `${title} (${stationaryPointText(vibrations)})`,
    ...table("rlrrr", [titles, ...rows]),
    `  Zero-point energy ${zeroPointEnergy.toFixed(6)} Eh`,
    ...(forceField
      ? [`  ${forceField.terms.length} cubic and quartic constants, which "resolvent export force-field" writes out`]
      : []),
  ];
}

export function geometrySections(result: Result): string[][] {
  return [
    ...derivativeSections(result),
    vibrationSection(
      "Harmonic vibrations of state 1, at its own minimum",
      result.optimization?.excitation?.ground.vibrations,
    ),
    vibrationSection("Harmonic vibrations", result.vibrations),
    ...optimizationSections(result),
  ];
}
