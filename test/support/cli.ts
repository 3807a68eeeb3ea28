import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./paths.js";

export const CLI = join(ROOT, "dist/src/cli/main.js");
/** The built library, for a script that a test runs in its own process. */
export const LIBRARY_URL = pathToFileURL(join(ROOT, "dist/src/index.js")).href;

export interface RunOptions {
  input?: string | Uint8Array;
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** Caps the JavaScript heap. */
  heapMB?: number;
  /** Past this, the process is killed and the test fails. */
  seconds?: number;
}

/** Runs Node to its end. */
export function runNode(args: string[], { input = "", cwd, env, heapMB, seconds = 300 }: RunOptions = {}) {
  const flags = heapMB ? [`--max-old-space-size=${heapMB}`] : [];
  const { status, signal, stdout, stderr, error } = spawnSync(process.execPath, [...flags, ...args], {
    input,
    cwd,
    env: { ...process.env, ...env },
    encoding: "utf8",
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
    maxBuffer: 1 << 29,
  });
  if (status === null) throw new Error(`node ${args.join(" ")} did not finish: ${error?.message ?? signal}\n${stderr}`);
  return { status, stdout, stderr };
}

/** Runs the built command line to its end. */
export const aslmodel = (args: string[], options?: RunOptions) => runNode([CLI, ...args], options);

/** Runs it under a cap on memory and time, as the test of a limit must. */
export const capped = (args: string[], options?: RunOptions) =>
  aslmodel(args, { heapMB: 256, seconds: 60, ...options });

/** Starts it, for a test that talks to it while it runs. */
export const startAslmodel = (args: string[], { cwd, env }: RunOptions = {}) =>
  spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });

export const jsonLines = (text: string) =>
  text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => JSON.parse(line));
