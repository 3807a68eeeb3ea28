/** A step of a lock-step run, in words. */

import { hexText } from "../../runtime/values/text.js";
import { type Case, type State, withResult } from "../cases/case.js";
import { explainVerdict } from "../cases/explain.js";
import { describeInstruction, describeOutcome, whyUnknown } from "../cases/instruction.js";
import { Operands } from "../cases/operands.js";
import type { Model } from "../model/model.js";
import { showChanges } from "../run/changes.js";
import { Formats, Inputs } from "../run/formats.js";
import type { Access } from "../run/recorder.js";
import { showInputs } from "../run/show.js";
import { indented, showChoices } from "../run/single.js";
import type { Judged, Step } from "./step.js";

export function differencesOf(model: Model, { verdict, observed, faults }: Judged, full: boolean): string[] {
  return [...faults, ...explainVerdict(model, verdict, observed, { full })];
}

/** What the model changed, with `pc` only if it went anywhere but to the next word. */
function changesOf(step: Step): State {
  const { pc, ...others } = step.result.final;
  return pc === undefined || BigInt(pc as string) === BigInt.asUintN(64, step.pc + 4n) ? others : { pc, ...others };
}

/** What the model changed, as `compare` would take it. */
export function changedItems(step: Step): string[] {
  const { mem = {}, ...registers } = changesOf(step);
  return [
    ...Object.entries(registers).map(([name, value]) => `${name}=${value}`),
    ...Object.entries(mem).map(([address, bytes]) => `mem[${address}]=${bytes}`),
  ];
}

/** With the device's result if that was judged, and otherwise with the model's. */
export function caseOfStep(model: Model, step: Step): Case {
  const { judged, word, number } = step;
  const labels = { name: `step ${number}`, ...(model.encodingOf(word) && { asm: model.disassemble(word) }) };
  return withResult({ ...labels, ...(judged?.verdict.testCase ?? step.testCase()) }, judged?.observed ?? step.result);
}

/** The instruction and its inputs; then how the device differed, or else what the model changed. */
export function explainStep(model: Model, step: Step, accesses: readonly Access[]): string[] {
  const { judged, result } = step;
  const testCase = caseOfStep(model, step);
  const operands = new Operands(model, step.word);
  const formats = new Formats(new Inputs([operands]));
  const named = (name: string): boolean =>
    /^(z|mem|fp|svcr)/.test(name) ||
    new RegExp(`\\b(${name}|${name.replace("x", "w").replace("p", "pn")})\\b`).test(operands.assembly);
  const initial = Object.fromEntries(Object.entries(testCase.initial).filter(([name]) => named(name)));
  const head = [
    `step ${step.number}, pc ${hexText(step.pc)}: ${describeInstruction(model, testCase)}`,
    ...indented(showInputs({ ...testCase, initial }, formats)),
  ];
  if (judged && step.status && step.status !== "ok") {
    return [...head, step.status, ...indented(differencesOf(model, judged, true))];
  }
  if (result.outcome === "unknown") return [...head, `unknown: ${whyUnknown(model, testCase, result)}`];
  formats.follow(operands, Object.keys(result.final), accesses);
  const changes = showChanges(testCase, changesOf(step), formats);
  return [...head, describeOutcome(result), ...indented(changes), ...showChoices(result.choices)];
}
