/** Where QEMU's GDB stub keeps each of a machine's registers. */

import { BANKS, type Register, registerNamed, registerWidth } from "../../../runtime/state/layout.js";
import type { Registers } from "../replay.js";
import { padded, type Stub } from "./stub.js";

/** One of the stub's registers beyond the core ones. ZA is one, for which `register` is its first row. */
export interface Slot {
  readonly register: Register;
  readonly number: number;
  readonly bytes: number;
  /** The packet that reads it. */
  readonly request: string;
}

const NAMES: Readonly<Record<string, string>> = { za: "za[0]", tpidr: "tpidr_el0", tpidr2: "tpidr2_el0", FPMR: "fpmr" };
/** The reply to `g` holds X0 to X30, SP, PC and CPSR. */
export const CORE = { REQUEST: padded("g"), COUNT: 34, PC: 256, CPSR: 264, FLAGS_DIGIT: 534 } as const;

/** By the name of the machine's register. */
export async function readSlots(stub: Stub): Promise<Map<string, Slot>> {
  const slots = new Map<string, Slot>();
  let number = 0;
  for (const [, file] of (await document(stub, "target.xml")).matchAll(/href="([\w.-]+)"/g)) {
    for (const [tag] of (await document(stub, file)).matchAll(/<reg [^>]*>/g)) {
      const attribute = (key: string): string | undefined => new RegExp(` ${key}="(.*?)"`).exec(tag)?.[1];
      const name = attribute("name") ?? "";
      number = Number(attribute("regnum") ?? number);
      const register = registerNamed(NAMES[name] ?? name.replace(/^v(?=\d)/, "z"));
      if (register && number >= CORE.COUNT) {
        const request = padded(`p${number.toString(16)}`);
        slots.set(register.name, { register, number, bytes: Number(attribute("bitsize")) / 8, request });
      }
      number++;
    }
  }
  return slots;
}

async function document(stub: Stub, name: string): Promise<string> {
  let text = "";
  for (;;) {
    const [reply] = await stub.ask([`qXfer:features:read:${name}:${text.length.toString(16)},fff`]);
    text += reply.slice(1);
    if (reply[0] !== "m") return text;
  }
}

/** The parts of a slot that are in use: where each lies in the slot and in the machine's state, and its size. */
export function partsOf({ register, bytes }: Slot, { state, svl, vl }: Registers): [number, number, number][] {
  const { bank, offset } = register;
  const svcr = state[BANKS.SVCR.offset];
  if ((bank === "ZAvector" || bank === "ZT0") && (svcr & 2) === 0) return [];
  const size = Math.min(bytes, registerWidth(bank, svl, svcr & 1 ? svl : vl) / 8);
  if (bank !== "ZAvector") return [[0, offset, size]];
  return Array.from({ length: size }, (_, row) => [row * Math.sqrt(bytes), offset + row * BANKS[bank].stride, size]);
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** How the reply to `g` begins. */
export function coreText(state: Buffer): string {
  return state.toString("hex", 0, CORE.PC) + state.toString("hex", BANKS.PC.offset, BANKS.PC.offset + 8);
}

/** The digit that holds N, Z, C and V. */
export function flagsText(state: Buffer): string {
  return (state[BANKS.NZCV.offset + 3] >> 4).toString(16);
}
