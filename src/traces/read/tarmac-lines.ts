/** The front of a Tarmac line, and its instruction lines. */
import { InputError, quoted } from "../../../common/text/errors.js";
import type { Instruction } from "../step.js";
import { readAddress } from "./digits.js";
import { CONTIGUOUS_TYPE } from "./tarmac-memory.js";

export type LineKind = "instruction" | "register" | "contiguous" | "diagram" | "branch" | "event" | "remark";

const KINDS: ReadonlyMap<string, LineKind> = new Map(
  Object.entries({
    instruction: "IT IS IF ES",
    register: "R",
    diagram: "LD ST",
    branch: "BR",
    event: "E EXC",
    remark: "TARMAC CADI SIGNAL SIGNAL: CACHE TTW TTU TLB WALKCACHE GPTW P FD FI FR INFO_EXCEPTION_REASON",
  }).flatMap(([kind, types]) => types.split(" ").map((type): [string, LineKind] => [type, kind as LineKind])),
);

const TIME = /\s*(?:(\d[\d.,_]*(?:\s*(?:clks?|cyc(?:les?)?|tick?s?|[cfpnuµm]?s))?:?)(?:\s+|$))?/iy;
const WORD = /(\S+)\s*/y;

export interface Front {
  readonly kind: LineKind;
  /** In upper case. */
  readonly type: string;
  readonly isTimed: boolean;
  readonly cpu: string | undefined;
  readonly rest: string;
}

/** `[TIME [UNIT]] [CPU] TYPE`, or `undefined` for a line of no type that is known. */
export function readFront(text: string): Front | undefined {
  TIME.lastIndex = 0;
  const isTimed = TIME.exec(text)?.[1] !== undefined;
  WORD.lastIndex = TIME.lastIndex;
  let cpu: string | undefined;
  for (let word = WORD.exec(text); word; word = WORD.exec(text)) {
    const type = word[1].toUpperCase();
    const kind = KINDS.get(type) ?? (CONTIGUOUS_TYPE.test(type) ? "contiguous" : undefined);
    if (kind) return { kind, type, isTimed, cpu, rest: text.slice(WORD.lastIndex).trimEnd() };
    if (cpu !== undefined || !/^[\w[(<]/.test(word[1])) break;
    cpu = word[1].replace(/:$/, "");
  }
  return undefined;
}

const HEX = String.raw`((?:0x)?[\da-f_]{1,20})`;
const ADDRESS = String.raw`${HEX}(?::[\w,]+)?`;
const CODE = String.raw`((?:0x)?[\da-fx-]{4,8})`;
const TAIL = String.raw`(?:\s+|$)(?:(A64|A32|T16|T32|[OATX])(?:\s+|$))?(?:EL([0-3])([ht])?)?`;
const form = (front: string): RegExp => new RegExp(`^${front}${TAIL}`, "i");
const BRACKETED = form(String.raw`\(\s*${HEX}\s*:\s*${CODE}\s*\)`);
/** The brackets hold the address only where the state follows the next field. */
const ADDRESS_IN_BRACKETS = form(String.raw`\(\s*${ADDRESS}\s*\)\s*${CODE}(?=\s+(?:A64|A32|T16|T32|[OATX])\s)`);
const ADDRESS_AFTER = form(String.raw`(?:\([^)]*\)\s*)?${ADDRESS}\s+${CODE}`);

/** Reads what follows `IT`, `IS`, `IF` or `ES`. */
export function readInstruction(type: string, text: string, line: number): Instruction {
  const parts = type === "ES" ? BRACKETED.exec(text) : (ADDRESS_IN_BRACKETS.exec(text) ?? ADDRESS_AFTER.exec(text));
  const pc = readAddress(parts?.[1]);
  if (!parts || pc === undefined) {
    throw new InputError(`an instruction line needs an address and a word in hex, and has ${quoted(text)}`);
  }
  const [, , code, state = "O", level, stack] = parts;
  const isA64 = /^(O|A64)$/i.test(state);
  if (isA64 && parts[3] && !/^(0x)?.{8}$/i.test(code)) throw new InputError(`the word ${code} has not eight digits`);
  return {
    line,
    pc,
    word: isA64 && /^(0x)?[\da-f]{8}$/i.test(code) ? Number.parseInt(code, 16) : undefined,
    level: level ? Number(level) : undefined,
    stack: stack ? (/h/i.test(stack) ? Number(level) : 0) : level === "0" ? 0 : undefined,
  };
}

/** What an `E` or `EXC` line, or an `ES` line with no instruction, tells of. */
export function readEvent({ type, rest }: Front): "reset" | "interrupt" | "exception" | undefined {
  if (type === "E" && (/DebugEvent_|ModeChange/i.test(rest) || !/^[\da-f]{4}|CoreEvent_/i.test(rest))) return undefined;
  if (/reset/i.test(rest)) return "reset";
  return /IRQ|FIQ|SError|Interrupt|Async/i.test(rest) ? "interrupt" : "exception";
}
