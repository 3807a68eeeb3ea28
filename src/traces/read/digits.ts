/** Hex as traces write it: with separators, and with digits that are not known. */

export interface Digits {
  /** Little-endian. */
  readonly bytes: Uint8Array;
  /** The bits of the digits that are hex, if any is not. */
  readonly known?: Uint8Array;
}

const VALUES = new Int8Array(128).fill(-1);
for (let value = 0; value < 16; value++) {
  VALUES[value.toString(16).charCodeAt(0)] = VALUES[value.toString(16).toUpperCase().charCodeAt(0)] = value;
}

/** The low `size` bytes of a number that has no separators. */
export function readDigits(digits: string, size: number = (digits.length + 1) >> 1): Digits {
  const bytes = new Uint8Array(size);
  let known: Uint8Array | undefined;
  const count = Math.min(digits.length, size * 2);
  for (let nibble = 0; nibble < count; nibble++) {
    const value = VALUES[digits.charCodeAt(digits.length - 1 - nibble) & 127];
    const shift = (nibble & 1) << 2;
    if (value >= 0) {
      bytes[nibble >> 1] |= value << shift;
    } else {
      known ??= new Uint8Array(size).fill(0xff);
      known[nibble >> 1] &= ~(15 << shift);
    }
  }
  return { bytes, known };
}

/** The runs of bytes that `absent`, such as `..`, does not stand for, each with its position from the right. */
export function presentRuns(digits: string, absent: string): (Digits & { readonly at: number })[] {
  const runs: (Digits & { at: number })[] = [];
  const size = digits.length >> 1;
  const isAbsent = (at: number): boolean => digits.startsWith(absent, digits.length - 2 * at - 2);
  for (let at = 0; at < size; at++) {
    if (isAbsent(at)) continue;
    let end = at + 1;
    while (end < size && !isAbsent(end)) end++;
    runs.push({ at, ...readDigits(digits.slice(digits.length - 2 * end, digits.length - 2 * at)) });
    at = end;
  }
  return runs;
}

const GROUP = /^(?:0x)?[\da-fxz#?-][\da-fxz#?_:-]*$/i;
const SEPARATORS = /[_:]/g;

/** The digits of a value that starts at `words[from]`, and may go on in further words until it has `enough`. */
export function joinDigits(words: readonly string[], from: number, enough: number): string {
  let digits = "";
  for (let at = from; at < words.length && digits.length < enough; at++) {
    if (words[at] === ":") continue;
    if (!GROUP.test(words[at])) break;
    const group = words[at].replace(SEPARATORS, "");
    // In a group of the full width, an x is a digit that is not known.
    const isPrefixed = /^0x[\da-f]+$/i.test(group) && group.length !== enough && group.length % 8 !== 0;
    digits += isPrefixed ? group.slice(2) : group;
  }
  return digits;
}

/** Up to sixteen hex digits. */
export function readAddress(text: string | undefined): bigint | undefined {
  const digits = text && /^(?:0x)?([\da-f]{1,16})$/i.exec(text.replaceAll("_", ""))?.[1];
  return digits ? BigInt(`0x${digits}`) : undefined;
}
