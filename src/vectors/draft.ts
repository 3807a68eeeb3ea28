import { BANKS, type Register, registerAt, registerWidth } from "../../runtime/state/layout.js";
import { writeBytes } from "../../runtime/values/bytes.js";
import type { State } from "../cases/case.js";
import { bytesToHex, numberText, trimmed } from "../cases/hex.js";
import { drawFPCR, drawFPMR, drawFPSR, drawNZCV } from "./controls.js";
import type { Hints } from "./hints.js";
import { drawGeneral } from "./integers.js";
import { VectorDrawer } from "./lanes.js";
import { MemoryDrawer, USER_MEMORY } from "./memory.js";
import { drawPredicate } from "./predicates.js";
import type { Random } from "./random.js";
import { type Setup, STREAMING_WITH_ZA } from "./setup.js";

const [FPCR, FPSR, FPMR, NZCV, ZT0] = [BANKS.FPCR, BANKS.FPSR, BANKS.FPMR, BANKS.NZCV, BANKS.ZT0].map(({ offset }) =>
  registerAt(offset),
);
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
    private readonly random: Random,
    private readonly hints: Hints,
    private readonly laneSizes: ReadonlyMap<string, number>,
  ) {
    this.memory = new MemoryDrawer(random);
    this.vectors = new VectorDrawer(random, hints);
    this.defaultLaneBits = random.pick(laneSizes.size > 0 ? [...laneSizes.values()] : LANE_BITS);
    // An instruction reads these two without telling the tracer.
    if (random.chance(hints.floating ? 1 : 0.2)) this.fill(FPCR);
    if (random.chance(0.15)) this.fill(FPSR);
  }

  /** The length in bytes of a Z register. */
  get vectorBytes(): number {
    const { svcr, svl, vl } = this.setup;
    return (svcr & 1 ? svl : vl) / 8;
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
      state.mem[`0x${address.toString(16)}`] = bytesToHex(bytes);
    }
    return state;
  }

  /** The register of that index, wrapping at the ends of the bank. */
  private registerOf(bank: Register["bank"], index: number): Register {
    const count = bank === "ZAvector" ? this.setup.svl / 8 : BANKS[bank].count;
    return registerAt(BANKS[bank].offset + ((index + count) % count) * BANKS[bank].stride);
  }

  private draw({ name, bank }: Register): Uint8Array | undefined {
    const { random, setup } = this;
    const size = registerWidth(bank, setup.svl, this.vectorBytes * 8) / 8;
    const laneBytes = (this.laneSizes.get(bank === "ZAvector" ? "za" : name) ?? this.defaultLaneBits) / 8;
    switch (bank) {
      case "X":
        this.lastGeneral = drawGeneral(random, this.vectorBytes, this.lastGeneral);
        return this.lastGeneral;
      case "SP": {
        const bytes = new Uint8Array(size);
        const misalignment = random.chance(0.04) ? random.between(1, 15) : 0;
        writeBytes(bytes, 0, size, USER_MEMORY + BigInt(0x400 + random.below(64) * 16 + misalignment));
        return bytes;
      }
      case "P":
        return drawPredicate(random, size, laneBytes, this.hints.counters || random.chance(0.03));
      case "Z":
        return this.vectors.draw(size, Math.min(laneBytes, 8));
      // While ZA is off its storage holds nothing, and no program could set it.
      case "ZAvector":
        return setup.svcr & 2 ? this.vectors.draw(size, Math.min(laneBytes, 8)) : undefined;
      case "ZT0":
        return setup.svcr & 2 ? random.bytes(size) : undefined;
      case "FPCR":
        return drawFPCR(random);
      case "FPSR":
        return drawFPSR(random);
      case "FPMR":
        return drawFPMR(random);
      case "NZCV":
        return drawNZCV(random);
      case "SVCR":
        return undefined;
      default:
        return undefined;
    }
  }
}
