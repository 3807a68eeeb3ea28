/** `run` for a sequence. */

import { formatWord } from "../../common/assembly/word.js";
import { counted } from "../../common/text/counted.js";
import { atPlace, printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import type { Outcome } from "../../runtime/outcome.js";
import { hexText } from "../../runtime/values/text.js";
import { type Case, type Result, type State, withResult } from "../cases/case.js";
import { describeOutcome, whyUnknown } from "../cases/instruction.js";
import { stringifyJson } from "../cases/json.js";
import { loadState } from "../cases/state.js";
import { machineOptions } from "../model/profile.js";
import { showChanges } from "./changes.js";
import { Formats } from "./formats.js";
import { Recorder } from "./recorder.js";
import { type Ending, type Instruction, type Sequence, STACK_BYTES, STACK_TOP } from "./sequence.js";
import type { Settings } from "./settings.js";
import { showInputs } from "./show.js";
import { indented, joinSections, type RunOptions, showChoices, showViews } from "./single.js";

export interface SequenceOptions extends RunOptions {
  readonly entry?: string;
  /** The most instructions to run. */
  readonly limit: number;
}

type Start = Pick<Case, "svl" | "vl" | "without" | "initial">;

/** The text for a sequence, piece by piece. It gives back how the sequence ended. */
export function* runSequence(
  sequence: Sequence,
  start: Start,
  settings: Settings,
  { model, profile, trace, json, show, entry, limit }: SequenceOptions,
): Generator<string, Ending> {
  const { initial, ...setting } = start;
  const recorder = new Recorder(model, machineOptions(model, profile, start));
  const { machine } = recorder;
  loadState(machine, initial);
  try {
    sequence.mapInto(machine);
  } catch (error) {
    throw atPlace(error, "the sequence is in the way of memory that was set; --set pc=ADDRESS moves it");
  }
  machine.set("pc", entry === undefined ? sequence.address : sequence.addressOf(entry));
  if (initial.sp === undefined && sequence.allOperands().some(({ assembly }) => /\bsp\b/.test(assembly))) {
    machine.memory.allocate(STACK_TOP - BigInt(STACK_BYTES), STACK_BYTES);
    machine.set("sp", STACK_TOP);
  }
  const first = { ...initial };
  if (machine.get("sp") === STACK_TOP) first.sp = hexText(STACK_TOP);
  if (Object.keys(sequence.data).length > 0) first.mem = { ...initial.mem, ...sequence.data };
  const formats = new Formats(settings.readers, settings.formats, initial.mem);
  // A name that is no good is refused before the run, not after it.
  showViews(show, machine, new Formats(settings.readers));
  const title = `${sequence.source.name ?? "sequence"}: ${counted(sequence.instructions.size, "instruction")}`;
  const inputs = indented(showInputs(start, formats, settings));
  if (!json) yield `${joinSections([[paint("bold", printable(title)), ...inputs]])}\n`;

  const whole = recorder.mark();
  const each = trace ? recorder.mark() : undefined;
  let outcome: Outcome = "ok";
  const steps = sequence.run(machine, limit, ({ word, line }) => {
    each?.moveUp();
    try {
      outcome = recorder.step(word);
    } catch (error) {
      throw atPlace(error, sequence.placeOf(line));
    }
    if (outcome === "ok") formats.follow(sequence.operandsOf(word), recorder.written, recorder.accesses);
    return outcome;
  });
  const resultOf = (final: State): Result => ({ outcome, ...(machine.detail && { detail: machine.detail }), final });
  let next = steps.next();
  for (; !next.done; next = steps.next()) {
    if (!each) continue;
    const { word, address } = next.value;
    const final = { ...each.changes(), ...(outcome === "ok" && { pc: hexText(machine.get("pc")) }) };
    const names = new Set([...recorder.read, ...recorder.written, ...Object.keys(final)]);
    const labels = { name: sequence.placeOf(next.value.line), asm: sequence.operandsOf(word).assembly };
    const testCase = { ...labels, word: formatWord(word), ...setting, initial: each.initial(names) };
    const choices = machine.choices.length > 0 && { choices: machine.choices };
    if (json) yield `${stringifyJson(withResult(testCase, { ...resultOf(final), ...choices }))}\n`;
    else {
      const shown = machine.get("pc") === address + 4n ? withoutPc(final) : final;
      yield joinSections([[describe(sequence, next.value), ...indented(showChanges(testCase, shown, formats))]]);
    }
  }

  const ending = next.value;
  const result = resultOf(withoutStack(withoutPc(whole.changes())));
  if (json && !trace) {
    const words = [...sequence.instructions.values()].map(({ word }) => formatWord(word));
    const { how, steps: count, choices } = ending;
    const tail = { ...(choices.length > 0 && { choices }), steps: count, ended: how };
    yield `${stringifyJson({ words, ...setting, initial: first, ...result, ...tail })}\n`;
  } else if (!json) {
    const changes = showChanges({ ...start, initial: first }, result.final, formats);
    const stop =
      ending.how === "unknown" ? whyUnknown(model, { ...start, word: formatWord(ending.last?.word ?? 0) }, result) : "";
    const head = showEnding(sequence, ending, result, stop, machine.get("pc"));
    if (changes.length === 0) head[0] += ": nothing changed";
    const summary = [...head, ...indented(changes), ...showChoices(ending.choices)];
    yield (trace ? "\n" : "") + joinSections([summary, showViews(show, machine, formats)]);
  }
  return ending;
}

function withoutPc({ pc: _, ...others }: State): State {
  return others;
}

function withoutStack({ mem = {}, ...registers }: State): State {
  const isOnStack = (address: bigint): boolean => address < STACK_TOP && address >= STACK_TOP - BigInt(STACK_BYTES);
  const kept = Object.entries(mem).filter(([address]) => !isOnStack(BigInt(address)));
  return kept.length > 0 ? { ...registers, mem: Object.fromEntries(kept) } : registers;
}

function describe(sequence: Sequence, { word, address, line }: Instruction): string {
  const place = paint("dim", printable(`${hexText(address)} (${sequence.placeOf(line)})`));
  return `${place}  ${printable(sequence.operandsOf(word).assembly)}`;
}

function showEnding(
  sequence: Sequence,
  { how, steps, last }: Ending,
  result: Result,
  why: string,
  pc: bigint,
): string[] {
  const after = `after ${counted(steps, "instruction")}`;
  if (how === "end" || how === "return")
    return [paint("green", `ok, ${how === "end" ? "ended" : "returned"} ${after}`)];
  const at = last ? [`  at ${describe(sequence, last)}`] : [];
  if (how === "limit") return [paint("red", `stopped by --limit ${after}`), ...at];
  if (how === "away") return [paint("red", `branched out of the sequence, to ${hexText(pc)}, ${after}`), ...at];
  return [paint("red", `${describeOutcome(result)} ${after}`), ...at, ...(why ? [`  ${why}`] : [])];
}
