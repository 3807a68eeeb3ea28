import { basename } from "node:path";
import { counted } from "../../common/text/counted.js";
import { quoted } from "../../common/text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import { type Outcome, UsageError } from "../../runtime/outcome.js";
import { BANKS } from "../../runtime/state/layout.js";
import { EXECUTE } from "../../runtime/state/memory.js";
import type { Tracer } from "../../runtime/trace.js";
import { hexText } from "../../runtime/values/text.js";
import { type Elf, readElf, readElfFile, SymbolTable } from "../elf/index.js";
import type { Model } from "../model/model.js";
import { machineOptions } from "../model/profile.js";
import { CALL_NAMES } from "./linux/call-names.js";
import { Exit } from "./linux/errno.js";
import { Identity } from "./linux/identity.js";
import { Kernel } from "./linux/kernel.js";
import type { Stream } from "./linux/open-file.js";
import type { SignalInfo } from "./linux/signal-frame.js";
import { SIGNAL } from "./linux/signal-names.js";
import { checkProgram, type Layout, layoutOf } from "./loader.js";
import type { ProgramOptions } from "./types.js";

export const DEFAULT_MEMORY_MIB = 2048;
export const MAX_MEMORY_MIB = 1 << 16;
const SVC = { mask: 0xffe0001f, value: 0xd4000001 } as const;
/** `si_code`: ILL_ILLOPC, TRAP_BRKPT, BUS_ADRALN and SEGV_MAPERR are all the first, and SEGV_ACCERR the second. */
const CODE = { FIRST: 1, FORBIDDEN: 2 } as const;

/** How a program ended: it exited, an instruction raised a signal, or the system sent one. */
export type Ending =
  | { readonly status: number }
  | { readonly signal: number; readonly outcome: Outcome; readonly detail: string | undefined }
  | { readonly signal: number; readonly why: string; readonly address: bigint };

export const isSystemCall = (word: number): boolean => (word & SVC.mask) >>> 0 === SVC.value;

/** A program, the machine that runs it and the system under it. Its memory is empty until it is loaded. */
export class Process {
  readonly elf: Elf;
  readonly argv: readonly string[];
  readonly environment: readonly string[];
  readonly limit: number;
  readonly machine: Machine;
  readonly kernel: Kernel;
  layout: Layout;

  private table: SymbolTable | undefined;

  constructor(
    readonly model: Model,
    readonly options: ProgramOptions,
    host: { streams: readonly Stream[]; onNote: (text: string) => void; tracer?: Tracer },
  ) {
    const { program, args = [], env = {}, profile = {}, dir, seed = 1 } = options;
    const name = typeof program === "string" ? program : "program";
    const cap = wholeNumber("memory", options.memory ?? DEFAULT_MEMORY_MIB, MAX_MEMORY_MIB) * 2 ** 20;
    this.limit = options.limit === undefined ? Number.POSITIVE_INFINITY : wholeNumber("limit", options.limit);
    this.argv = [name, ...args];
    this.environment = Object.entries(env).map(([key, value]) => `${key}=${value}`);
    const cut = [...this.argv, ...this.environment].find((text) => String(text).includes("\0"));
    if (cut !== undefined) throw new UsageError(`a program can't be given a null character, as in ${quoted(cut)}`);
    this.elf = typeof program === "string" ? readElfFile(program) : readElf(program, name);
    checkProgram(this.elf, name, cap);
    this.layout = layoutOf(this.elf);
    if (!model.info.encodings.some(({ group }) => group === "base")) {
      throw new UsageError(
        "this model lacks the base instructions, so it can run no program: " +
          "make one with `aslmodel generate RELEASE --out DIR`, and give it with --model DIR",
      );
    }
    const setup = machineOptions(model, profile, options);
    this.machine = model.createMachine({ ...setup, tracer: host.tracer });
    this.machine.set("svcr", 0n);
    this.machine.clearMonitor();
    this.machine.memory.limit = cap;
    const identity = new Identity(model.info, setup.without ?? []);
    this.kernel = new Kernel(this.machine, {
      streams: host.streams,
      onNote: host.onNote,
      identity,
      profile,
      dir,
      seed: wholeNumber("seed", seed),
    });
    this.kernel.name = basename(name);
  }

