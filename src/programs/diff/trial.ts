/** Runs one instruction on both sides, from a state on which they agree, and has the judge settle any difference. */
import type { Machine } from "../../../runtime/machine.js";
import type { Outcome } from "../../../runtime/outcome.js";
import { BANKS, registerWidth } from "../../../runtime/state/layout.js";
import { READ } from "../../../runtime/state/memory.js";
import { hexText } from "../../../runtime/values/text.js";
import { bytesToHex, numberText } from "../../cases/hex.js";
import type { Judge, Result, State, Verdict } from "../../cases/index.js";
import { caseOf, differingRuns, hiddenStateOf } from "../../cases/state.js";
import { PAGE, pageDown } from "../linux/address-space.js";
import { faultAddress } from "../process.js";
import type { Pair, Survey } from "./pair.js";
import { PAGE_BYTES, userAddress } from "./recorder.js";
import { STOP } from "./remote.js";

const BRK = { mask: 0xffe0001f, value: 0xd4200000 } as const;
/** The bits that make a store exclusive into the load exclusive, to the zero register, of the same bytes. */
const AS_LOAD = 0x005f7c1f;
const MAX_PAGES_PASSED = 1 << 16;

export function isStoreExclusive(word: number): boolean {
  return (word & 0x3fc00000) === 0x08000000 && (word < 0x80000000 ? (word & 0x00200000) === 0 : true);
}

export interface Tried {
  /** The peer's. Where it is `ok`, the model has the peer's state afterwards. Otherwise it has the state before. */
  readonly outcome: Outcome;
  /** Absent where the two agreed and no choice was made. */
  readonly verdict?: Verdict;
}

/** `suspect` has the numbers of pages in which the instruction is known to leave a difference. */
export async function tryStep(pair: Pair, judge: Judge, word: number, suspect: readonly number[]): Promise<Tried> {
  const { process, remote, leader } = pair;
  const { machine } = process;
  const address = process.pc;
  const before = Buffer.from(machine.state);
  const own = leader.step(word);
  const { detail, choices } = machine;
  // A stop clears QEMU's monitor, so a store that should pass needs its load again.
  const passes = own === "ok" && isStoreExclusive(word) && leader.recorder.stores.length > 0;
  const signal = await (passes ? remote.stepTogether([(word | AS_LOAD) >>> 0, word], address) : remote.step(address));
  const outcome = outcomeOf(signal, own, word);
  const passed = outcome === "ok" ? pagesPassed(before, await remote.registers(machine)) : [];
  const survey = outcome === "ok" ? await pair.survey([...suspect, ...passed]) : undefined;
  const agrees = outcome === own && !(survey && pair.differences(survey));
  if (agrees && judge.isSettled(choices)) return { outcome };

  const pages = new Map(survey?.pages);
  for (const page of survey ? leader.recorder.earlier.keys() : []) {
    if (!pages.has(page)) pages.set(page, Buffer.from(machine.memory.read(BigInt(page) * PAGE, PAGE_BYTES)));
  }
  leader.goBack();
  // A case has no permissions, so a page that forbids the access is left out of it.
  const forbidden = detail?.includes("may not") ? pageDown(faultAddress(detail) ?? 0n) : undefined;
  const observed: Result = { outcome, final: survey ? changesOf(machine, { ...survey, pages }) : {} };
  const verdict = judgeHere(pair, judge, word, observed, forbidden);
  if (survey) {
    machine.state.set(survey.state);
    for (const [page, bytes] of pages) machine.memory.write(BigInt(page) * PAGE, bytes);
    machine.retired++;
  }
  leader.mark();
  return { outcome, verdict };
}

/** The verdict on a result of the instruction that the model is about to run. */
export function judgeHere(
  { process }: Pair,
  judge: Judge,
  word: number,
  observed: Result,
  forbidden?: bigint,
): Verdict {
  const { machine } = process;
  const memory = (at: bigint): number | undefined =>
    machine.memory.allows(at, 1, READ) && pageDown(at) !== forbidden ? machine.memory.read(at, 1)[0] : undefined;
  const place = process.placeOf(process.pc);
  return judge.judge(caseOf(machine, word), observed, { place, memory, hidden: hiddenStateOf(machine) });
}

/** Linux gives one signal for UNDEFINED and for a trap, and QEMU one for a breakpoint and for the end of a step. */
function outcomeOf(signal: number, own: Outcome, word: number): Outcome {
  if (signal === STOP.TRAP) return (word & BRK.mask) >>> 0 === BRK.value ? "exception" : "ok";
  if (signal === STOP.ILL) return own === "trap" || own === "exception" ? own : "undefined";
  return "fault";
}

/** The pages over which a register has moved. The peer may choose to copy or set bytes that the model does not. */
function pagesPassed(before: Buffer, after: Buffer): number[] {
  return Array.from({ length: BANKS.X.count }).flatMap((_, number) => {
    const [from, to] = [before, after].map((state) => state.readBigUInt64LE(number * 8));
    if (from === to) return [];
    const [first, last] = [from, to].map((at) => Math.floor(userAddress(at) / PAGE_BYTES)).sort((a, b) => a - b);
    return last - first > MAX_PAGES_PASSED ? [] : Array.from({ length: last - first + 1 }, (_, page) => first + page);
  });
}

/** What the peer has that differs from the machine's state. */
function changesOf(machine: Machine, { state, pages }: Survey): State {
  const { svl, vl } = machine;
  const final: State = {};
  for (const { name, bank, offset } of machine.registers) {
    const end = offset + BANKS[bank].stride;
    if (state.compare(machine.state, offset, end, offset, end) === 0) continue;
    final[name] = numberText(state, offset, registerWidth(bank, svl, state[BANKS.SVCR.offset] & 1 ? svl : vl) / 8);
  }
  for (const [page, bytes] of pages) {
    const address = BigInt(page) * PAGE;
    for (const [start, end] of differingRuns(machine.memory.read(address, PAGE_BYTES), bytes)) {
      final.mem ??= {};
      final.mem[hexText(address + BigInt(start))] = bytesToHex(bytes.subarray(start, end));
    }
  }
  return final;
}
