/** The job's `task`. Each option belongs to some tasks, and has its default filled in only for those. */
import * as z from "zod";
import { ResolventError } from "../compute/errors.ts";
import { keys } from "../methods/options.ts";

const atomNumbers = z.array(z.int().min(1)).min(2).max(4);

const atomLists = z.union(
  [atomNumbers, z.array(atomNumbers).min(1)],
  "expected two, three or four atom numbers, or several such lists",
);

const scanCoordinate = keys({
  atoms: atomLists
    .optional()
    .describe("Two atoms for a distance, three for an angle, four for a dihedral; several lists move together"),
  variable: z.string().optional().describe("A variable of the Z-matrix"),
  from: z.number().optional().describe("The first value, in the molecule's units or degrees"),
  to: z.number().optional().describe("The last value"),
  points: z.int().min(2).optional().describe("The number of evenly spaced points"),
  step: z
    .number()
    .refine((step) => step !== 0, "a step cannot be 0")
    .optional()
    .describe("The spacing, in place of points"),
  values: z.array(z.number()).min(1).optional().describe("The values themselves, in place of a range"),
})
  .refine(
    ({ atoms, variable }) => (atoms === undefined) !== (variable === undefined),
    'give either "atoms" or "variable"',
  )
  .refine(({ from, to, points, step, values }) => {
    const given = [from, to, points ?? step].filter((value) => value !== undefined).length;
    return values ? given === 0 : given === 3 && !(points && step);
  }, 'give "from", "to" and either "points" or "step"; or give "values" alone');

const constraint = keys({
  atoms: atomLists.describe("Two atoms for a distance, three for an angle, four for a dihedral; or several such lists"),
  value: z.number().optional().describe("In the molecule's units or degrees; by default that of the geometry"),
});

const statePair = z
  .array(z.int().min(1))
  .length(2, "expected the numbers of two states")
  .refine(([first, second]) => first !== second, "expected two different states");

const SEARCH_DEFAULTS = { tolerance: 5e-5, maxSteps: 100, trustRadius: 0.3, follow: true };
const HESSIAN_STEP = 0.005;

export const taskSchema = keys({
  name: z.enum(["energy", "gradient", "scan", "optimize", "frequencies"]).default("energy").describe("What to compute"),
  coordinates: z
    .array(scanCoordinate)
    .min(1)
    .max(2)
    .optional()
    .describe("For a scan: one or two coordinates. Without them it runs through the geometry's frames"),
  relax: z.boolean().optional().describe("For a scan: optimise all other coordinates at each point"),
  coupling: statePair.optional().describe("For a gradient: two states whose derivative coupling is wanted too"),
  intersection: statePair.optional().describe("For an optimisation: find the lowest point where these two states meet"),
  constraints: z.array(constraint).optional().describe("For an optimisation or a relaxed scan: coordinates to hold"),
  adiabatic: z
    .boolean()
    .optional()
    .describe("For an optimisation: first optimise state 1, and report the target's excitation energies"),
  frequencies: z.boolean().optional().describe("For an optimisation: find the vibrations at its end"),
  anharmonic: z.boolean().optional().describe("With frequencies: find the cubic and quartic force constants too"),
  follow: z
    .boolean()
    .optional()
    .describe("Keep to the target's character (the default), or to its number, when states cross"),
  tolerance: z
    .number()
    .min(1e-7)
    .max(1e-2)
    .optional()
    .describe(
      `The largest component of the gradient at convergence, in hartree/bohr; by default ${SEARCH_DEFAULTS.tolerance}`,
    ),
  maxSteps: z
    .int()
    .min(1)
    .max(10000)
    .optional()
    .describe(`The most geometries that one optimisation tries; by default ${SEARCH_DEFAULTS.maxSteps}`),
  trustRadius: z
    .number()
    .min(1e-3)
    .max(1)
    .optional()
    .describe(`The length of the first step at most, in bohr; by default ${SEARCH_DEFAULTS.trustRadius}`),
  step: z
    .number()
    .min(1e-4)
    .max(0.1)
    .optional()
    .describe(`The displacement for frequencies, in bohr; by default ${HESSIAN_STEP}`),
  finiteDifferences: z.boolean().optional().describe("Take gradients from energies even where an analytic one exists"),
}).refine(({ name, coordinates }) => name === "scan" || !coordinates, '"coordinates" belongs to the task "scan"');

export type TaskSettings = z.output<typeof taskSchema>;

/** True for a task that searches for a geometry. */
export function movesAtoms({ name, relax }: TaskSettings): boolean {
  return name === "optimize" || (name === "scan" && relax === true);
}

export function completeTask(task: TaskSettings): TaskSettings {
  const { name, coordinates, relax, intersection, adiabatic, frequencies } = task;
  const [searches, vibrates] = [movesAtoms(task), name === "frequencies" || frequencies === true];
  const homes: [boolean, string, string[]][] = [
    [name === "scan", 'the task "scan"', ["relax"]],
    [name === "gradient", 'the task "gradient"', ["coupling"]],
    [name === "optimize", 'the task "optimize"', ["intersection", "adiabatic", "frequencies"]],
    [searches, 'the task "optimize", or a scan with "relax"', ["constraints", ...Object.keys(SEARCH_DEFAULTS)]],
    [vibrates, "frequencies", ["step", "anharmonic"]],
    [searches || vibrates || name === "gradient", "a task that needs gradients", ["finiteDifferences"]],
  ];
  for (const [applies, home, own] of homes) {
    const stray = own.find((key) => !applies && task[key as keyof TaskSettings] !== undefined);
    if (stray) throw new ResolventError(`In "task": "${stray}" belongs to ${home}.`);
  }
  if (intersection && (adiabatic || frequencies))
    throw new ResolventError(
      `In "task": an intersection is no smooth minimum, so it cannot go with "${adiabatic ? "adiabatic" : "frequencies"}".`,
    );
  if (relax && !coordinates?.every(({ atoms }) => atoms))
    throw new ResolventError(
      'A relaxed scan holds distances, angles or dihedrals, so each of its coordinates needs "atoms".',
    );
  const defaults = Object.entries({ ...(searches && SEARCH_DEFAULTS), ...(vibrates && { step: HESSIAN_STEP }) });
  return { ...task, ...Object.fromEntries(defaults.filter(([key]) => task[key as keyof TaskSettings] === undefined)) };
}
