/** Between bytes and hex. The conversions take only what is known to be valid. */
import { hexText } from "../../runtime/values/text.js";

const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function digit(text: string, at: number): number {
  const code = text.charCodeAt(at);
  return (code & 15) + (code >> 6) * 9;
}

/** By character code. On random digits a table is far quicker than a pattern's branches. */
const IS_DIGIT = new Uint8Array(1 << 16);
for (const character of "0123456789abcdef") IS_DIGIT[character.charCodeAt(0)] = 1;

/** Whether `text` is `0x` and digits in lower case. */
export function isPlainNumber(text: string): boolean {
  let all = 1;
  for (let at = 2; at < text.length; at++) all &= IS_DIGIT[text.charCodeAt(at)];
  return all === 1 && text.length > 2 && text.startsWith("0x");
}

/** Writes a `0x` number, little-endian, over `size` bytes that are zero. */
export function writeNumber(text: string, bytes: Uint8Array, offset: number, size: number): void {
  const end = offset + size;
  let at = text.length;
  let to = offset;
  for (; at > 3 && to < end; at -= 2) bytes[to++] = (digit(text, at - 2) << 4) | digit(text, at - 1);
  if (at === 3 && to < end) bytes[to] = digit(text, 2);
}

/** The little-endian number in `size` bytes, as `0x` and all its digits. */
export function numberText(bytes: Uint8Array, offset: number, size: number): string {
  let text = "0x";
  for (let at = offset + size - 1; at >= offset; at--) text += PAIRS[bytes[at]];
  return text;
}

/** A `0x` number without its leading zeros. */
export function trimmed(text: string): string {
  let at = 2;
  while (at < text.length - 1 && text[at] === "0") at++;
  return at === 2 ? text : `0x${text.slice(at)}`;
}

/** An address, wrapped to 64 bits. */
export function addressText(address: bigint): string {
  return hexText(BigInt.asUintN(64, address));
}

export function hexToBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length >> 1);
  for (let at = 0; at < bytes.length; at++) bytes[at] = (digit(text, 2 * at) << 4) | digit(text, 2 * at + 1);
  return bytes;
}

export function bytesToHex(bytes: Uint8Array): string {
  const pairs = new Array<string>(bytes.length);
  for (let at = 0; at < bytes.length; at++) pairs[at] = PAIRS[bytes[at]];
  return pairs.join("");
}
