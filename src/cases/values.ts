/** Reads the numbers, registers and memory of a case, in any spelling that has one meaning. */

import { InputError, printable, quoted } from "../../common/text/errors.js";
import { DEFINED_BITS, type Register, registerNamed, registerWidth, stateSize } from "../../runtime/state/layout.js";
import { hexText } from "../../runtime/values/text.js";
import { type Case, type MemoryMap, type State, vectorLength } from "./case.js";
import { isPlainNumber, trimmed } from "./hex.js";
import { Numeral, stringifyJson } from "./json.js";

export function bad(message: string): never {
  throw new InputError(message);
}

export function shown(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  const text = typeof value === "bigint" ? `${value}` : (stringifyJson(value) ?? "nothing");
  return printable(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Numeral);
}

const NOT_HEX = /[^0-9a-f]/;

/** An unsigned number as a lower-case `0x` string. `what` names it in errors. */
export function readNumber(value: unknown, what: string): string {
  if (typeof value === "string" || (value instanceof Numeral && /^0x/i.test(value.text))) {
    const text = (typeof value === "string" ? value : value.text).trim().replaceAll("_", "").toLowerCase();
    if (isPlainNumber(text)) return text;
    if (/^[0-9a-f]+$/.test(text))
      bad(`${what}: ${shown(value)} has no 0x, so it could be hex or decimal: write 0x and hex digits`);
    bad(`${what}: ${shown(value)} is not a number: write 0x and hex digits`);
  }
  let number = value;
  if (value instanceof Numeral) {
    const text = value.text.replaceAll("_", "");
    if (/^0\d/.test(text)) bad(`${what}: ${shown(value.text)} has a leading zero and no 0x: write 0x and hex digits`);
    if (!/^-?\d+$/.test(text)) bad(`${what}: ${shown(value)} is not an integer: write its bits as a 0x string`);
    number = Number(text);
  }
  if (typeof number !== "number" && typeof number !== "bigint")
    bad(`${what}: expected a 0x string, found ${shown(value)}`);
  if (number < 0 || Object.is(number, -0)) bad(`${what}: ${shown(value)} is negative: write its bits as a 0x string`);
  if (typeof number === "number" && !Number.isSafeInteger(number)) {
    if (number < 2 ** 53) bad(`${what}: ${shown(value)} is not an integer: write its bits as a 0x string`);
    bad(`${what}: ${shown(value)} is not below 2^53, where JSON integers stop being exact: write it as a 0x string`);
  }
  return hexText(number);
}

export function fits(value: string, width: number): boolean {
  return value.length - 2 <= width / 4 || trimmed(value).length - 2 <= width / 4;
}

/** The register with this name, in any letter case. */
export function readRegister(name: string, svl: number, where?: string): Register {
  const plain = name.trim().toLowerCase();
  const register = registerNamed(plain);
  if (register && register.offset < stateSize(svl)) return register;
  let hint =
    "the registers are x0-x30, sp, pc, z0-z31, p0-p15, ffr, za[N], zt0, svcr, fpcr, fpsr, fpmr, nzcv, tpidr_el0 and tpidr2_el0";
  if (plain.startsWith("za")) hint = `at svl ${svl}, ZA's array vectors are za[0] to za[${svl / 8 - 1}]`;
  const whole = plain.replace(/^w/, "x").replace(/^pn/, "p");
  if (whole !== plain && registerNamed(whole)) hint = `give it as ${whole}`;
  return bad(`${where ? `${where}: ` : ""}unknown register ${quoted(name)}: ${hint}`);
}

/** `initial` or `final`. `svcr` is the value in force unless the state gives its own. */
export function readState(value: unknown, where: string, lengths: Pick<Case, "svl" | "vl">, svcr: string): State {
  if (value === undefined || value === null) return {};
  if (!isObject(value)) bad(`${where}: expected an object of registers, found ${shown(value)}`);
  const registers = standardRegisters(value, lengths.svl);
  if (!registers) return readState(respelled(value, where, lengths.svl), where, lengths, svcr);
  const state = (value.mem === undefined ? value : { ...value, mem: readMemory(value.mem, `${where}.mem`) }) as State;
  const vl = vectorLength(lengths, (state.svcr as string | undefined) ?? svcr);
  for (const { name, bank } of registers) {
    const text = state[name] as string;
    const width = registerWidth(bank, lengths.svl, vl);
    if (!fits(text, width)) {
      const digits = trimmed(text).length - 2;
      bad(`${where}.${name}: the value is too wide: it has ${digits} hex digits, and ${name} has ${width} bits`);
    }
    const defined = DEFINED_BITS[bank];
    if (defined !== undefined && BigInt(text) & ~defined) {
      bad(`${where}.${name}: ${trimmed(text)} sets a bit that ${name} lacks: it has only ${hexText(defined)}`);
    }
  }
  return state;
}

