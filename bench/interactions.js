// Prints the benchmark's rows for interactions: SAPT against Psi4's SAPT0, and the exponent of the recursion.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "../dist/lib/index.js";
import { median, THREADS, timeResolvent } from "./programs.js";

const REPEATS = 3;
const WATERS = [
  "O -1.551007 -0.114520 0\nH -1.934259 0.762503 0\nH -0.599677 0.040712 0",
  "O 1.350625 0.111469 0\nH 1.680398 -0.373741 -0.758561\nH 1.680398 -0.373741 0.758561",
];
const CHAIN_LENGTHS = [8, 10, 12, 14];

const row = (cells, isMet) => console.log(`| ${cells.join(" | ")}${isMet ? "" : ", missed"} |`);

/** With Psi4's defaults, which fit the density. */
function timeSapt0(basis) {
  const folder = mkdtempSync(join(tmpdir(), "resolvent-bench-"));
  const result = `print_out("RESULT %.10f" % variable("SAPT ELST10,R ENERGY"))`;
  const input = [
    "memory 4 gb",
    "molecule {",
    WATERS.join("\n--\n"),
    "}",
    `set basis ${basis}`,
    'energy("sapt0")',
    result,
    "",
  ];
  writeFileSync(join(folder, "job.in"), input.join("\n"));
  try {
    const start = performance.now();
    const { status, stderr } = spawnSync("psi4", ["-n", THREADS, "job.in"], {
      cwd: folder,
      env: { ...process.env, PSI_SCRATCH: folder },
    });
    if (status !== 0) throw new Error(`The benchmark needs a working psi4. ${stderr ?? ""}`);
    const seconds = (performance.now() - start) / 1000;
    return {
      seconds,
      electrostatics: Number(/RESULT (-[\d.]+)/.exec(readFileSync(join(folder, "job.out"), "utf8"))[1]),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function againstPsi4() {
  const job = { molecule: { xyz: WATERS.join("\n") }, basis: "aug-cc-pVTZ", backend: "cpu", method: { name: "sapt" } };
  const runs = Array.from({ length: REPEATS }, () => [timeResolvent(job), timeSapt0(job.basis)]);
  const [{ terms }, [[, psi4]]] = [await run(job), runs];
  if (!(Math.abs(terms.electrostatics - psi4.electrostatics) < 2e-5))
    throw new Error(`Electrostatics: ${terms.electrostatics} against Psi4's ${psi4.electrostatics}.`);
  const [ours, peer] = [0, 1].map((program) => median(runs.map((pair) => pair[program].seconds)));
  const cells = [`${ours.toFixed(1)} s`, `${peer.toFixed(1)} s (Psi4 SAPT0)`, (ours / peer).toFixed(2), "at most 1.5"];
  row(["Water dimer SAPT/aug-cc-pVTZ", ...cells], ours <= 1.5 * peer);
}

/** Two chains of hydrogen molecules side by side, so that the rank of their coupling grows with their length. */
function recursionSeconds(molecules) {
  const chain = (x) => Array.from({ length: 2 * molecules }, (_, k) => `H ${x} 0 ${2.2 * (k >> 1) + 0.74 * (k % 2)}`);
  const fragments = [0, 1].map((side) => ({ atoms: chain(0).map((_, k) => 2 * molecules * side + k + 1) }));
  const method = { name: "dispersion", fragments, nodes: 8, order: 8 };
  return timeResolvent({
    molecule: { xyz: [...chain(0), ...chain(3)].join("\n") },
    basis: "cc-pVDZ",
    backend: "cpu",
    method,
  }).timings.Recursion;
}

function exponent() {
  const seconds = CHAIN_LENGTHS.map(recursionSeconds);
  const centred = (values) =>
    values.map(Math.log).map((value, _, all) => value - all.reduce((a, b) => a + b) / all.length);
  const [x, y] = [centred(CHAIN_LENGTHS), centred(seconds)];
  const slope = x.reduce((sum, value, k) => sum + value * y[k], 0) / x.reduce((sum, value) => sum + value * value, 0);
  const name = `Exponent of the recursion, two chains of ${CHAIN_LENGTHS[0]} to ${CHAIN_LENGTHS.at(-1)} H2`;
  row(
    [name, `${slope.toFixed(2)} (${seconds.map((value) => value.toFixed(1)).join(", ")} s)`, "", "", "4.5 to 5.5"],
    Math.abs(slope - 5) <= 0.5,
  );
}

export async function interactions() {
  await againstPsi4();
  exponent();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await interactions();
