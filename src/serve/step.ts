/** One instruction of a lock-step run: what the model did, and how a device's result compares. */

import { formatWord } from "../../common/assembly/word.js";
import type { Machine } from "../../runtime/machine.js";
import type { Outcome } from "../../runtime/outcome.js";
import { BANKS, type Bank } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { readBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import type { Case, Result, State } from "../cases/case.js";
import type { Judge, Verdict } from "../cases/judge.js";
import { hiddenStateOf } from "../cases/state.js";
import type { Findings } from "../diff/findings.js";
import type { Mark, Recorder } from "../run/recorder.js";
import { applyItems, bitsWritten } from "./values.js";

/** What stays from step to step. */
export interface Bench {
  readonly recorder: Recorder;
  /** The state before the step. */
  readonly mark: Mark;
  readonly judge: Judge;
  readonly findings: Findings;
  /** The keys that every case of this machine has. */
  readonly setting: Pick<Case, "svl" | "vl" | "without">;
  /** Room for the device's registers. */
  readonly device: Uint8Array;
}

/** What a device did with the instruction. */
export interface Retired {
  readonly outcome: Outcome;
  /** Everything that it changed, as `NAME=VALUE`. */
  readonly items: readonly string[];
  /** The word that it ran, if it says. */
  readonly word?: number;
}

/** A result that was not simply the model's own. */
export interface Judged {
  readonly verdict: Verdict;
  readonly observed: Result;
  /** What is wrong besides, which no case can say. */
  readonly faults: readonly string[];
}

export type Status = "ok" | "allowed" | "known" | "mismatch" | "unknown";

const HIDDEN: readonly Bank[] = Object.values<Bank>(BANKS).filter(({ hidden }) => hidden);

export class Step {
  readonly outcome: Outcome;
  readonly detail: string | undefined;
  /** Set once the step has been compared. */
  status: Status | undefined;
  judged: Judged | undefined;
  private readonly machine: Machine;
  private readonly overrides: string[] = [];
  private ownResult: Result | undefined;

  /** Runs the word. */
  constructor(
    private readonly bench: Bench,
    readonly word: number,
    /** From 1. */
    readonly number: number,
  ) {
    const { recorder, mark } = bench;
    this.machine = recorder.machine;
    mark.moveUp();
    try {
      this.outcome = recorder.step(word);
    } catch (error) {
      mark.restore();
      throw error;
    }
    this.detail = this.machine.detail;
  }

  /** The model's result. */
  get result(): Result {
    const { outcome, detail, machine } = this;
    const choices = machine.choices.length > 0 && { choices: machine.choices };
    this.ownResult ??= this.resultOf({
      outcome,
      final: this.bench.mark.changes(),
      ...(detail && { detail }),
      ...choices,
    });
    return this.ownResult;
  }

  /** The word, and as much of the state before it as bears on it and on the registers of `final`. */
  testCase(final: State = {}): Case {
    const { recorder, mark, setting } = this.bench;
    const names = [...recorder.read, ...recorder.written, ...Object.keys({ ...this.result.final, ...final })];
    return { word: formatWord(this.word), ...setting, initial: mark.initial(new Set(names)) };
  }

  /** Puts values in place of the model's results, and leaves them out of the comparison. */
  override(items: readonly string[]): void {
    const { machine, bench } = this;
    const { svl, vl } = machine;
    bench.device.set(machine.state);
    const stores = applyItems(items, { svl, vl, state: bench.device });
    for (const { address, bytes } of stores) machine.memory.read(address, bytes.length);
    void this.result;
    machine.state.set(bench.device);
    for (const { address, bytes } of stores) {
      bench.mark.keep(bench.recorder.untagged(address), bytes.length);
      machine.memory.write(address, bytes);
    }
    this.overrides.push(...items);
  }

  /** Judges the device's result. The machine then holds the device's values, so that one fault is one finding. */
  compare(retired: Retired): Status {
    const { machine } = this;
    const { mark, judge, findings, device } = this.bench;
    const faults: string[] = [];
    const stored = this.storedBytes(this.layDown(retired), faults);
    if (retired.word !== undefined && retired.word !== this.word) {
      faults.push(`word: model ${formatWord(this.word)}, device ${formatWord(retired.word)}`);
    }
    const byteAt = (at: bigint): number => stored.get(at) ?? (mark.bytes.get(at) as number);
    const isSame =
      retired.outcome === this.outcome &&
      Buffer.compare(device, machine.state) === 0 &&
      [...mark.bytes.keys()].every((at) => machine.memory.read(at, 1)[0] === byteAt(at));
    if (isSame && faults.length === 0 && this.outcome !== "unknown" && judge.isSettled(machine.choices)) {
      findings.count(this.word, "agreed");
      this.status = "ok";
      return this.status;
    }

    const observed = this.resultOf({ outcome: retired.outcome, final: mark.changes(device, byteAt) });
    const verdict = judge.judge(this.testCase(observed.final), observed, {
      place: `step ${this.number}`,
      hidden: hiddenStateOf({ state: mark.state } as Machine),
      unseen: bitsWritten(this.overrides, { svl: machine.svl, vl: machine.vl, state: device }),
      memory: (at) => mark.bytes.get(at) ?? (machine.memory.isMapped(at) ? machine.memory.read(at, 1)[0] : undefined),
    });
    machine.state.set(device);
    for (const at of mark.bytes.keys()) machine.memory.write(at, Uint8Array.of(byteAt(at)));
    this.judged = { verdict, observed, faults };
    this.status = this.record(this.judged);
    return this.status;
  }

  private record({ verdict, observed, faults }: Judged): Status {
    const { findings } = this.bench;
    const place = `step ${this.number}`;
    const [fault] = faults;
    const counted = fault
      ? findings.mismatch(verdict.testCase, fault.startsWith("word") ? "wrong word" : "stray store", fault, place)
      : findings.add(verdict, observed, place);
    if (counted === "known") return "known";
    return fault ? "mismatch" : verdict.kind === "agree" ? "ok" : verdict.kind;
  }

  /** A case that lists `pc` has it after every instruction that ran, even one that branches to itself. */
  private resultOf(result: Result): Result {
    if (result.outcome !== "ok" || result.final.pc) return result;
    return { ...result, final: { ...result.final, pc: hexText(this.pc) } };
  }

  get pc(): bigint {
    return readBytes(this.bench.mark.state, BANKS.PC.offset, 8);
  }

  /** Works out the device's registers, and gives its stores. */
  private layDown({ outcome, items }: Retired): Region[] {
    const { device, mark } = this.bench;
    const { svl, vl, state } = this.machine;
    device.set(mark.state);
    for (const { offset, count, stride } of HIDDEN) {
      for (let at = offset; at < offset + count * stride; at++) device[at] = state[at];
    }
    for (let at = BANKS.PC.offset, carry = outcome === "ok" ? 4 : 0; carry > 0 && at < BANKS.PC.offset + 8; at++) {
      const sum = device[at] + carry;
      device[at] = sum;
      carry = sum >> 8;
    }
    const registers = { svl, vl, state: device };
    return [...applyItems(items, registers), ...applyItems(this.overrides, registers)];
  }

  private storedBytes(stores: readonly Region[], faults: string[]): Map<bigint, number> {
    const { mark, recorder } = this.bench;
    const stored = new Map<bigint, number>();
    for (const { address, bytes } of stores) {
      const start = recorder.untagged(address);
      mark.keep(start, bytes.length);
      let stray: bigint | undefined;
      for (const [index, byte] of bytes.entries()) {
        const at = start + BigInt(index);
        if (mark.bytes.has(at)) stored.set(at, byte);
        else stray ??= at;
      }
      if (stray !== undefined) faults.push(`mem[${hexText(stray)}]: the device stored here, and nothing is mapped`);
    }
    return stored;
  }
}
