// Times our interior point against CSDP on the same exported programs, to a gap of 1e-7 Eh.
// Both are whole processes, so our time includes the integrals and Hartree-Fock.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median, THREADS, timeResolvent } from "./programs.js";

const GAP = 1e-7;
const MOST_RATIO = 1.5;
const REPEATS = 3;
const job = (xyz, basis, more = {}) => ({
  molecule: { xyz },
  basis,
  backend: "cpu",
  method: { name: "v2rdm", tolerance: GAP },
  ...more,
});
const JOBS = {
  "N2 (14,14)/6-31G": job("N 0 0 0\nN 0 0 1.1", "6-31G", { active: { electrons: 14, orbitals: 14 } }),
  "Water/6-31G": job("O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692", "6-31G"),
  "H14/STO-3G": job(Array.from({ length: 14 }, (_, atom) => `H 0 0 ${1.25 * atom}`).join("\n"), "STO-3G"),
};

function timeCsdp(given, energy) {
  const folder = mkdtempSync(join(tmpdir(), "resolvent-bench-"));
  try {
    const file = join(folder, "job.dat-s");
    spawnSync(process.execPath, ["dist/lib/cli.js", "export", "sdpa", "-", "-o", file], {
      input: JSON.stringify(given),
    });
    const [comment, unknowns] = readFileSync(file, "utf8").split("\n", 2);
    const offset = Number(/Add (\S+)/.exec(comment)[1]);
    // CSDP's gap is relative to the size of its two objectives.
    const tolerances = { axtol: GAP, atytol: GAP, objtol: GAP / (1 + 2 * Math.abs(energy - offset)) };
    writeFileSync(
      join(folder, "param.csdp"),
      Object.entries(tolerances)
        .map(([name, value]) => `${name}=${value}\n`)
        .join(""),
    );
    const start = performance.now();
    const env = { ...process.env, OPENBLAS_NUM_THREADS: THREADS, OMP_NUM_THREADS: THREADS };
    const { stdout, error } = spawnSync("csdp", [file], { cwd: folder, encoding: "utf8", env });
    if (error) throw new Error("The benchmark needs csdp. On Debian: apt-get install coinor-csdp libopenblas0-pthread");
    const seconds = (performance.now() - start) / 1000;
    return {
      seconds,
      unknowns: Number(unknowns),
      energy: offset + Number(/Dual objective value: (\S+)/.exec(stdout)?.[1]),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function semidefinite() {
  for (const [name, given] of Object.entries(JOBS)) {
    const runs = Array.from({ length: REPEATS }, () => timeResolvent(given));
    const [{ energy }] = runs;
    const seconds = median(runs.map((run) => run.seconds));
    const peer = timeCsdp(given, energy);
    // CSDP prints eight digits.
    if (!(Math.abs(energy - peer.energy) < 2e-6)) throw new Error(`${name}: ${energy} against CSDP's ${peer.energy}.`);
    const ratio = seconds / peer.seconds;
    const cells = [
      `v2RDM, ${name}, ${peer.unknowns.toLocaleString("en-US")} unknowns`,
      `${seconds.toFixed(1)} s`,
      `${peer.seconds.toFixed(1)} s (CSDP)`,
      ratio.toFixed(2),
      `at most ${MOST_RATIO}${ratio <= MOST_RATIO ? "" : ", missed"}`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
