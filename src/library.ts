/** The part of the library that is the same in Node and in a browser. */
import { checkArgument, checkOptions } from "./model/arguments.js";
import type { Model } from "./model/model.js";
import { validateProfile } from "./model/profile.js";
import type { CaseOptions, DrawnCases } from "./vectors/cases.js";

export type { ChoiceMade, Chooser } from "../runtime/choices.js";
export type { EncodingInfo, LeftOut, ModelInfo } from "../runtime/definition.js";
export type { Machine, MachineOptions } from "../runtime/machine.js";
export type { Outcome } from "../runtime/outcome.js";
export type { ViewInput, ViewValue } from "../runtime/state/access.js";
export type { Register } from "../runtime/state/layout.js";
export type { Point, Tracer } from "../runtime/trace.js";
export type { Case, MemoryMap, Result, State } from "./cases/case.js";
export type { Difference } from "./cases/compare.js";
export { Judge, type Verdict } from "./cases/judge.js";
export { type CaseInput, checkCase, evaluateCase } from "./cases/library.js";
export { formatCase, parseCase } from "./cases/parse.js";
export { type DeviceOptions, Model } from "./model/model.js";
export type { Profile } from "./model/profile.js";
export type { DrawnCases };

export type VectorsOptions = Partial<
  Pick<CaseOptions, "seed" | "count" | "only" | "svl" | "profile" | "shard" | "tracer">
>;

/** As `aslmodel vectors` does. Each case is drawn when it is reached. */
export async function vectors(model: Model, options: VectorsOptions = {}): Promise<DrawnCases> {
  checkArgument("model", model, "a model");
  checkOptions("vectors", options, {
    seed: "a whole number",
    count: "a whole number",
    only: "an array of strings",
    svl: "an array of numbers",
    profile: "an object",
    shard: "an object",
    tracer: "an object",
  });
  const { seed = 1, count = 1000, profile } = options;
  const { drawCases } = await import("./vectors/cases.js");
  return drawCases(model, { ...options, seed, count, profile: profile && validateProfile(profile, model) });
}
