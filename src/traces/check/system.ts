/** Instructions and events that an application's model can't follow. The trace's word is taken for them. */
import type { EncodingInfo } from "../../../runtime/definition.js";
import type { Register } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import { keyOf } from "../known/key.js";
import { FPSR, inBanks, register, SVCR } from "../known/registers.js";
import type { Instruction, Step } from "../step.js";

const is = (word: number, mask: number, value: number): boolean => (word & mask) >>> 0 === value;

export const isSystem = (word: number): boolean => word >>> 24 === 0xd5;
/** Hints, barriers, and writes to a field of PSTATE. */
export const isHintOrFlag = (word: number): boolean => is(word, 0xfff80000, 0xd5000000);
const isCall = (word: number): boolean => word >>> 24 === 0xd4;
const isReturn = (word: number): boolean => is(word, 0xffdff000, 0xd69f0000);
const SEMIHOSTING = 0xd45e0000;
const LINUX_CALL = 0xd4000001;

/** The system registers that the model holds, by their fields in MRS and MSR. */
const HELD_REGISTERS: ReadonlyMap<number, Register> = new Map(
  Object.entries({
    nzcv: 0xda10,
    svcr: 0xda12,
    fpcr: 0xda20,
    fpsr: 0xda21,
    fpmr: 0xda22,
    tpidr_el0: 0xde82,
    tpidr2_el0: 0xde85,
  }).map(([name, fields]) => [fields, register(name)]),
);
const fieldsOf = (word: number): number => (word >>> 5) & 0xffff;
export const isModeSwitch = (word: number): boolean =>
  is(word, 0xfffff8ff, 0xd503407f) || is(word, 0xffffffe0, 0xd51b4240);

/** The register that an MRS reads, or SVCR for a change of mode. A tracer may not hear of it. */
export function systemInput(word: number): Register | undefined {
  if (isModeSwitch(word)) return SVCR;
  return is(word, 0xffe00000, 0xd5200000) ? HELD_REGISTERS.get(fieldsOf(word)) : undefined;
}

/** The same for the register that an MSR writes. */
export function systemOutput(word: number): Register | undefined {
  return is(word, 0xfff00000, 0xd5100000) ? HELD_REGISTERS.get(fieldsOf(word)) : undefined;
}

/** Whether what an instruction does is the system's business, whatever the model makes of it. */
export function isForSystem(word: number): boolean {
  if (!isSystem(word)) return isCall(word) || isReturn(word);
  return !isHintOrFlag(word) && !(is(word, 0xffc00000, 0xd5000000) && HELD_REGISTERS.has(fieldsOf(word)));
}

/** Whether such an instruction goes on to the next, unless it takes an exception. */
export const goesOn = (word: number): boolean => isSystem(word) || word === SEMIHOSTING;

/** A system can enable these, with keys and tags that no trace shows. The model runs with them disabled. */
export function enabledBySystem({ page }: Pick<EncodingInfo, "page">): "pointers" | "tags" | undefined {
  if (/^(pac|aut|xpac|reta|bra|blra|ldra)/.test(page)) return "pointers";
  return /^(irg|addg|subg|ldg|stz?2?g|setg|gcs|chkfeat)/.test(page) ? "tags" : undefined;
}

/** Whether a step goes on at what could be an exception's vector. */
export function reachesVector({ next }: Step, from: Instruction | undefined): boolean {
  if (next === undefined || next.level === 0 || next.pc % 0x80n !== 0n) return false;
  return from === undefined || next.pc < from.pc || next.pc > from.pc + 8n;
}

/** The CRm of DC ZVA, and the most that it may clear. */
const ZEROING = 4;
const BLOCK = 2048n;

const X = inBanks("X");
const Z = inBanks("Z");
const PREDICATES = inBanks("P", "FFR");
const ZA = inBanks("ZAvector", "ZT0");