  get pc(): bigint {
    const { buffer, byteOffset } = this.machine.state;
    return new DataView(buffer, byteOffset).getBigUint64(BANKS.PC.offset, true);
  }

  get symbols(): SymbolTable {
    this.table ??= new SymbolTable(this.elf, this.layout.bias);
    return this.table;
  }

  /** Such as `0x400a10 <main+0x1c>`. */
  placeOf(address: bigint): string {
    const symbol = this.symbols.nameOf(address);
    return `${hexText(address)}${symbol ? ` <${symbol}>` : ""}`;
  }

  /** The instruction at an address, if one can be fetched there. */
  wordAt(address: bigint): number | undefined {
    const { memory } = this.machine;
    if (address & 3n || !memory.allows(address, 4, EXECUTE)) return undefined;
    const [a, b, c, d] = memory.read(address, 4);
    return (a | (b << 8) | (c << 16) | (d << 24)) >>> 0;
  }

  isAboutToExit(): boolean {
    return isSystemCall(this.wordAt(this.pc) ?? 0) && /^exit/.test(CALL_NAMES.get(this.kernel.callNumber) ?? "");
  }

  /** The ending of a program that has run as many instructions as it may. */
  overLimit(): Ending | undefined {
    if (this.machine.retired < this.limit) return undefined;
    const why = `the program reached the limit of ${counted(this.limit, "instruction")} (--limit)`;
    return { signal: SIGNAL.XCPU, why, address: this.pc };
  }

  /** Does what Linux does when the instruction at PC has this outcome. Gives the ending, if that ends the program. */
  handle(outcome: Outcome): Ending | undefined {
    const { machine, kernel } = this;
    const { detail } = machine;
    const address = this.pc;
    const word = this.wordAt(address) ?? 0;
    const id = outcome === "undefined" ? kernel.identity.read(word) : undefined;
    kernel.user.written = [];
    if (id === undefined && !(outcome === "exception" && isSystemCall(word))) {
      const info = signalFor(outcome, detail, address);
      // A word that the model lacks says nothing of what a processor would do.
      if (outcome === "unknown" || !kernel.signals.enter(info)) return { signal: info.signal, outcome, detail };
    } else {
      machine.set("pc", address + 4n);
      machine.retired++;
      try {
        if (id === undefined) kernel.call();
        else if ((word & 31) !== 31) machine.set(`x${word & 31}`, id);
      } catch (thrown) {
        if (!(thrown instanceof Exit)) throw thrown;
        return "status" in thrown.ending ? thrown.ending : { ...thrown.ending, address };
      }
    }
    machine.clearMonitor();
    return undefined;
  }
}

/** The address that a fault's detail names. */
export function faultAddress(detail = ""): bigint | undefined {
  const address = /address (0x[\da-f]+)/.exec(detail)?.[1];
  return address === undefined ? undefined : BigInt(address);
}

export function signalFor(outcome: Outcome, detail: string | undefined, pc: bigint): SignalInfo {
  const code = CODE.FIRST;
  if (outcome === "exception" && detail?.startsWith("brk")) return { signal: SIGNAL.TRAP, code, address: pc };
  if (outcome !== "fault") return { signal: SIGNAL.ILL, code, address: pc };
  const address = faultAddress(detail) ?? pc;
  if (detail?.includes("misaligned")) return { signal: SIGNAL.BUS, code, address };
  return { signal: SIGNAL.SEGV, code: detail?.includes("may not") ? CODE.FORBIDDEN : code, address };
}

function wholeNumber(name: string, value: number, max: number = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new UsageError(`${name} must be a whole number from 0 to ${max}, not ${value}`);
}
