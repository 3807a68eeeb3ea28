/** What a Linux process can and can't make of a case. */
import { type Register, registerNamed } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { hexToBytes, trimmed } from "../cases/hex.js";
import { type Case, type Evaluator, initialValue, regionsOf } from "../cases/index.js";
import type { Job, RegisterBytes } from "./harness/harness.js";
import { type PageRange, pageRanges } from "./harness/pages.js";
import { HARNESS_RANGE, MAX_MAPPED, MAX_MAPPINGS, STATUS } from "./harness/protocol.js";
import type { Question } from "./peer.js";

/** Branches, exceptions and system instructions: they would leave the harness, or call the host's kernel. */
const CONTROL_FLOW = { mask: 0x1c000000, value: 0x14000000 } as const;
/** Linux has the top byte of a data address ignored. */
const UNTAGGED = (1n << 56n) - 1n;

export const REFUSALS: Readonly<Record<number, string>> = {
  [STATUS.VECTOR_LENGTH]: "the peer lacks the case's vector length",
  [STATUS.ADDRESS]: "the peer can't map memory at the case's address",
  [STATUS.CONTROL_BITS]: "the peer lacks a bit that the case sets in FPCR, FPSR or FPMR",
};

export function registerBytes(name: string, value: string): RegisterBytes {
  const digits = trimmed(value).slice(2);
  return [registerNamed(name) as Register, hexToBytes(digits.length % 2 ? `0${digits}` : digits).reverse()];
}

export function jobFor({ word, svl, vl = svl, initial }: Case): Job {
  const registers = initial.svcr === undefined ? [registerBytes("svcr", initialValue({ initial }, "svcr"))] : [];
  for (const [name, value] of Object.entries(initial)) {
    if (typeof value === "string") registers.push(registerBytes(name, value));
  }
  return { code: [Number(word)], svl, vl, registers, memory: regionsOf(initial.mem) };
}

export interface Abilities {
  readonly features: ReadonlySet<string>;
  readonly pageSize: number;
}

/** Why the case can't be set up as it is written, if that can be told beforehand. */
export function obstacle(
  question: Question,
  memory: readonly Region[],
  { features, pageSize }: Abilities,
  evaluator: Evaluator,
): string | undefined {
  const { testCase } = question;
  if (testCase.without?.length) return "the peer can't switch features off";
  if ((Number(testCase.word) & CONTROL_FLOW.mask) === CONTROL_FLOW.value) {
    return "the harness runs no branch or system instruction";
  }
  if ((Number(initialValue(testCase, "svcr")) & 1) === 0 && !features.has("FEAT_SVE")) {
    return "the peer has no Z or P outside streaming mode";
  }
  const pages = pageRanges(memory, pageSize);
  const size = pages.reduce((sum, { start, end }) => sum + Number(end - start), 0);
  if (size > MAX_MAPPED || pages.length > MAX_MAPPINGS) return "the case's memory spans more than the harness maps";
  const harness: PageRange = { start: HARNESS_RANGE.address, end: HARNESS_RANGE.address + HARNESS_RANGE.size };
  for (const address of unmappedAccesses(question, evaluator)) {
    if (holds(pages, address)) return "the peer can't unmap part of a page";
    if (holds(pages, address & UNTAGGED)) return "the peer ignores the top byte of an address";
    if (holds([harness], address & UNTAGGED)) return "the case's address is the harness's own";
  }
  return undefined;
}

function holds(ranges: readonly PageRange[], address: bigint): boolean {
  return ranges.some(({ start, end }) => address >= start && address < end);
}

/** The unmapped bytes at which the model stops, with its own answers to the open choices or with one changed. */
function unmappedAccesses({ testCase, own }: Question, evaluator: Evaluator): bigint[] {
  const others = (own.choices ?? [])
    .filter(({ value }) => value !== undefined)
    .map(({ name, value }) => evaluator.evaluate(testCase, { [name]: !value }));
  return [own, ...others].flatMap(({ outcome, detail = "" }) => {
    const address = outcome === "fault" && /^unmapped address (0x[\da-f]+)/.exec(detail)?.[1];
    return address ? [BigInt(address)] : [];
  });
}
