import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./paths.js";

/** Builds dist/, which the command-line tests run, and makes the folder that holds every file that tests write. */
export default function setup() {
  // tsc writes its output even when there are type errors, and those are for `npm run build` to report.
  const { error } = spawnSync(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")], { cwd: ROOT });
  if (error) throw error;
  const scratch = mkdtempSync(join(tmpdir(), "aslmodel-test-"));
  process.env.ASLMODEL_TEST_SCRATCH = scratch;
  return () => rmSync(scratch, { recursive: true, force: true });
}
