/** The part of the library that is the same in Node and in a browser. */
export type { ChoiceMade } from "../runtime/choices.js";
export type { EncodingInfo, LeftOut, ModelInfo } from "../runtime/definition.js";
export type { Machine, MachineOptions } from "../runtime/machine.js";
export type { Outcome } from "../runtime/outcome.js";
export type { Register } from "../runtime/state/layout.js";
export type { Point, Tracer } from "../runtime/trace.js";
export type { Case, MemoryMap, Result, State } from "./cases/case.js";
export type { Difference } from "./cases/compare.js";
export type { Verdict } from "./cases/judge.js";
export { type CaseInput, checkCase, evaluateCase } from "./cases/library.js";
export { formatCase, parseCase } from "./cases/parse.js";
export { Model } from "./model/model.js";
