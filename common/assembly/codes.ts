/** Constants that a word holds in a code, from their bits to their text and back. */
import type { Code } from "./syntax.js";
import { systemRegisterName, systemRegisterNumber } from "./system-registers.js";

const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;

/** The value of `N:immr:imms` in `size` bits: a rotated run of ones, repeated. */
function bitmaskOf(held: number, size: number): bigint | undefined {
  const width = 2 ** (31 - Math.clz32(((held >> 6) & 0x40) | (~held & 0x3f)));
  const [run, rotation] = [(held % width) + 1, BigInt((held >> 6) % width)];
  if (width < 2 || width > size || run === width) return undefined;
  const element = ((ones(run) >> rotation) | (ones(run) << (BigInt(width) - rotation))) & ones(width);
  return element * (ones(size) / ones(width));
}

function bitmaskFor(value: bigint, size: number): number | undefined {
  let width = size;
  while (width > 2 && (value & ones(width / 2)) === ((value >> BigInt(width / 2)) & ones(width / 2))) width /= 2;
  const digits = (value & ones(width)).toString(2).padStart(width, "0");
  const run = digits.replaceAll("0", "").length;
  const start = (digits + digits).indexOf("1".repeat(run).padStart(width, "0"));
  if (start < 0 || run === 0 || run === width) return undefined;
  return (width === 64 ? 0x1000 : 0) | (start << 6) | ((-2 * width) & 0x3f) | (run - 1);
}

/** `hw:imm16`, with the least shift that will do. */
function wideFor(value: bigint, size: number): number | undefined {
  for (let shift = 0; shift < size; shift += 16) {
    const part = (value >> BigInt(shift)) & 0xffffn;
    if (part << BigInt(shift) === value) return (shift << 12) | Number(part);
  }
  return undefined;
}

/** Whether a move of a plainer immediate gives this value too, and so has the better claim to its text. */
function isPlainer(value: bigint, { size, unless }: Extract<Code, { kind: "bitmask" }>): boolean {
  if (unless === "wide") return [value, value ^ ones(size)].some((one) => wideFor(one, size) !== undefined);
  const signed = BigInt.asIntN(size, value);
  return (
    unless === "byte" && [signed, signed >> 8n].some((byte, at) => BigInt.asIntN(8, byte) << BigInt(8 * at) === signed)
  );
}

function floatOf(held: number): number {
  return (held & 0x80 ? -1 : 1) * (1 + (held & 15) / 16) * 2 ** ((((held >> 4) & 7) ^ 4) - 3);
}

function bytesOf(held: number): bigint {
  return BigInt(`0x${held.toString(2).replace(/./g, (bit) => (bit === "1" ? "ff" : "00"))}`);
}

/** As LLVM prints it. Nothing if the bits are reserved. */
export function printCode(code: Code, held: number): string | undefined {
  switch (code.kind) {
    case "float":
      return floatOf(held).toFixed(8);
    case "bytes":
      return held === 0 ? "0".repeat(16) : `0x${bytesOf(held).toString(16).padStart(14, "0")}`;
    case "system":
      return systemRegisterName(held, code.access);
    case "wide": {
      const value = BigInt(held & 0xffff) << BigInt(16 * (held >> 16));
      return String(BigInt.asIntN(code.size, code.inverted ? ~value : value));
    }
    case "bitmask": {
      const value = bitmaskOf(held, code.size);
      if (value === undefined || isPlainer(value, code)) return undefined;
      const signed = BigInt.asIntN(code.size, value);
      if (code.unless === "wide" || (code.unless && signed === BigInt.asIntN(16, value))) return String(signed);
      if (code.unless && value <= 0xffffn) return String(value);
      return `0x${(code.inverted ? value ^ ones(code.size) : value).toString(16)}`;
    }
  }
}

const BYTES = Array.from({ length: 256 }, (_, held) => held);

/** The bits for a constant in canonical spelling, if it has any. */
export function readCode(code: Code, text: string): number | undefined {
  if (code.kind === "system") return systemRegisterNumber(text, code.access);
  if (code.kind === "float") return BYTES.find((held) => floatOf(held) === Number(text));
  if (!/^-?\d+$/.test(text)) return undefined;
  const [written, size] = [BigInt(text), code.kind === "bytes" ? 64 : code.size];
  // Compilers write a negative number of any size as 64 bits.
  const above = BigInt.asIntN(64, written) >> BigInt(size);
  if (written >> 64n > 0n || written < -(1n << 63n) || (above !== 0n && above !== -1n)) return undefined;
  if (code.kind === "bytes") return BYTES.find((held) => bytesOf(held) === BigInt.asUintN(64, written));
  const value = BigInt.asUintN(size, code.inverted ? ~written : written);
  if (code.kind === "wide") return wideFor(value, size);
  return isPlainer(value, code) ? undefined : bitmaskFor(value, size);
}

/** What a message calls the constants of a code. */
export function describeCode(code: Code): string {
  switch (code.kind) {
    case "float":
      return "a constant of n/16 times 2^r (n 16 to 31, r -3 to 4, either sign)";
    case "bytes":
      return "a 64-bit immediate whose bytes are each 0x00 or 0xff";
    case "system":
      return `a system register that can be ${code.access === "read" ? "read" : "written"}`;
    case "wide":
      return `${code.inverted ? "the inverse of " : ""}a 16-bit immediate shifted by a multiple of 16`;
    case "bitmask":
      return `${code.inverted ? "the inverse of " : ""}a bitmask (a rotated run of ones, repeated)`;
  }
}
