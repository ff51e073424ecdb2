#!/usr/bin/env node
import { dirname } from "node:path";
import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { ENERGY_UNITS, type EnergyUnit } from "../chemistry/units.ts";
import { ResolventError } from "../compute/errors.ts";
import { EXPORT_FORMATS, type ExportFormat, type ExportOptions, exportResult } from "../jobs/export/export.ts";
import { extrapolate } from "../jobs/extrapolate.ts";
import { DENSITY_KINDS } from "../jobs/fields.ts";
import { focalPoint } from "../jobs/focal-point/table.ts";
import { looksLikeResult, openResult, type Result } from "../jobs/result.ts";
import type { Job } from "../jobs/schema.ts";
import { readJsonFile, saveText } from "./files.ts";
import { focalPointReport } from "./focal-point-report.ts";
import { listMethods } from "./methods.ts";
import { report } from "./report.ts";
import { runCommand, type RunFlags } from "./run-command.ts";
import { scanReport } from "./scan-report.ts";
import type { SubmitFlags } from "./slurm/submit.ts";
import { printable } from "./table.ts";

const EXIT = { done: 0, refused: 1, notConverged: 2, fault: 3 };

/** Ends the process once the text is out. An open GPU device would otherwise keep it alive. */
function finish(stream: NodeJS.WriteStream, text: string, code: number): void {
  stream.on("error", () => process.exit(code));
  stream.write(text, () => process.exit(code));
}

function countingNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1 up.");
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("Expected a whole number up to 65535.");
}

const readResult = async (file: string): Promise<Result> => openResult(await readJsonFile(file));

/** A program may be exported because it is too large to solve here, so this needs no result. */
async function sdpaOfFile(file: string): Promise<string> {
  const given = await readJsonFile(file);
  const job = looksLikeResult(given) ? openResult(given).job : (given as Job);
  return (await import("../jobs/export/semidefinite.ts")).sdpaOfJob(job, dirname(file));
}

const program = new Command("resolvent").description("Multireference quantum chemistry").version(version);

program
  .command("run")
  .description("run a job and print its result")
  .argument("<job>", 'a JSON job file, or "-" for standard input')
  .option("--json", "print the result as JSON instead of a report")
  .option("--quiet", "show no progress")
  .option("-o, --output <file>", "also save the result, which the page and the other commands open")
  .option(
    "--checkpoint <file>",
    "where a task that moves atoms, DMRG or a stochastic method keeps its progress (default: named after the job)",
  )
  .option("--save-state <file>", "keep DMRG's final matrix product state")
  .option("--restart <file>", "start DMRG from a saved state, at the same or another bond dimension")
  .option("--continue <result>", "go on from the samples of a stochastic result, to the job's smaller targetError")
  .addOption(new Option("--backend <name>", "override the job's back end").choices(["auto", "cpu", "gpu"]))
  .action(async (file: string, flags: RunFlags) => {
    const { text, converged } = await runCommand(file, flags);
    if (!converged)
      process.stderr.write("The calculation did not converge. Its last result follows; maxIterations allows more.\n");
    finish(process.stdout, text, converged ? EXIT.done : EXIT.notConverged);
  });

program
  .command("show")
  .description("print the report of a saved result")
  .argument("<result>", "a result file")
  .action(async (file: string) => finish(process.stdout, report(await readResult(file)), EXIT.done));

program
  .command("export")
  .description("print a saved result in another program's format")
  .addArgument(new Argument("<format>").choices(Object.keys(EXPORT_FORMATS)))
  .argument("<result>", "a result file; for sdpa, a job will do")
  .option("-o, --output <file>", "write to a file instead")
  .option("--set <number>", "the orbital set (molden, fcidump, cube)", countingNumber)
  .option("--orbital <number>", "the orbital (cube)", countingNumber)
  .addOption(new Option("--density <kind>", "the density (cube)").choices(DENSITY_KINDS).conflicts("orbital"))
  .option("--state <number>", "the density's state (cube)", countingNumber)
  .option("--trajectory", "every step of an optimisation (xyz)")
  .addOption(new Option("--unit <unit>", "the unit of energy (csv)").choices(Object.keys(ENERGY_UNITS)))
  .action(async (format: ExportFormat, file: string, flags: ExportOptions & { output?: string }) => {
    const text = format === "sdpa" ? await sdpaOfFile(file) : await exportResult(await readResult(file), format, flags);
    if (flags.output) saveText(flags.output, text);
    finish(process.stdout, flags.output ? "" : text, EXIT.done);
  });

