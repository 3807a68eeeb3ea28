/** QEMU's log (`-one-insn-per-tb -d cpu,fpu,nochain,in_asm`) as the state before each instruction. */
import { InputError } from "../../../common/text/errors.js";
import type { Register } from "../../../runtime/state/layout.js";
import { type Instruction, type Reader, TRACE_LIMITS, type Write } from "../step.js";
import { readDigits } from "./digits.js";
import { endsState, type Field, readFields } from "./qemu-fields.js";

export interface LoggedState {
  /** The instruction that is about to run. */
  readonly instruction: Instruction;
  /** The registers, PC apart, that differ from the state before or that it did not list. NZCV is all of PSTATE. */
  readonly changes: Write[];
  /** Whether the log told of an exception since the state before. */
  readonly afterException: boolean;
  /** A register's value, if this state lists it. Valid until the reader goes on. */
  readonly listed: (register: Register) => Write | undefined;
}

/** A line of a state. Most are as they were in the state before, and are not read again. */
interface Row {
  text: string;
  line: number;
  /** The number of the last state that had it. */
  state: number;
  readonly after: Register | undefined;
  readonly fields: readonly Field[];
  readonly last: Field;
}

export const STATE_START: RegExp = /(?:^|\s)PC=/i;
const STATE_ROW = /^\s*(?:[XZQP]\d\d|ZA\[\d+\]|PSTATE|FFR)=/i;
const TRANSLATED = /^\s*0x([\da-f]{1,16}):\s*(?:([\da-f]{8})(?:\s|$)|$)/i;
/** How a QEMU that has no disassembler lists code. */
const RAW_CODE = /^\s*OBJD-T:\s*([\da-f]*)/i;
const REMARK = /^\s*($|-+\s*$|#|Trace \d|Linking TBs|Stopped execution|\.\.\.|Exception return)/i;
const NEEDS_ONE = "a block holds more than one instruction: run QEMU with -one-insn-per-tb";

export class QemuStates implements Reader {
  readonly foreign = { count: 0, first: 0 };
  private readonly words = new Map<bigint, number>();
  /** The address of the block that is being listed; `null` until its first line. */
  private block: bigint | null | undefined;
  private readonly rows: Row[] = [];
  /** How many rows the open state has so far, and how many the one before had. */
  private count = 0;
  private countBefore = 0;
  private readonly latest = new Map<Register, { readonly field: Field; readonly row: Row }>();
  private state = 0;
  private changes: Write[] = [];
  private level: number | undefined;
  private afterException = false;

  constructor(private readonly take: (state: LoggedState) => void) {}

  line(text: string, number: number): void {
    const { count, rows } = this;
    const row: Row | undefined = rows[count];
    if (count > 0 && count < this.countBefore && row.text === text && row.after === rows[count - 1].last.register) {
      // The text is a slice of a block of input, which an older copy would keep alive.
      row.text = text;
      row.line = number;
      row.state = this.state;
      this.count++;
    } else if (STATE_ROW.test(text)) {
      if (count === 0) throw new InputError("registers outside a state: the line with PC= is missing");
      this.readRow(text, number);
    } else if (STATE_START.test(text)) {
      this.close();
      this.block = undefined;
      this.readRow(text.slice(text.search(STATE_START)), number);
    } else {
      this.other(text, number);
    }
  }

  isWhole(text: string): boolean {
    return this.count > 0 && text.trim().length === this.rows[this.count]?.text.trim().length;
  }

  end(isCut: boolean): boolean {
    if (this.count === 0) return false;
    const isShort = !endsState(this.rows[this.count - 1].last) || (isCut && this.count < this.countBefore);
    if (!isShort) this.close();
    return isShort;
  }

  readonly wordAt = (pc: bigint): number | undefined => this.words.get(pc);

  private readonly earlier = (register: Register): Field | undefined => {
    const { field, row } = this.latest.get(register) ?? {};
    return row?.state === this.state - 1 ? field : undefined;
  };

  private readonly listed = (register: Register): Write | undefined => {
    const found = this.latest.get(register);
    if (found?.row.state !== this.state) return undefined;
    return { line: found.row.line, register, at: 0, bytes: found.field.bytes, size: found.field.size };
  };

  private readRow(text: string, line: number): void {
    const after = this.count > 0 ? this.rows[this.count - 1].last : undefined;
    const fields = readFields(text, after, this.earlier);
    const row = { text, line, state: this.state, after: after?.register, fields, last: fields[fields.length - 1] };
    for (const field of fields) {
      const { register, bytes, size } = field;
      if (field !== this.earlier(register) && register.bank !== "PC") {
        this.changes.push({ line, register, at: 0, bytes, size });
      }
      this.latest.set(register, { field, row });
      if (register.bank === "NZCV") this.level = /\bEL\d/i.test(text) ? Number(/\bEL(\d)/i.exec(text)?.[1]) : undefined;
    }
    this.rows[this.count++] = row;
  }

  private other(text: string, number: number): void {
    const translated = this.block !== undefined && TRANSLATED.exec(text);
    const raw = RAW_CODE.exec(text);
    if (/^\s*IN:/i.test(text)) {
      this.close();
      this.block = null;
    } else if (translated) {
      const pc = BigInt(`0x${translated[1]}`);
      if (this.block !== null && this.block !== pc) throw new InputError(NEEDS_ONE);
      this.block = pc;
      if (translated[2]) this.learn(pc, Number.parseInt(translated[2], 16));
    } else if (raw && typeof this.block === "bigint") {
      if (raw[1].length > 8) throw new InputError(NEEDS_ONE);
      if (raw[1].length === 8) this.learn(this.block, new DataView(readDigits(raw[1]).bytes.buffer).getUint32(0));
    } else if (/^\s*Taking exception/i.test(text)) {
      this.close();
      this.afterException = true;
    } else if (!REMARK.test(text) && this.foreign.count++ === 0) {
      this.foreign.first = number;
    }
  }

  private learn(pc: bigint, word: number): void {
    if (this.words.size >= TRACE_LIMITS.words && !this.words.has(pc)) {
      throw new InputError(`the log has instructions at more than ${TRACE_LIMITS.words} addresses, which is the limit`);
    }
    this.words.set(pc, word);
  }

  private close(): void {
    const { rows, count, changes, afterException, listed, level } = this;
    if (count === 0) return;
    const { last } = rows[count - 1];
    if (!endsState(last)) throw new InputError(`the state above is damaged: it ends at ${last.register.name}`);
    const pc = rows[0].fields[0].bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    const instruction = { line: rows[0].line, pc, word: this.words.get(pc), level };
    this.take({ instruction, changes, afterException, listed });
    this.countBefore = count;
    this.count = 0;
    this.changes = [];
    this.afterException = false;
    this.state++;
  }
}
