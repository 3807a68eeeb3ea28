/** Reads the tokens of a case in the standard spelling, where they lie in a piece of text. */

const QUOTE = 0x22;
const SPACE = 0x20;

/** By character code; -1 for all but a lower-case hex digit. */
const DIGITS = Int8Array.from({ length: 128 }, (_, code) => "0123456789abcdef".indexOf(String.fromCharCode(code)));

export class Scanner {
  protected text = "";
  protected at = 0;

  /** Reads a `0x` string into `size` bytes. */
  protected value(state: Uint8Array, offset: number, size: number): boolean {
    const { text } = this;
    if (!text.startsWith('"0x', this.at)) return false;
    const first = this.at + 3;
    let at = text.indexOf('"', first);
    if (at <= first || at - first > size * 2) return false;
    this.at = at + 1;
    let codes = 0;
    let digits = 0;
    let to = offset;
    for (; at > first; at -= 2) {
      const low = text.charCodeAt(at - 1);
      const high = at - 2 < first ? 0x30 : text.charCodeAt(at - 2);
      const byte = (DIGITS[high & 127] << 4) | DIGITS[low & 127];
      state[to++] = byte;
      digits |= byte;
      codes |= low | high;
    }
    while (to < offset + size) state[to++] = 0;
    return digits >= 0 && codes < 128;
  }

  /** The text between two quotes, which each caller then holds to a pattern that has no escape in it. */
  protected string(): string | undefined {
    const { text, at } = this;
    const end = text.charCodeAt(at) === QUOTE ? text.indexOf('"', at + 1) : -1;
    if (end < 0) return undefined;
    this.at = end + 1;
    return text.slice(at + 1, end);
  }

  /** Takes a mark, and the space that Python writes after it. */
  protected take(code: number): boolean {
    if (this.text.charCodeAt(this.at) !== code) return false;
    if (this.text.charCodeAt(++this.at) === SPACE) this.at++;
    return true;
  }

  protected match(pattern: RegExp): string | undefined {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }
}
