/** QEMU's process, as a machine whose registers and memory can be read and set, and that can be stepped. */
import { UsageError } from "../../../runtime/outcome.js";
import { BANKS, type BankName } from "../../../runtime/state/layout.js";
import { EXECUTE, READ } from "../../../runtime/state/memory.js";
import { PAGE } from "../linux/address-space.js";
import { callNumber } from "../linux/call-names.js";
import { MAP } from "../linux/memory-calls.js";
import { RETURN_CODE } from "../linux/signals.js";
import { type Range, words } from "../linux/user.js";
import { PRCTL } from "../linux/vector-state.js";
import type { Registers } from "../replay.js";
import { bufferOf, CORE, coreText, flagsText, partsOf, readSlots, type Slot } from "./register-map.js";
import type { Stub } from "./stub.js";

/** GDB's numbers for signals. */
export const STOP = { ILL: 4, TRAP: 5 } as const;

const SVC = 0xd4000001;
const BRK = 0xd4200000;
/** `msr REGISTER, x0`. The stub can't set these, or does without telling QEMU's translator. */
const SET_FROM_X0: Partial<Record<BankName, number>> = { SVCR: 0xd51b4240, FPCR: 0xd51b4400, FPMR: 0xd51b4440 };
/** What the helper page holds, after RETURN_CODE. */
const HELPERS = [SVC, ...Object.values(SET_FROM_X0)];
const SPARE = 64n;
const CHUNK = 2048;
const SET_PARENT_DEATH_SIGNAL = 1;

const hex = (value: bigint | number): string => value.toString(16);
const codeOf = (list: readonly number[]): Buffer => Buffer.from(Uint32Array.from(list).buffer);

export class Remote {
  /** The address of a page of our own code in the process. */
  helper = 0n;
  /** The bits of PSTATE besides the flags, as they were last read. `setRegisters` writes them. */
  modes = "";
  private lengths = { svl: 0, vl: 0 };

  private constructor(
    readonly stub: Stub,
    readonly slots: ReadonlyMap<string, Slot>,
    /** Where the program starts. */
    readonly entry: bigint,
  ) {}

  static async open(stub: Stub): Promise<Remote> {
    const slots = await readSlots(stub);
    const [core] = await stub.send(CORE.REQUEST, 1);
    const entry = Buffer.from(core, "hex").readBigUInt64LE(CORE.PC);
    const remote = new Remote(stub, slots, entry);
    remote.modes = core.slice(CORE.CPSR * 2);
    const [first] = await remote.read([{ address: entry, size: 4 }]);
    await remote.write(entry, codeOf([SVC]));
    const page = [0, PAGE, READ | EXECUTE, MAP.PRIVATE | MAP.ANONYMOUS, -1, 0];
    remote.helper = await remote.call("mmap", page, entry);
    await remote.write(entry, first);
    await remote.write(remote.helper, Buffer.concat([RETURN_CODE, codeOf(HELPERS)]));
    await remote.call("prctl", [SET_PARENT_DEATH_SIGNAL, 9]);
    // No core file is left if QEMU aborts.
    await remote.call("setrlimit", [4, remote.helper + PAGE - 16n]);
    return remote;
  }

  /** Makes a system call. It changes registers, so `setRegisters` must follow. */
  async call(name: string, args: readonly (bigint | number)[], at: bigint = this.helperFor(SVC)): Promise<bigint> {
    const values = Object.assign(Array<bigint | number>(9).fill(0), args, { 8: callNumber(name) });
    await this.command(values.map((value, number) => `P${hex(number)}=${words([value]).toString("hex")}`));
    await this.step(at);
    return Buffer.from((await this.stub.ask(["p0"]))[0], "hex").readBigInt64LE();
  }

  /** Runs the instruction at an address, and gives the signal that stopped it. */
  step(address: bigint): Promise<number> {
    return this.stub.resume(`s${hex(address)}`);
  }

  /** Runs `code` with no stop inside it, as if its last instruction lay at `address`. */
  async stepTogether(code: readonly number[], address: bigint): Promise<number> {
    await this.write(this.helper + SPARE, codeOf([...code, BRK]));
    const signal = await this.stub.resume(`c${hex(this.helper + SPARE)}`);
    await this.command([`P20=${words([signal === STOP.TRAP ? address + 4n : address]).toString("hex")}`]);
    return signal;
  }

