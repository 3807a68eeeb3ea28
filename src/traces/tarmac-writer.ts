/** Writes what a machine does as a Tarmac trace, in the style of Arm's Fast Models. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { InputError } from "../../common/text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import type { Outcome } from "../../runtime/outcome.js";
import { BANKS, type BankName, type Register, registerWidth } from "../../runtime/state/layout.js";
import type { Tracer } from "../../runtime/trace.js";
import { numberText } from "../cases/hex.js";
import type { Model } from "../model/model.js";
import { isForSystem, systemOutput } from "./check/system.js";
import { FPSR, ownRegister, SVCR } from "./known/registers.js";

const NAMES: Partial<Record<BankName, string>> = { SP: "SP_EL0", NZCV: "cpsr" };
/** What a reader can't assume that a system call has kept. */
const AFTER_CALL = /^(x0|[zp]\d+|ffr|svcr|fpsr)$/;
const BUFFER = 1 << 18;
const MAX_WORDS = 1 << 16;

const addressText = (address: bigint): string => address.toString(16).padStart(address >> 32n ? 16 : 8, "0");

export class TarmacWriter {
  /** The machine must have been made with this. */
  readonly tracer: Tracer = {
    write: (register) => void this.written.add(ownRegister(register)),
    access: (address, size, isWrite) => {
      if (!isWrite && this.machine?.memory.allows(address, size, 0)) this.transfer("R", address, size, this.accesses);
    },
    stored: (address, size) => this.transfer("W", address, size, this.accesses),
  };
  private readonly file: number;
  private readonly written = new Set<Register>();
  private readonly accesses: string[] = [];
  private readonly assembly = new Map<number, string>();
  private machine: Machine | undefined;
  /** The registers as the trace has shown them. */
  private shown = new Uint8Array();
  private text = "";
  private count = 0;
  private last = { pc: 0n, isCall: false };

  /** A name that ends in `.gz` gets a packed file. */
  constructor(
    private readonly model: Model,
    private readonly path: string,
  ) {
    this.file = this.orRefuse(() => openSync(path, "w"));
  }

  /** Lists every register: before the first step, and after the vector lengths change. */
  begin(machine: Machine): void {
    this.machine = machine;
    this.shown = new Uint8Array(machine.state.length);
    for (const register of machine.registers) this.show(machine, register);
  }

  retired(machine: Machine, pc: bigint, word: number, outcome: Outcome): void {
    const digits = word.toString(16).padStart(8, "0");
    this.line(`IT (${++this.count}) ${addressText(pc)} ${digits} O EL0t_n : ${this.disassemble(word)}`);
    if (outcome === "ok") {
      for (const access of this.accesses) this.line(access);
      const named = systemOutput(word);
      if (named) this.written.add(named);
      if (this.hasChanged(machine, FPSR)) this.written.add(FPSR);
      for (const register of this.written) this.show(machine, register);
    } else if (!isForSystem(word) || word >>> 21 === 0x6a1) {
      // BRK is the one call that ends in a signal.
      this.line(`E ${addressText(pc)} 00000088 CoreEvent_LOWER_64_SYNC`);
    }
    this.last = { pc, isCall: outcome === "exception" };
    this.accesses.length = 0;
    this.written.clear();
  }

  /** Shows what the system did after the last instruction, as that instruction's own effects. */
  kernel(machine: Machine, written: readonly { readonly address: bigint; readonly size: number }[]): void {
    for (const { address, size } of written) {
      if (machine.memory.allows(address, size, 0)) this.transfer("W", address, size);
    }
    if (machine.state.length !== this.shown.length || machine.get("pc") !== this.last.pc + 4n) {
      this.begin(machine);
      return;
    }
    for (const register of machine.registers) {
      if ((this.last.isCall && AFTER_CALL.test(register.name)) || this.hasChanged(machine, register))
        this.show(machine, register);
    }
  }

  close(): void {
    this.flush();
    closeSync(this.file);
  }

  private hasChanged({ state }: Machine, { bank, offset }: Register): boolean {
    for (let at = offset; at < offset + BANKS[bank].stride; at++) if (state[at] !== this.shown[at]) return true;
    return false;
  }

  private show({ state, svl, vl }: Machine, register: Register): void {
    const { bank, offset, index } = register;
    const svcr = state[SVCR.offset];
    if (bank === "PC" || ((bank === "ZAvector" || bank === "ZT0") && (svcr & 2) === 0)) return;
    const size = /^(NZCV|FP[CS]R)$/.test(bank) ? 4 : registerWidth(bank, svl, svcr & 1 ? svl : vl) / 8;
    const digits = numberText(state, offset, size).slice(2);
    const name = bank === "ZAvector" ? `ZA0H_B_${index}` : (NAMES[bank] ?? register.name.toUpperCase());
    this.line(`R ${name} ${BANKS[bank].stride > 8 ? digits.replace(/.{8}(?!$)/g, "$&_") : digits}`);
    this.shown.set(state.subarray(offset, offset + BANKS[bank].stride), offset);
  }

  /** Arm's tools read accesses of up to eight bytes. They go to `lines` if it is given. */
  private transfer(direction: "R" | "W", address: bigint, size: number, lines?: string[]): void {
    const bytes = (this.machine as Machine).memory.read(address, size);
    for (let at = 0, part = 8; at < size; at += part) {
      while (at + part > size) part >>= 1;
      const digits = numberText(bytes, at, part).slice(2);
      const data = part === 8 ? `${digits.slice(0, 8)}_${digits.slice(8)}` : digits;
      const text = `M${direction}${part} ${addressText(BigInt.asUintN(64, address + BigInt(at)))} ${data}`;
      if (lines) lines.push(text);
      else this.line(text);
    }
  }

  private disassemble(word: number): string {
    if (this.assembly.size >= MAX_WORDS) this.assembly.clear();
    const text = this.assembly.get(word) ?? this.model.disassemble(word);
    this.assembly.set(word, text);
    return text;
  }

  private line(text: string): void {
    this.text += `${this.count} clk ${text}\n`;
    if (this.text.length > BUFFER) this.flush();
  }

  private flush(): void {
    const { text, path, file } = this;
    this.text = "";
    this.orRefuse(() => writeFileSync(file, path.endsWith(".gz") ? gzipSync(text, { level: 1 }) : text));
  }

  private orRefuse<Value>(action: () => Value): Value {
    try {
      return action();
    } catch (error) {
      throw new InputError(`${this.path}: the trace can't be written: ${(error as Error).message}`);
    }
  }
}
