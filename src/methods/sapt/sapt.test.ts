import { expect, test } from "vitest";
import { ResolventError } from "../../compute/errors.ts";
import { report } from "../../cli/report.ts";
import { previewJob } from "../../jobs/plan.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { dimerJob, HELIUM_WATER, WATER_DIMER, withOptions } from "../../testing/dimers.ts";
import { expectClose } from "../../testing/numbers.ts";

const sapt = { name: "sapt" };
const EXCHANGE_TERMS = ["exchange", "exchangeInduction", "exchangeDispersion"];

function expectTerms(terms, millihartree, tolerance) {
  for (const [name, value] of Object.entries(millihartree)) expectClose(1000 * terms[name], value, tolerance);
}

test("CASSCF monomers give GammCor's terms", async () => {
  const result = await run(withOptions(HELIUM_WATER, { delta: false }));
  // GammCor, SAPT test 7. Its exchange-dispersion is 8e-5 below ours.
  const published = {
    electrostatics: -149.01734142,
    exchange: 437.86832074,
    induction: -180.78628918,
    inductionUncoupled: -141.30133958,
    exchangeInduction: 70.09813598,
  };
  expectTerms(result.terms, published, 5e-5);
  expectTerms(result.terms, { exchangeDispersion: 1.88919335 }, 2e-4);
  expectClose(
    result.interaction.monomers.map(({ energy }) => energy),
    [-2.87059057, -76.07717269],
    2e-8,
  );
  expect(report(result)).toMatch(/Exchange-induction +70\.09813\d +43\.9872[^]*Total +152\.6088/);
});

test("Hartree-Fock monomers give Psi4's SAPT0, and with δ its supermolecular energy", async () => {
  const method = { ...sapt, exchangeDispersion: "uncoupled", supermolecular: true, route: "recursion" };
  const { terms, energy, interaction } = await run(dimerJob(WATER_DIMER, "6-31G", method));
  // Psi4 1.3.2, with exact integrals for the SCF and aug-cc-pV5Z-RI fitting for the terms.
  const psi4 = {
    electrostatics: -18.6179635,
    exchange: 11.58464378,
    induction: -4.66580501,
    exchangeInduction: 2.6467176,
    dispersionUncoupled: -1.04898238,
    exchangeDispersion: 0.2720177,
  };
  expectTerms(terms, psi4, 3e-4);
  expectClose(interaction.supermolecular.hartreeFock, -10.27986404e-3, 1e-8);
  expectClose(energy, interaction.supermolecular.casDisp, 1e-12);
  const { inductionByOrder } = interaction;
  expectClose([inductionByOrder[0], inductionByOrder.at(-1)], [terms.inductionUncoupled, terms.induction], 1e-8);
});

test("two open shells exchange according to how their spins couple", async () => {
  const fragments = [{ atoms: [1], multiplicity: 4 }, { atoms: [2] }];
  const coupled = (multiplicity) =>
    run(dimerJob("N 0 0 0\nLi 0 0 3.5", "6-31G", { ...sapt, fragments }, { multiplicity }));
  // Psi4 1.3.2, SF-SAPT with def2-QZVPP-RI fitting. Its two parts are 4.64166 and 2.28273, and the triplet has Z = -1/3.
  expectTerms((await coupled(5)).terms, { electrostatics: -2.84133, exchange: 4.64166 + 2.28273 }, 2e-3);
  const triplet = await coupled(3);
  expectTerms(triplet.terms, { exchange: 4.64166 - 2.28273 / 3 }, 2e-3);
  expect([triplet.terms.delta, triplet.notes.join()]).toEqual([undefined, expect.stringMatching(/δ was left out/)]);
});

test("a correlated open shell with parallel electrons has exchange in the ratio that spin algebra demands", async () => {
  // Every pair of electrons is a triplet in the quartet, and the mean of their exchange is -1/2 of that in the doublet.
  const fragments = [{ atoms: [1, 2], multiplicity: 3, active: { electrons: 2, orbitals: 4 } }, { atoms: [3] }];
  const job = (multiplicity) =>
    dimerJob("H 0 0 0\nH 0 0 1.2\nH 2.2 0 0.3", "6-31G", { ...sapt, delta: false, fragments }, { multiplicity });
  const [quartet, doublet] = [(await run(job(4))).terms, (await run(job(2))).terms];
  for (const name of EXCHANGE_TERMS) expectClose(doublet[name] / quartet[name], -0.5, 1e-8);
});

test("an excited state scales δ by its induction, and exchange from a small basis by its own term", async () => {
  const excited = { atoms: [1, 2], active: { electrons: 2, orbitals: 2 }, states: { count: 2, target: 2 } };
  const job = (basis, more) =>
    dimerJob("H 0 0 0\nH 0 0 0.74\nHe 3 0 0.2", basis, { ...sapt, fragments: [excited, { atoms: [3] }], ...more });
  const small = (await run(job("6-31G"))).interaction;
  const { terms, ground } = (await run(job("cc-pVDZ", { exchangeBasis: "6-31g" }))).interaction;
  expectClose(terms.exchangeInduction / terms.induction, small.terms.exchangeInduction / small.terms.induction, 1e-7);
  expectClose(
    ground.terms.exchangeDispersion / ground.terms.dispersion,
    small.ground.terms.exchangeDispersion / small.ground.terms.dispersion,
    1e-7,
  );
  const { delta } = (await run(job("cc-pVDZ", { fragments: undefined }))).terms;
  expectClose([ground.terms.delta, terms.delta], [delta, (delta * terms.induction) / ground.terms.induction], 1e-10);
});

