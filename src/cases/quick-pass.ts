/**
 * The fast way through `check`. Nearly every case is in the standard spelling and agrees with the model, and that can
 * be seen without building an object: the text goes straight into a machine, and two blocks of bytes are compared.
 * It never refuses or explains a case. Whatever it is not sure of, it leaves to the full reader.
 */
import type { Machine } from "../../runtime/machine.js";
import { BANKS, DEFINED_BITS, registerNamed, registerWidth, stateSize } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { machineOptions } from "../model/profile.js";
import { NEXT_WORD } from "./case.js";
import type { Judge } from "./judge.js";
import { isAlwaysLabel } from "./keys.js";
import { Scanner } from "./scanner.js";

const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN = 0x7b;
const CLOSE = 0x7d;

const WORD = /^0x[0-9a-f]{8}$/;
const ADDRESS = /^0x[0-9a-f]{1,16}$/;
const BYTES = /^[0-9a-f]+$/;
const LABEL_KEY = /^[a-z_]+$/;
const LABEL_VALUE = /"[^"\\\n]*"|[1-9]\d{0,14}|0/y;
const FEATURES = /\["\w+"(?:, ?"\w+")*\]/y;
/** The most labels, and the most machines, that are kept. */
const MAX_KEPT = 256;
const LENGTH = /[1-9]\d{2,3}/y;

/** A machine, and the state that it should have after its step. */
interface Bench {
  readonly machine: Machine;
  readonly registers: Uint8Array;
  memory: Region[];
}

export class QuickPass extends Scanner {
  private readonly benches = new Map<number | string, Bench>();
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
  ) {
    super();
  }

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
    let vl: number | undefined;
    let without: string | undefined;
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
      else if (key === "vl" && !bench) vl = Number(this.match(LENGTH));
      else if (key === "without" && !bench) without = this.match(FEATURES) ?? "";
      else if (key === "initial") {
        bench = this.benchFor(svl, vl, without);
        if (!this.initial(bench)) return false;
      } else if (key === "final") {
        if (!bench || !this.state(bench.registers, bench.machine, overlay(bench.memory))) return false;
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
    if (this.labels.size >= MAX_KEPT || !LABEL_KEY.test(key) || !isAlwaysLabel(key)) return false;
    this.labels.add(key);
    return true;
  }

  /** Throws if there is no such machine. */
  private benchFor(svl: number, vl: number | undefined, without: string | undefined): Bench {
    const key = vl === undefined && without === undefined ? svl : `${svl} ${vl} ${without}`;
    let bench = this.benches.get(key);
    if (!bench) {
      const { model, profile } = this.judge.evaluator;
      const setting = { svl, vl, without: without === undefined ? undefined : JSON.parse(without) };
      const machine = model.createMachine(machineOptions(model, profile, setting));
      bench = { machine, registers: new Uint8Array(stateSize(svl)), memory: [] };
      if (this.benches.size >= MAX_KEPT) this.benches.clear();
      this.benches.set(key, bench);
    }
    return bench;
  }

  private initial(bench: Bench): boolean {
    const { machine } = bench;
    const { state } = machine;
    const memory: Region[] = [];
    machine.reset();
    if (!this.state(state, machine, (region) => memory.push(region) > 0)) return false;
    for (const { address, bytes } of memory) machine.memory.map(address, bytes);
    bench.registers.set(state);
    bench.memory = memory;
    return true;
  }

  /** Reads `initial` or `final`: its registers go over `state`, and its memory to `accept`. */
  private state(state: Uint8Array, { svl, vl }: Machine, accept: (region: Region) => boolean): boolean {
    if (!this.take(OPEN)) return false;
    if (this.take(CLOSE)) return true;
    this.states++;
    let hasMemory = false;
    // How long Z is depends on SVCR, which may come last.
    let needsLonger = false;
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
      if (!this.value(state, offset, registerWidth(bank, svl, Math.max(svl, vl)) >> 3)) return false;
      needsLonger ||= vl !== svl && (this.at - start - '"0x"'.length) * 4 > registerWidth(bank, svl, Math.min(svl, vl));
      const defined = DEFINED_BITS[bank];
      if (defined !== undefined && BigInt(this.text.slice(start + 1, this.at - 1)) & ~defined) return false;
    } while (this.take(COMMA));
    const length = state[BANKS.SVCR.offset] & 1 ? svl : vl;
    return this.take(CLOSE) && !(needsLonger && length < Math.max(svl, vl));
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
