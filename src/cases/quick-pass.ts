/**
 * The fast way through `check`. Nearly every case is in the standard spelling and agrees with the model, and that can
 * be seen without building an object: the text goes straight into a machine, and two blocks of bytes are compared.
 * It never refuses or explains a case. Whatever it is not sure of, it leaves to the full reader.
 */
import type { Machine } from "../../runtime/machine.js";
import {
  BANKS,
  DEFINED_BITS,
  registerNamed,
  registerWidth,
  stateSize,
  VECTOR_LENGTHS,
} from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { machineOptions } from "../model/profile.js";
import { NEXT_WORD } from "./case.js";
import type { Judge } from "./judge.js";
import { isAlwaysLabel } from "./keys.js";

const QUOTE = 0x22;
const SPACE = 0x20;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN = 0x7b;
const CLOSE = 0x7d;

const WORD = /^0x[0-9a-f]{8}$/;
const ADDRESS = /^0x[0-9a-f]{1,16}$/;
const BYTES = /^[0-9a-f]+$/;
const LABEL_KEY = /^[a-z_]+$/;
const LABEL_VALUE = /"[^"\\\n]*"|[1-9]\d{0,14}|0/y;
const MAX_LABELS = 256;
const LENGTH = /[1-9]\d{2,3}/y;

/** By character code; -1 for all but a lower-case hex digit. */
const DIGITS = Int8Array.from({ length: 128 }, (_, code) => "0123456789abcdef".indexOf(String.fromCharCode(code)));

/** A machine, and the state that it should have after its step. */
interface Bench {
  readonly machine: Machine;
  readonly registers: Uint8Array;
  memory: Region[];
}

export class QuickPass {
  private text = "";
  private at = 0;
  private readonly benches = new Map<number, Bench>();
  /** For each register, the number of the last state that listed it. */
  private readonly listedIn = new Float64Array(stateSize(2048) >> 3);
  private states = 0;

  private readonly labels = new Set(["asm"]);
  private listsPc = false;
  private word = 0;

  /** `onPass` is told the word of each case that passes. */
  constructor(
    private readonly judge: Judge,
    private readonly onPass: (word: number) => void,
  ) {}

  /** Whether `text`, from `start` up to `end`, is one valid case whose recorded result is the model's. */
  passes(text: string, start: number, end: number): boolean {
    this.text = text;
    this.at = start;
    try {
      if (!this.agrees(end)) return false;
    } catch {
      // The full reader meets the same error, and knows its place.
      return false;
    }
    this.onPass(this.word);
    return true;
  }

  private agrees(end: number): boolean {
    if (!this.take(OPEN)) return false;
    const keys: string[] = [];
    let svl = 0;
    this.listsPc = false;
    let bench: Bench | undefined;
    let word: string | undefined;
    let outcome: string | undefined;
    do {
      const key = this.string();
      if (key === undefined || keys.includes(key) || !this.take(COLON)) return false;
      keys.push(key);
      if (key === "word") word = this.string();
      else if (key === "outcome") outcome = this.string();
      else if (key === "svl") svl = Number(this.match(LENGTH));
      else if (key === "initial") {
        bench = this.initial(svl);
        if (!bench) return false;
      } else if (key === "final") {
        if (!bench || !this.state(bench.registers, svl, overlay(bench.memory))) return false;
      } else if (!this.isLabel(key) || !this.match(LABEL_VALUE)) return false;
    } while (this.take(COMMA));
    if (!this.take(CLOSE) || this.at !== end || !bench) return false;
    if (word === undefined || !WORD.test(word) || outcome === "unknown") return false;
    const { machine, registers, memory } = bench;
    this.word = Number(word);
    if (!this.listsPc && outcome === "ok") registers[BANKS.PC.offset] = Number(NEXT_WORD);
    if (machine.step(this.word) !== outcome || Buffer.compare(machine.state, registers) !== 0) return false;
    if (!this.judge.isSettled(machine.choices)) return false;
    return machine.memory.regions().every(({ bytes }, index) => Buffer.compare(bytes, memory[index].bytes) === 0);
  }

  private isLabel(key: string): boolean {
    if (this.labels.has(key)) return true;
    if (this.labels.size >= MAX_LABELS || !LABEL_KEY.test(key) || !isAlwaysLabel(key)) return false;
    this.labels.add(key);
    return true;
  }