test("CAS+DISP stands on a size-consistent counterpoise CASSCF @long", async () => {
  const active = { electrons: 2, orbitals: 2 };
  const fragments = [
    { atoms: [1, 2], active },
    { atoms: [3, 4], active },
  ];
  using cache = new StepCache();
  const at = async (gap, more) => {
    const xyz = `H 0 0 0\nH 0 0 0.74\nH 0 0 ${gap + 0.74}\nH 0 0 ${gap + 1.48}`;
    return runWithCache(dimerJob(xyz, "6-31G", { ...sapt, supermolecular: true, fragments, ...more }), {}, cache);
  };
  // The second job must not reuse the dimer of the first, which has as many active electrons.
  for (const list of [fragments, fragments.with(0, { atoms: [1, 2], active: { electrons: 2, orbitals: 3 } })])
    expectClose((await at(40, { fragments: list })).interaction.supermolecular.casscf, 0, 1e-8);
  const { terms, interaction } = await at(4, { subtractActiveDispersion: true });
  const { casscf, casDisp, activeDispersion } = interaction.supermolecular;
  expectClose(casDisp, casscf + terms.dispersion + terms.exchangeDispersion - activeDispersion, 1e-14);
  // With that part counted once, the two theories agree far better than the part's own size.
  expect(Math.abs(casDisp - interaction.energy)).toBeLessThan(0.5 * Math.abs(activeDispersion));
});

test("a scan gives each point its terms, and keeps the fragments of the job's own geometry", async () => {
  const job = dimerJob("He 0 0 0\nHe 0 0 3", "cc-pVDZ", sapt);
  const { scan } = await run({
    ...job,
    task: { name: "scan", coordinates: [{ atoms: [1, 2], values: [0.6, 3, 3.5] }] },
  });
  expect(scan.points.map(({ converged }) => converged)).toEqual([true, true, true]);
  expectClose(Object.values(scan.points[1].interaction.terms), Object.values((await run(job)).terms), 1e-10);
});

test("the molecule takes its charge and spin from its fragments", async () => {
  const { job, system } = await previewJob(
    dimerJob(WATER_DIMER, "6-31G", { ...sapt, ...halves({ charge: 1 }, { multiplicity: 5 }) }),
  );
  expect([job.molecule.charge, job.molecule.multiplicity, system.electrons]).toEqual([1, 4, 19]);
});

const halves = (a = {}, b = {}) => ({
  fragments: [
    { atoms: [1, 2, 3], ...a },
    { atoms: [4, 5, 6], ...b },
  ],
});
test.each([
  [{}, { xyz: "O 0 0 0\nH 0 0.76 0.59\nH 0 -0.76 0.59" }, /needs two fragments, but the bonds make 1 \(H2O\)/],
  [{ fragments: [{ atoms: [1] }] }, {}, /exactly two fragments/],
  [halves({ atoms: [1, 2] }), {}, /Atom 3 is in neither fragment/],
  [halves({ atoms: [1, 2, 3, 4] }), {}, /atom 4 twice/],
  [halves({ atoms: [1, 2, 3, 9] }), {}, /atom 9, but the molecule has 6/],
  [halves({ chrage: 1 }), {}, /Did you mean "charge"/],
  [{}, { charge: 1 }, /Give each fragment its "charge"/],
  [halves({ charge: 1 }), { charge: 0 }, /has charge 0, but its fragments have 1 and 0/],
  [halves({ multiplicity: 2 }), {}, /Fragment A: H2O has 10 electrons/],
  [halves({ multiplicity: 3 }), { multiplicity: 1 }, /cannot make the molecule's 1/],
  [halves({}, { states: { count: 2 } }), {}, /Fragment B: Several states need an active space/],
  [halves({ active: { electrons: 3, orbitals: 3 } }), {}, /Fragment A: .*must be even/],
  [halves({ active: { electrons: 2, irreps: { B2: 2 } } }), {}, /Fragment A: .*not an irrep of Cs/],
  [{ route: "solve", order: 8 }, {}, /belongs to the route "recursion"/],
  [{ exchangeBasis: "cc-pvzd" }, {}, /Did you mean cc-pVDZ/],
])("%j with %j is refused before any integral", async (options, molecule, message) => {
  const stages = [];
  const job = dimerJob(WATER_DIMER, "6-31G", { ...sapt, ...options }, molecule);
  const error = await run(job, { onProgress: ({ stage }) => stages.push(stage) }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ResolventError);
  expect([error.message, stages]).toEqual([expect.stringMatching(message), []]);
});

test.each([
  ["O 0 0 0\nH 0 0 0.97\nHe 2.6 0 0.3", { atoms: [1, 2] }],
  ["B 0 0 0\nHe 3 0 0", { atoms: [1], active: { electrons: 3, orbitals: 4 } }],
  ["Be 0 0 0\nHe 3 0 0", { atoms: [1], active: { electrons: 2, orbitals: 4 }, states: { count: 4, target: 2 } }],
])("a degenerate state is refused: %j", async (xyz, fragment) => {
  const fragments = [fragment, { atoms: [fragment.atoms.length + 1] }];
  await expect(run(dimerJob(xyz, "6-31G", { ...sapt, fragments }))).rejects.toThrow(/of fragment A is degenerate/);
});
