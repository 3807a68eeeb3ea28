import { EXIT } from "./command.js";

/** Errors that are the input's fault. They go by name, since each model has its own copy of the runtime's classes. */
const BAD_INPUT: ReadonlySet<string> = new Set([
  "UsageError",
  "SpecError",
  "PseudocodeError",
  "AssemblyError",
  "InputError",
  "ModelError",
]);

/** Prints an error and gives the exit status for it. */
export function reportError(error: unknown): number {
  const isSystemError = error instanceof Error && "syscall" in error;
  if (error instanceof Error && (BAD_INPUT.has(error.name) || isSystemError)) {
    process.stderr.write(`${error.name === "SpecError" ? "" : "aslmodel: "}${error.message}\n`);
    return EXIT.badInput;
  }
  process.stderr.write(`aslmodel: internal error: ${error instanceof Error ? error.stack : String(error)}\n`);
  return EXIT.internalError;
}
