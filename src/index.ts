/** The library in Node. Each job is loaded when it is first called, so that importing costs little. */
import type { Generated, GenerateOptions } from "../generator/index.js";
import { UsageError } from "../runtime/outcome.js";
import type { DiffOptions, DiffResult } from "./diff/library.js";
import { checkArgument, checkOptions } from "./model/arguments.js";
import { loadModel as loadFolder } from "./model/load.js";
import type { Model } from "./model/model.js";
import { validateProfile } from "./model/profile.js";
import type { ExecOptions, ExecResult } from "./programs/index.js";

export { readCases, readProfile } from "./cases/read.js";
export type { PlacedCase } from "./cases/split.js";
export * from "./library.js";
export type { DiffOptions, DiffResult, ExecOptions, ExecResult, Generated, GenerateOptions };

/** The model that `aslmodel generate` wrote to `dir`, or the bundled one. A model is code: load only one you trust. */
export async function loadModel(dir?: string): Promise<Model> {
  if (dir !== undefined) checkArgument("the model's folder", dir, "a string");
  return loadFolder(dir);
}

/** As `aslmodel generate` does. `loadModel(options.out)` then gives the model. */
export async function generate(specs: string | readonly string[], options: GenerateOptions): Promise<Generated> {
  const paths = typeof specs === "string" ? [specs] : specs;
  checkArgument("specs", paths, "an array of strings");
  if (paths.length === 0) throw new UsageError("generate needs a spec: .asl files, or an Arm release");
  checkOptions("generate", options, {
    out: "a string",
    only: "an array of strings",
    shared: "a string",
    release: "a string",
    reference: "true or false",
    jobs: "a whole number",
    onNote: "a function",
    onProgress: "a function",
  });
  checkArgument("out", options.out, "a string");
  return (await import("../generator/index.js")).generate(paths, options);
}

/** As `aslmodel diff` does. */
export async function diff(options: DiffOptions): Promise<DiffResult> {
  checkOptions("diff", options, {
    model: "a string",
    against: "a string",
    againstCommand: "a string",
    againstModel: "a string",
    qemu: "a string",
    qemuCpu: "a string",
    via: "a string",
    profile: "an object",
    seed: "a whole number",
    count: "a whole number",
    only: "an array of strings",
    svl: "an array of numbers",
    cases: "an array of strings",
    known: "an array of strings",
    require: "an array of strings",
    shard: "an object",
    jobs: "a whole number",
    batch: "a whole number",
    timeout: "a number",
    coverage: "true or false",
    shrink: "true or false",
    failFast: "true or false",
    keepGoing: "true or false",
    signal: "an object",
    onProgress: "a function",
  });
  return (await import("./diff/library.js")).diff(options);
}

/** As `aslmodel exec` does. */
export async function exec(model: Model, options: ExecOptions): Promise<ExecResult> {
  checkArgument("model", model, "a model");
  checkOptions("exec", options, {
    program: "a string or bytes",
    args: "an array of strings",
    env: "an object",
    stdin: "a string or bytes",
    inherit: "true or false",
    svl: "a number",
    vl: "a number",
    without: "an array of strings",
    profile: "an object",
    dir: "a string",
    seed: "a whole number",
    limit: "a number",
    memory: "a number",
    stats: "true or false",
    coverage: "true or false",
    tarmac: "a string",
    onNote: "a function",
  });
  checkArgument("program", options.program, "a string or bytes");
  const profile = options.profile && validateProfile(options.profile, model);
  return (await import("./programs/index.js")).exec(model, { ...options, profile });
}
