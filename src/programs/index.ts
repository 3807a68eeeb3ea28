/** Runs static AArch64 Linux programs on a model. */
export { exec } from "./exec.js";
export type { ExecOptions, ExecResult, ProgramStats, ProgramStop } from "./types.js";
