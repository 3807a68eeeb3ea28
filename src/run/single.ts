/** `run` for one instruction. */
import { atPlace, printable, quoted } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import type { Machine } from "../../runtime/machine.js";
import { type Case, type Result, withResult } from "../cases/case.js";
import { Evaluator } from "../cases/evaluate.js";
import { hexToBytes } from "../cases/hex.js";
import { describeChoices, describeInstruction, describeOutcome, whyUnknown } from "../cases/instruction.js";
import { Operands } from "../cases/operands.js";
import { formatCase } from "../cases/parse.js";
import { loadState } from "../cases/state.js";
import type { Model } from "../model/model.js";
import { machineOptions, type Profile } from "../model/profile.js";
import { showChanges } from "./changes.js";
import { Formats, Inputs } from "./formats.js";
import { Recorder } from "./recorder.js";
import type { Settings } from "./settings.js";
import { showInputs, showMemory, showRegister, showView, widthOf } from "./show.js";
import { traceWrites, type Write } from "./trace.js";

export interface RunOptions {
  readonly model: Model;
  readonly profile: Profile;
  readonly trace: boolean;
  readonly json: boolean;
  /** The views to show at the end. */
  readonly show: readonly string[];
}

/** The text for one case. `settings` are those that made its `initial`, if any did. */
export function runCase(testCase: Case, { model, profile, ...options }: RunOptions, settings?: Settings): string {
  const result = new Evaluator(model, undefined, profile).evaluate(testCase);
  const device = machineOptions(model, profile, testCase);
  const trace = options.trace ? traceWrites(model, device, testCase) : undefined;
  if (options.json) return `${formatCase({ ...withResult(testCase, result), ...(trace && { trace }) })}\n`;

  const operands = new Operands(model, Number(testCase.word));
  const formats = new Formats(settings?.readers ?? new Inputs([operands]), settings?.formats, testCase.initial.mem);
  const inputs = showInputs(testCase, formats, settings);
  const recorder = testCase.initial.mem || options.show.length > 0 ? new Recorder(model, device) : undefined;
  if (recorder) loadState(recorder.machine, testCase.initial);
  recorder?.step(operands.word);
  const written = [Object.keys(result.final), ...(recorder?.written ?? []), ...(trace ?? []).map((one) => one.target)];
  if (result.outcome === "ok") formats.follow(operands, written.flat(), recorder?.accesses ?? []);
  return joinSections([
    [paint("bold", describeInstruction(model, testCase)), ...indented(inputs)],
    trace ? showTrace(trace, testCase, formats) : [],
    showResult(model, testCase, result, showChanges(testCase, result.final, formats)),
    recorder ? showViews(options.show, recorder.machine, formats) : [],
  ]);
}

export function joinSections(sections: readonly (readonly string[])[]): string {
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function showViews(names: readonly string[], machine: Machine, formats: Formats): string[] {
  return names.flatMap((name) => {
    try {
      return showView(name, machine, formats);
    } catch (error) {
      throw atPlace(error, `--show ${quoted(name)}`);
    }
  });
}

export function showChoices(choices: Result["choices"]): string[] {
  if (!choices?.length) return [];
  return [`This depended on choices that the architecture leaves open: ${describeChoices(choices)}`];
}

function showTrace(trace: readonly Write[], testCase: Case, formats: Formats): string[] {
  return trace.flatMap(({ target, value, at }, index) => {
    const [, address] = /^mem\[(.*)\]/.exec(target) ?? [];
    const shown = address
      ? showMemory(address, hexToBytes(value), formats.storedAt(BigInt(address)), true)
      : showRegister(target, value, widthOf(target, testCase), formats.of(target));
    const previous = trace[index - 1]?.at;
    if (!at || (at.file === previous?.file && at.line === previous.line)) return [`  ${shown}`];
    return [paint("dim", printable(`${at.file}:${at.line}: ${at.text}`)), `  ${shown}`];
  });
}

function showResult(model: Model, testCase: Case, result: Result, changes: readonly string[]): string[] {
  const outcome = paint(result.outcome === "ok" ? "green" : "red", describeOutcome(result));
  const lines = [changes.length > 0 ? outcome : `${outcome}: nothing changed`, ...indented(changes)];
  if (result.outcome === "unknown") lines[0] = `${paint("red", "unknown")}: ${whyUnknown(model, testCase, result)}`;
  return [...lines, ...showChoices(result.choices)];
}
