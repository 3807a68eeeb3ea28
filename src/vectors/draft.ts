import type { EncodingInfo } from "../../runtime/definition.js";
import { BANKS, type Register, registerAt, registerWidth } from "../../runtime/state/layout.js";
import { readBytes, writeBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import type { State } from "../cases/case.js";
import { bytesToHex, numberText, trimmed } from "../cases/hex.js";
import { drawFPCR, drawFPMR, drawFPSR, drawNZCV } from "./controls.js";
import type { Hints } from "./hints.js";
import { drawGeneral, drawSize } from "./integers.js";
import { VectorDrawer } from "./lanes.js";
import { MemoryDrawer, USER_MEMORY } from "./memory.js";
import { drawFFR, drawPredicate } from "./predicates.js";
import type { Random } from "./random.js";
import { prefersStreaming, type Setup, STREAMING_WITH_ZA } from "./setup.js";

const [FPCR, FPSR, FPMR, NZCV, ZT0, PC, FFR, TPIDR, TPIDR2] = (
  ["FPCR", "FPSR", "FPMR", "NZCV", "ZT0", "PC", "FFR", "TPIDR_EL0", "TPIDR2_EL0"] as const
).map((bank) => registerAt(BANKS[bank].offset));
/** Where code may lie: each is a page boundary, and the last a place where a carry leaves the low word. */
const CODE = [0x2000_0000n, 0x2468_0000n, 0x7_0000_0000n];
const LANE_BITS = [8, 16, 32, 64];

/** A case in the making. It starts with its control registers, and gains each other one when that is first needed. */
export class Draft {
  /** Little-endian, and as wide as the register is in this case. */
  readonly values = new Map<Register, Uint8Array>();
  readonly memory: MemoryDrawer;
  private readonly vectors: VectorDrawer;
  /** For a register that the assembly gives no lane size. */
  private readonly defaultLaneBits: number;
  private lastGeneral: Uint8Array | undefined;

  constructor(
    readonly setup: Setup,
    readonly random: Random,
    readonly encoding: EncodingInfo,
    readonly hints: Hints,
    private readonly laneSizes: ReadonlyMap<string, number>,
  ) {
    this.memory = new MemoryDrawer(random, {
      edges: hints.firstFault ? 40 : 6,
      tags: encoding.group === "base" ? 0.05 : 0,
    });
    this.vectors = new VectorDrawer(random, hints);
    this.defaultLaneBits = random.pick(laneSizes.size > 0 ? [...laneSizes.values()] : LANE_BITS);
    // An instruction reads these two without telling the tracer.
    if (random.chance(hints.floating ? 1 : 0.2)) this.fill(FPCR);
    if (random.chance(0.15)) this.fill(FPSR);
    if (hints.branches) this.fill(PC);
  }

  get pc(): bigint | undefined {
    const bytes = this.values.get(PC);
    return bytes && readBytes(bytes, 0, 8);
  }

  /** The length in bytes of a Z register. */
  get vectorBytes(): number {
    const { svcr, svl, vl } = this.setup;
    return (svcr & 1 ? svl : vl) / 8;
  }

  laneBytesOf({ name, bank }: Register): number {
    return (this.laneSizes.get(bank === "ZAvector" ? "za" : name) ?? this.defaultLaneBits) / 8;
  }

  /** Mostly has the `size` bytes at `address` equal one of the general registers in `data`, or a pair from it on. */
  echo(address: bigint, size: number, data: readonly Register[]): void {
    const { random } = this;
    const general = data.filter(({ bank }) => bank === "X");
    if (general.length === 0 || random.chance(0.25)) return;
    const { index } = random.pick(general);
    const part = size > 8 || (size === 8 && general.length > 2) ? size / 2 : size;
    for (let at = 0; at < size; at += part) {
      const bytes = this.values.get(this.registerOf("X", part < size ? (index & ~1) + at / part : index));
      if (bytes) this.memory.plant(address + BigInt(at), bytes.subarray(0, part));
    }
  }

  /** Gives the register a value, and returns it, unless it has one or can't hold one in this case. */
  fill(register: Register): Uint8Array | undefined {
    if (this.values.has(register)) return undefined;
    const bytes = this.draw(register);
    if (bytes) this.values.set(register, bytes);
    return bytes;
  }

  /** Fills the registers that were written unread, so that a missed write shows, and a few that should not change. */
  addBystanders(written: ReadonlySet<Register>): void {
    const { random } = this;
    if (random.chance(0.9)) for (const register of written) if (register !== FPSR) this.fill(register);
    const used = [...this.values.keys()].filter(({ bank }) => BANKS[bank].count > 1);
    for (let count = random.between(1, 3); count > 0; count--) {
      if (used.length > 0 && random.chance(0.6)) {
        const { bank, index } = random.pick(written.size > 0 && random.chance(0.6) ? [...written] : used);
        this.fill(this.registerOf(bank, index + random.pick([-1, 1])));
      } else if (random.chance(0.25)) this.fill(random.pick([NZCV, NZCV, FPMR, ZT0]));
      else this.fill(this.registerOf(random.pick(["X", "P", "Z", "ZAvector"]), random.below(256)));
    }
    if (prefersStreaming(this.encoding)) return;
    if (random.chance(0.5)) this.fill(NZCV);
    if (random.chance(0.1)) this.fill(random.pick([FFR, TPIDR, TPIDR2]));
  }

  /** The state so far, as a case lists it. */
  initial(): State {
    const { svcr } = this.setup;
    // Nearly every case has other keys. An object with no prototype is a plain table, so V8 makes no class for each.
    const state: State = Object.create(null);
    if (svcr !== STREAMING_WITH_ZA) state.svcr = `0x${svcr}`;
    for (const [{ name, bank }, bytes] of [...this.values].sort(([a], [b]) => a.offset - b.offset)) {
      const text = numberText(bytes, 0, bytes.length);
      state[name] = BANKS[bank].stride > 8 ? text : trimmed(text);
    }
    for (const { address, bytes } of this.memory.regions()) {
      state.mem ??= {};
      state.mem[hexText(address)] = bytesToHex(bytes);
    }
    return state;
  }

  /** The register of that index, wrapping at the ends of the bank. */
  private registerOf(bank: Register["bank"], index: number): Register {
    const count = bank === "ZAvector" ? this.setup.svl / 8 : BANKS[bank].count;
    return registerAt(BANKS[bank].offset + ((index + count) % count) * BANKS[bank].stride);
  }

  /** Whether a program could set a register of this bank, on this machine and in this mode. */
  private canHold(bank: Register["bank"]): boolean {
    const { svcr, lacks } = this.setup;
    switch (bank) {
      case "P":
        return (svcr & 1) !== 0 || !lacks.has("FEAT_SVE");
      case "FFR":
        return !lacks.has(svcr & 1 ? "FEAT_SME_FA64" : "FEAT_SVE");
      case "ZAvector":
        return (svcr & 2) !== 0;
      case "ZT0":
        return (svcr & 2) !== 0 && !lacks.has("FEAT_SME2");
      case "FPMR":
        return !lacks.has("FEAT_FPMR");
      case "TPIDR2_EL0":
        return !lacks.has("FEAT_SME");
      default:
        return true;
    }
  }

  private draw(register: Register): Uint8Array | undefined {
    const { random, setup } = this;
    const { bank } = register;
    if (!this.canHold(bank)) return undefined;
    const size = registerWidth(bank, setup.svl, this.vectorBytes * 8) / 8;
    const laneBytes = this.laneBytesOf(register);
    switch (bank) {
      case "X":
        if (this.hints.copies && random.chance(0.98)) return drawSize(random);
        this.lastGeneral = drawGeneral(random, this.vectorBytes, this.lastGeneral);
        return this.lastGeneral;
      case "SP": {
        const misalignment = random.chance(0.04) ? random.between(1, 15) : 0;
        return addressBytes(USER_MEMORY + BigInt(0x400 + random.below(64) * 16 + misalignment));
      }
      case "PC":
        return addressBytes(random.pick(CODE) + BigInt(4 * (random.chance(0.15) ? -1 : random.between(-4096, 4096))));
      case "FFR":
        return drawFFR(random, size);
      case "P":
        return drawPredicate(random, size, laneBytes, this.hints.counters || random.chance(0.03));
      case "Z":
      case "ZAvector":
        return this.vectors.draw(size, Math.min(laneBytes, 8));
      case "ZT0":
      case "TPIDR_EL0":
      case "TPIDR2_EL0":
        return random.bytes(size);
      case "FPCR":
        return drawFPCR(random, setup.lacks);
      case "FPSR":
        return drawFPSR(random);
      case "FPMR":
        return drawFPMR(random);
      case "NZCV":
        return drawNZCV(random);
      default:
        return undefined;
    }
  }
}

function addressBytes(address: bigint): Uint8Array {
  const bytes = new Uint8Array(8);
  writeBytes(bytes, 0, 8, address);
  return bytes;
}
