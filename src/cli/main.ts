#!/usr/bin/env node
import { Command, Option } from "commander";
import { version } from "../../package.json";
import { ResolventError } from "../compute/errors.ts";
import { listMethods } from "./methods.ts";
import { runCommand, type RunFlags } from "./run-command.ts";
import { printable } from "./table.ts";

const EXIT = { done: 0, refused: 1, notConverged: 2, fault: 3 };

/** Ends the process once the text is out. An open GPU device would otherwise keep it alive. */
function finish(stream: NodeJS.WriteStream, text: string, code: number): void {
  stream.on("error", () => process.exit(code));
  stream.write(text, () => process.exit(code));
}

const program = new Command("resolvent").description("Multireference quantum chemistry").version(version);

program
  .command("run")
  .description("run a job and print its result")
  .argument("<job>", 'a JSON job file, or "-" for standard input')
  .option("--json", "print the result as JSON instead of a report")
  .option("--quiet", "show no progress")
  .addOption(new Option("--backend <name>", "override the job's back end").choices(["auto", "cpu", "gpu"]))
  .action(async (file: string, flags: RunFlags) => {
    const { text, converged } = await runCommand(file, flags);
    if (!converged)
      process.stderr.write("The calculation did not converge. Its last result follows; maxIterations allows more.\n");
    finish(process.stdout, text, converged ? EXIT.done : EXIT.notConverged);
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
