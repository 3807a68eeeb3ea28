import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { aslmodel } from "./cli.js";
import { scratch } from "./paths.js";
import { release } from "./tools.js";

/** The folder of a model of a release's SME. */
export const smeModel = (name = "xml-2025-09", { reference = false } = {}) => modelOf(name, "sme", reference);

/** The folder of a model of a whole release. It takes minutes to generate, so only long tests ask for it. */
export const wholeModel = (name = "xml-2025-09", { reference = false } = {}) => modelOf(name, undefined, reference);

/**
 * The first test file that asks for a model generates it, and the others wait for that. `$ASLMODEL_TEST_MODELS` may
 * name a folder that has it already, as `sme-xml-2025-09` or `whole-xml-2025-09-reference`.
 */
async function modelOf(name: string, only: string | undefined, reference: boolean) {
  const spec = release(name);
  if (!spec) throw new Error(`no release ${name}: skip the test with skipIf(!release("${name}"))`);
  const label = `${only ?? "whole"}-${name}${reference ? "-reference" : ""}`;
  const made = process.env.ASLMODEL_TEST_MODELS;
  if (made && existsSync(join(made, label))) return join(made, label);
  const home = join(scratch(), label);
  const [model, verdict] = [join(home, "model"), join(home, "failure")];
  if (claim(home)) {
    let failure: string;
    try {
      const options = [...(only ? ["--only", only] : []), ...(reference ? ["--reference"] : [])];
      const run = aslmodel(["generate", spec, "--out", model, ...options], { seconds: 1500 });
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