program
  .command("extrapolate")
  .description("extrapolate two saved results, in consecutive correlation-consistent sets, to the complete basis")
  .argument("<first>", "a result file")
  .argument("<second>", "a result file")
  .option("--json", "print JSON")
  .action(async (first: string, second: string, flags: { json?: boolean }) => {
    const limit = extrapolate(await readResult(first), await readResult(second));
    const energies = limit.energies.map((energy, state) => `State ${state + 1}  ${energy.toFixed(9)} Eh`);
    const lines = [`Extrapolated from ${limit.basis}`, ...(limit.scan ? scanReport(limit.scan) : energies)];
    finish(process.stdout, `${flags.json ? JSON.stringify(limit) : printable(lines.join("\n"))}\n`, EXIT.done);
  });

program
  .command("focal-point")
  .description("tabulate an energy, a spin gap or a dissociation energy over saved results' methods and basis sets")
  .argument("<results...>", "result files: of one molecule, of two of its spin states, or of a molecule and its atoms")
  .addOption(
    new Option("--unit <unit>", "of the table; by default kcal/mol, or Eh for a total energy")
      .choices(Object.keys(ENERGY_UNITS))
      .conflicts("json"),
  )
  .option("--json", "print JSON, in hartree")
  .action(async (files: string[], flags: { unit?: EnergyUnit; json?: boolean }) => {
    const found = focalPoint(await Promise.all(files.map(readResult)));
    const text = flags.json ? JSON.stringify(found) : printable(focalPointReport(found, flags.unit).join("\n"));
    finish(process.stdout, `${text}\n`, found.converged ? EXIT.done : EXIT.notConverged);
  });

program
  .command("submit")
  .description("run a job in parts on a Slurm cluster, or a folder of jobs, or what an earlier submission still lacks")
  .argument("<path>", "a job file, a folder of them, or a submission's folder")
  .argument("[sbatch...]", "options for sbatch, after --, such as: -- --time=2:00:00 --cpus-per-task=8")
  .option("--parts <number>", "how many (default: 8, or as many as there is work for)", countingNumber)
  .option("--into <folder>", "where the parts and the result go (default: named after the job)")
  .option("--dry-run", "make the folder and its scripts, but queue nothing")
  .action(async (path: string, options: string[], flags: SubmitFlags) => {
    const { submit } = await import("./slurm/submit.ts");
    finish(process.stdout, printable(await submit(path, options, flags)), EXIT.done);
  });

program
  .command("part")
  .description("run one part of a submission here, as Slurm does")
  .argument("<folder>", "a submission's folder")
  .argument("<number>", "the part", countingNumber)
  .action(async (folder: string, part: number) => {
    const converged = await (await import("./slurm/part.ts")).runPart(folder, part);
    finish(process.stdout, "", converged ? EXIT.done : EXIT.notConverged);
  });

program
  .command("merge")
  .description("join the parts of a submission into one result, as Slurm does")
  .argument("<folder>", "a submission's folder")
  .action(async (folder: string) => {
    const { text, converged } = await (await import("./slurm/merge.ts")).merge(folder);
    finish(process.stdout, text, converged ? EXIT.done : EXIT.notConverged);
  });

program
  .command("serve")
  .description("serve the page to this computer")
  .option("--port <number>", "0 takes any that is free", portNumber, 4280)
  .action(async ({ port }: { port: number }) => {
    process.stdout.write(`Resolvent is at ${await (await import("./serve.ts")).serve(port)} until you press Ctrl+C.\n`);
  });

program
  .command("schema")
  .description("print the JSON Schema of jobs, for an editor")
  .action(async () => {
    const { jobJsonSchema } = await import("../jobs/json-schema.ts");
    finish(process.stdout, `${JSON.stringify(jobJsonSchema(), undefined, 2)}\n`, EXIT.done);
  });

program
  .command("methods")
  .description("list the methods with their options")
  .argument("[name]", "describe only this method")
  .option("--json", "print the list as JSON")
  .action((name: string | undefined, flags: { json?: boolean }) =>
    finish(process.stdout, listMethods(name, flags.json ?? false), EXIT.done),
  );

program.parseAsync().catch((error: Error) => {
  if (error instanceof ResolventError) finish(process.stderr, `Error: ${printable(error.message)}\n`, EXIT.refused);
  else finish(process.stderr, `Resolvent has a fault. Please report it with the job.\n${error.stack}\n`, EXIT.fault);
});