/** The registers that a state lists, if each has its standard name and a value in the standard spelling. */
function standardRegisters(state: Record<string, unknown>, svl: number): Register[] | undefined {
  const registers: Register[] = [];
  const size = stateSize(svl);
  for (const name in state) {
    if (name === "mem") continue;
    const register = registerNamed(name);
    const value = state[name];
    if (!register || register.offset >= size || typeof value !== "string" || !isPlainNumber(value)) return undefined;
    registers.push(register);
  }
  return registers;
}

function respelled(given: Record<string, unknown>, where: string, svl: number): Record<string, unknown> {
  const state: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const plain = key.trim().toLowerCase();
    const isV = /^v([12]?\d|3[01])$/.test(plain);
    const name = plain === "mem" ? "mem" : readRegister(isV ? `z${plain.slice(1)}` : key, svl, where).name;
    if (name in state) bad(`${where}: ${name} is given twice`);
    state[name] = name === "mem" ? value : readNumber(value, `${where}.${isV ? plain : name}`);
    if (isV && !fits(state[name] as string, 128))
      bad(`${where}.${plain}: the value is too wide: ${plain} has 128 bits`);
  }
  return state;
}

function readMemory(value: unknown, where: string): MemoryMap {
  if (!isObject(value)) bad(`${where}: expected an object of addresses and bytes, found ${shown(value)}`);
  const mem: MemoryMap = {};
  for (const [key, given] of Object.entries(value)) {
    const address = readNumber(key, `${where} address`);
    if (!fits(address, 64)) bad(`${where}: the address ${quoted(key)} is wider than 64 bits`);
    if (address in mem) bad(`${where}: the address ${quoted(key)} is given twice`);
    const place = `${where} at ${trimmed(address)}`;
    if (typeof given !== "string") bad(`${place}: expected a string of hex bytes, found ${shown(given)}`);
    const bytes = NOT_HEX.test(given) ? given.replace(/[\s_]+/g, "").toLowerCase() : given;
    if (bytes.startsWith("0x"))
      bad(`${place}: 0x would make it a number: write the bytes in address order, with no 0x`);
    if (NOT_HEX.test(bytes)) bad(`${place}: ${quoted(given)} is not hex bytes`);
    if (bytes.length % 2 !== 0) bad(`${place}: an odd number of hex digits: each byte takes two`);
    mem[address] = bytes;
  }
  mappedRanges(mem, where);
  return mem;
}

interface Range {
  readonly start: bigint;
  end: bigint;
}

/** The ranges that `mem` covers, in order, with those that touch joined. */
function mappedRanges(mem: MemoryMap, where: string): Range[] {
  const given = Object.entries(mem)
    .filter(([, bytes]) => bytes !== "")
    .map(([address, bytes]) => ({ start: BigInt(address), end: BigInt(address) + BigInt(bytes.length / 2) }))
    .sort((a, b) => (a.start < b.start ? -1 : 1));
  const ranges: Range[] = [];
  for (const range of given) {
    const last = ranges.at(-1);
    if (range.end > 1n << 64n) bad(`${where}: the bytes at ${hexText(range.start)} run past the last address`);
    if (last && range.start < last.end) bad(`${where}: the byte at ${hexText(range.start)} is given twice`);
    if (last?.end === range.start) last.end = range.end;
    else ranges.push(range);
  }
  return ranges;
}

/** An instruction maps no memory, so `final` can list only what `initial` does. */
export function checkMapped(final: MemoryMap, initial: MemoryMap = {}): void {
  const mapped = mappedRanges(initial, "initial.mem");
  let index = 0;
  for (const { start, end } of mappedRanges(final, "final.mem")) {
    while (index < mapped.length && mapped[index].end <= start) index++;
    const range: Range | undefined = mapped[index];
    const outside = !range || range.start > start ? start : range.end < end ? range.end : undefined;
    if (outside !== undefined) bad(`final.mem: the byte at ${hexText(outside)} is not mapped in initial.mem`);
  }
}