  private initial(svl: number): Bench | undefined {
    if (!VECTOR_LENGTHS.includes(svl)) return undefined;
    let bench = this.benches.get(svl);
    if (!bench) {
      const { model, profile } = this.judge.evaluator;
      const machine = model.createMachine(machineOptions(model, profile, { svl }));
      if (machine.vl !== svl) return undefined;
      bench = { machine, registers: new Uint8Array(stateSize(svl)), memory: [] };
      this.benches.set(svl, bench);
    }
    const { machine } = bench;
    const { state } = machine;
    const memory: Region[] = [];
    machine.reset();
    if (!this.state(state, svl, (region) => memory.push(region) > 0)) return undefined;
    for (const { address, bytes } of memory) machine.memory.map(address, bytes);
    bench.registers.set(state);
    bench.memory = memory;
    return bench;
  }

  /** Reads `initial` or `final`: its registers go over `state`, and its memory to `accept`. */
  private state(state: Uint8Array, svl: number, accept: (region: Region) => boolean): boolean {
    if (!this.take(OPEN)) return false;
    if (this.take(CLOSE)) return true;
    this.states++;
    let hasMemory = false;
    do {
      const name = this.string();
      if (name === undefined || !this.take(COLON)) return false;
      if (name === "mem") {
        if (hasMemory || !this.memory(accept)) return false;
        hasMemory = true;
        continue;
      }
      const register = registerNamed(name);
      if (!register || register.offset >= state.length) return false;
      const { bank, offset } = register;
      if (this.listedIn[offset >> 3] === this.states) return false;
      this.listedIn[offset >> 3] = this.states;
      this.listsPc ||= bank === "PC";
      const start = this.at;
      if (!this.value(state, offset, registerWidth(bank, svl, svl) >> 3)) return false;
      const defined = DEFINED_BITS[bank];
      if (defined !== undefined && BigInt(this.text.slice(start + 1, this.at - 1)) & ~defined) return false;
    } while (this.take(COMMA));
    return this.take(CLOSE);
  }

  /** Reads regions that are in address order. */
  private memory(accept: (region: Region) => boolean): boolean {
    if (!this.take(OPEN)) return false;
    let end = 0n;
    do {
      const start = this.string();
      const digits = this.take(COLON) ? this.string() : undefined;
      if (!start || !ADDRESS.test(start) || !digits || digits.length % 2 !== 0 || !BYTES.test(digits)) return false;
      const address = BigInt(start);
      if (address < end || !accept({ address, bytes: Buffer.from(digits, "hex") })) return false;
      end = address + BigInt(digits.length / 2);
    } while (this.take(COMMA));
    return this.take(CLOSE);
  }

  /** Reads a `0x` string into `size` bytes. */
  private value(state: Uint8Array, offset: number, size: number): boolean {
    const { text } = this;
    if (!text.startsWith('"0x', this.at)) return false;
    const first = this.at + 3;
    let at = text.indexOf('"', first);
    if (at <= first || at - first > size * 2) return false;
    this.at = at + 1;
    let codes = 0;
    let digits = 0;
    let to = offset;
    for (; at > first; at -= 2) {
      const low = text.charCodeAt(at - 1);
      const high = at - 2 < first ? 0x30 : text.charCodeAt(at - 2);
      const byte = (DIGITS[high & 127] << 4) | DIGITS[low & 127];
      state[to++] = byte;
      digits |= byte;
      codes |= low | high;
    }
    while (to < offset + size) state[to++] = 0;
    return digits >= 0 && codes < 128;
  }

  /** The text between two quotes, which each caller then holds to a pattern that has no escape in it. */
  private string(): string | undefined {
    const { text, at } = this;
    const end = text.charCodeAt(at) === QUOTE ? text.indexOf('"', at + 1) : -1;
    if (end < 0) return undefined;
    this.at = end + 1;
    return text.slice(at + 1, end);
  }

  /** Takes a mark, and the space that Python writes after it. */
  private take(code: number): boolean {
    if (this.text.charCodeAt(this.at) !== code) return false;
    if (this.text.charCodeAt(++this.at) === SPACE) this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }
}

/** Writes a region over the one of `memory` that holds all of it, if there is one. */
function overlay(memory: readonly Region[]): (region: Region) => boolean {
  return ({ address, bytes }) => {
    const under = memory.findLast((region) => region.address <= address);
    const offset = under ? Number(address - under.address) : 0;
    if (!under || offset + bytes.length > under.bytes.length) return false;
    under.bytes.set(bytes, offset);
    return true;
  };
}