/** Forgets what an instruction that was not run could have changed unseen. */
export function forgetUnseen(cpu: Cpu, word: number, step: Step): void {
  const { registers, memory, settings } = cpu;
  const { pc, level } = step.instruction as Instruction;
  if (word === SEMIHOSTING) {
    semihosting(cpu);
  } else if (isCall(word)) {
    if (step.ending === "exception") return;
    if (step.next && step.next.pc !== pc + 4n) cpu.forgetRegisters();
    if (word === LINUX_CALL && !level) {
      linux(cpu);
    } else {
      registers.forget([...X.slice(0, 18), register("nzcv")]);
      memory.all.forgetAll();
    }
  } else if (isReturn(word)) {
    settings.reopen();
  } else if (isModeSwitch(word)) {
    registers.forget([SVCR, FPSR, ...Z, ...PREDICATES, ...ZA]);
    settings.follow();
  } else if (is(word, 0xfff80000, 0xd5080000)) {
    // Of these operations on caches and translation, an application may use those that stay within one block.
    const address = (word & 31) === 31 ? undefined : registers.integer(X[word & 31]);
    if (address === undefined || ((word >>> 16) & 7) !== 3) memory.all.forgetAll();
    else if (((word >>> 8) & 15) === ZEROING) memory.overwritten(keyOf(address - (address % BLOCK)), Number(BLOCK));
  } else if (is(word, 0xffb00000, 0xd5100000)) {
    // It may have changed translation, or a vector length.
    memory.all.forgetAll();
    settings.reopen();
  } else if (is(word, 0xffa00000, 0xd5200000) && (word & 31) !== 31) {
    registers.forget([X[word & 31]]);
  }
}

/** Operations that write no memory. */
const QUIET_SEMIHOSTING = new Set([1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 14, 15, 16, 17, 18, 19, 24, 32, 49]);
const SYS_READ = 6n;
const MAX_READ = 1n << 20n;

function semihosting({ registers, memory }: Cpu): void {
  const [operation, block] = [registers.integer(X[0]), registers.integer(X[1])];
  registers.forget([X[0]]);
  if (QUIET_SEMIHOSTING.has(Number(operation))) return;
  const field = (index: number): bigint | undefined => {
    const bytes = Array.from({ length: 8 }, (_, at) => memory.byte(keyOf(block ?? 0n) + 8 * index + at));
    return bytes.includes(undefined) ? undefined : new DataView(Uint8Array.from(bytes).buffer).getBigUint64(0, true);
  };
  const [buffer, size] = operation === SYS_READ && block !== undefined ? [field(1), field(2)] : [];
  if (buffer === undefined || size === undefined || size > MAX_READ) {
    registers.forget([X[1]]);
    memory.all.forgetAll();
  } else {
    memory.overwritten(keyOf(buffer), Number(size));
  }
}

/** close, lseek, write, writev, exit, exit_group, and those that give a process's numbers. */
const QUIET_CALLS = new Set([57, 62, 64, 66, 93, 94, 172, 173, 174, 175, 176, 177, 178]);
const CLONES = new Set([220, 435]);
const PRCTL = 167;

function linux({ registers, memory, settings }: Cpu): void {
  const call = Number(registers.integer(X[8]));
  if (!QUIET_CALLS.has(call)) memory.all.forgetAll();
  if (CLONES.has(call)) memory.all.isShared = true;
  // A call leaves streaming mode, and keeps only the Advanced SIMD part of the vectors.
  const wasStreaming = (registers.bytes[SVCR.offset] & 1) === 1;
  registers.forget([X[0], ...PREDICATES, ...(wasStreaming ? [SVCR, FPSR] : [])]);
  registers.forget(Z, wasStreaming ? 0 : 16);
  if (wasStreaming) settings.follow();
  if (call !== PRCTL && !Number.isNaN(call)) return;
  registers.forget([SVCR, ...ZA]);
  settings.reopen();
}
