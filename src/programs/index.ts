/** Runs static AArch64 Linux programs on a model. */
export { type ExecOptions, type ExecResult, exec } from "./exec.js";
export type { ProgramStop } from "./explain.js";
export type { ProgramStats } from "./stats.js";
