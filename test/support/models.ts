import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { aslmodel } from "./cli.js";
import { scratch } from "./paths.js";
import { release } from "./tools.js";

/** The folder of a release's SME model. The first test file that asks generates it, and the others wait for that. */
export async function smeModel(name = "xml-2025-09", { reference = false } = {}) {
  const spec = release(name);
  if (!spec) throw new Error(`no release ${name}: skip the test with skipIf(!release("${name}"))`);
  const home = join(scratch(), `sme-${name}${reference ? "-reference" : ""}`);
  const [model, verdict] = [join(home, "model"), join(home, "failure")];
  if (claim(home)) {
    let failure: string;
    try {
      const run = aslmodel(["generate", spec, "--only", "sme", "--out", model, ...(reference ? ["--reference"] : [])]);
      failure = run.status === 0 ? "" : `generate exited ${run.status}: ${run.stderr}`;
    } catch (error) {
      failure = String(error);
    }
    writeFileSync(`${verdict}.part`, failure);
    renameSync(`${verdict}.part`, verdict);
  }
  while (!existsSync(verdict)) await setTimeout(200);
  const failure = readFileSync(verdict, "utf8");
  if (failure) throw new Error(failure);
  return model;
}

function claim(folder: string) {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}
