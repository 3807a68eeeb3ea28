#!/usr/bin/env node
import { UsageError } from "../../runtime/outcome.js";
import { type Command, EXIT, runCommand } from "./command.js";
import { reportError } from "./errors.js";

/** Each is the default export of the file with its name, which is loaded only when it is asked for. */
const COMMANDS: Readonly<Record<string, string>> = {
  generate: "Make a model from ASL files or an Arm release",
  list: "Show a model's encodings, with their syntax, group and features",
  run: "Run an instruction or a sequence, and show what changed",
  exec: "Run a static AArch64 Linux program",
  eval: "Compute the result of each case",
  check: "Compare recorded results or a trace with the model's",
  serve: "Hold a machine for a testbench to step and compare with",
  vectors: "Write test cases with expected results",
  diff: "Test QEMU, another model or any program against the model",
  changes: "Show what differs between two specs",
  asm: "Turn assembly into words",
  disasm: "Turn words into assembly",
};

async function main([name, ...args]: string[]): Promise<number> {
  if (name === "--version" || name === "-V") {
    const { createRequire } = await import("node:module");
    process.stdout.write(`${createRequire(import.meta.url)("../../../package.json").version}\n`);
    return EXIT.success;
  }
  if (name === "help" && args.length > 0) return main([args[0], "--help"]);
  if (name === undefined || ["help", "--help", "-h"].includes(name)) {
    const { generalHelp } = await import("./help.js");
    (name ? process.stdout : process.stderr).write(generalHelp(COMMANDS));
    return name ? EXIT.success : EXIT.badInput;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new UsageError(
      `unknown command ${JSON.stringify(name)}: the commands are ${Object.keys(COMMANDS).join(", ")}`,
    );
  }
  const command: { default: Command } = await import(`./${name}.js`);
  return runCommand(name, command.default, args);
}

// A reader that has seen enough, such as `head`, ends the run. A command that has found a difference has set exitCode.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    process.exit(error.code === "EPIPE" ? process.exitCode : reportError(error));
  });
}
process.on("uncaughtException", (error) => process.exit(reportError(error)));
process.exitCode = await main(process.argv.slice(2)).catch(reportError);