  /** A copy of `like.state`, with the process's own value for each register that it shows. */
  async registers(like: Registers): Promise<Buffer> {
    const state = Buffer.from(like.state);
    const slots = [...this.slots.values()];
    const read = async (some: readonly Slot[], first = ""): Promise<string> => {
      const replies = await this.stub.send(first + some.map(({ request }) => request).join(""), some.length + +!!first);
      for (const [index, slot] of some.entries()) {
        const value = Buffer.from(replies[index + +!!first], "hex");
        const parts = partsOf(slot, { ...lengthsOf(like), state });
        const { bank, offset } = slot.register;
        if (bank !== "ZAvector" && parts.length > 0) state.fill(0, offset, offset + BANKS[bank].stride);
        for (const [from, to, size] of parts) value.copy(state, to, from, from + size);
      }
      return replies[0];
    };
    // SVCR comes first, since it says how long the others are.
    const [control, others] = [true, false].map((is) =>
      slots.filter(({ register }) => (register.bank === "SVCR") === is),
    );
    const text = await read(control, CORE.REQUEST);
    const core = Buffer.from(text, "hex");
    core.copy(state, 0, 0, CORE.PC);
    core.copy(state, BANKS.PC.offset, CORE.PC, CORE.CPSR);
    state[BANKS.NZCV.offset + 3] = core[CORE.CPSR + 3] & 0xf0;
    this.modes = text.slice(CORE.CPSR * 2);
    await read(others.filter((slot) => partsOf(slot, { ...lengthsOf(like), state }).length > 0));
    return state;
  }

  /** The slots in which two states differ. */
  differingSlots(registers: Registers, other: Buffer): Slot[] {
    const state = bufferOf(registers.state);
    return [...this.slots.values()].filter((slot) =>
      partsOf(slot, registers).some(([, at, size]) => state.compare(other, at, at + size, at, at + size) !== 0),
    );
  }

  async setRegisters(given: Registers, modes: string = this.modes): Promise<void> {
    const wanted = { ...lengthsOf(given), state: Buffer.from(given.state) };
    await this.setLengths(wanted);
    let slots = this.differingSlots(wanted, await this.registers(wanted));
    // A change of mode resets other registers.
    for (const bank of ["SVCR", "FPCR", "FPMR"] as const) {
      if (!slots.some(({ register }) => register.bank === bank)) continue;
      await this.command([`P0=${wanted.state.toString("hex", BANKS[bank].offset, BANKS[bank].offset + 8)}`]);
      await this.step(this.helperFor(SET_FROM_X0[bank] ?? 0));
      if (bank === "SVCR") slots = this.differingSlots(wanted, await this.registers(wanted));
    }
    const packets = slots
      .filter(({ register }) => !SET_FROM_X0[register.bank])
      .map((slot) => {
        const value = Buffer.alloc(slot.bytes);
        for (const [to, from, size] of partsOf(slot, wanted)) wanted.state.copy(value, to, from, from + size);
        return `P${hex(slot.number)}=${value.toString("hex")}`;
      });
    await this.command([
      ...packets,
      `G${coreText(wanted.state)}${modes.slice(0, 6)}${flagsText(wanted.state)}${modes[7]}`,
    ]);
    this.modes = modes;
  }

  async read(ranges: readonly Range[]): Promise<Buffer[]> {
    const requests = ranges.map(({ address, size }) => `m${hex(address)},${hex(size)}`);
    return (await this.stub.ask(requests)).map((reply, index) => {
      if (reply.length !== ranges[index].size * 2) this.refuse(requests[index], reply);
      return Buffer.from(reply, "hex");
    });
  }

  async write(address: bigint, bytes: Uint8Array): Promise<void> {
    const packets: string[] = [];
    for (let at = 0; at < bytes.length; at += CHUNK) {
      const part = bufferOf(bytes.subarray(at, at + CHUNK));
      packets.push(`M${hex(address + BigInt(at))},${hex(part.length)}:${part.toString("hex")}`);
    }
    await this.command(packets);
  }

  private async setLengths(wanted: Registers): Promise<void> {
    for (const [key, option, sign] of [
      ["vl", PRCTL.SVE_SET_VL, "p0"],
      ["svl", PRCTL.SME_SET_VL, "svcr"],
    ] as const) {
      if (this.lengths[key] === wanted[key] || !this.slots.has(sign)) continue;
      const bytes = await this.call("prctl", [option, wanted[key] / 8]);
      // A processor with SME and no SVE has the predicates, but only one length outside streaming mode.
      const given = bytes < 0n && key === "vl" ? 128 : Number(bytes) * 8;
      if (given !== wanted[key]) throw new UsageError(`QEMU did not take a vector length of ${wanted[key]} bits`);
      this.lengths[key] = given;
    }
  }

  private helperFor(word: number): bigint {
    return this.helper + BigInt(RETURN_CODE.length + HELPERS.indexOf(word) * 4);
  }

  private async command(packets: readonly string[]): Promise<void> {
    for (const [index, reply] of (await this.stub.ask(packets)).entries()) {
      if (reply !== "OK") this.refuse(packets[index], reply);
    }
  }

  private refuse(packet: string, reply: string): never {
    throw new UsageError(`QEMU's GDB stub answered ${JSON.stringify(reply.slice(0, 20))} to ${packet.slice(0, 30)}`);
  }
}

function lengthsOf({ svl, vl }: Registers): Pick<Registers, "svl" | "vl"> {
  return { svl, vl };
}
