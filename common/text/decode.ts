import { InputError } from "./errors.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** UTF-16 with no byte-order mark shows itself by the zero byte in its first character. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

export function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Windows-1252's characters for the bytes 0x80-0x9f. Its others are Latin-1's. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
const BACKSLASH = 0x5c;
const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** How many bytes the UTF-8 character that starts with `byte` has. */
const lengthOf = (byte: number): number => (byte < 0xc0 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4);

/** How many of the last bytes can't be read without those that follow. */
function unfinished(bytes: Uint8Array): number {
  const tail = bytes.subarray(-64);
  const settled = tail.findLastIndex((byte) => byte < 0x80 && byte !== BACKSLASH) + 1;
  if (settled > 0 || tail.length === bytes.length) return tail.length - settled;
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes[bytes.length - count];
    if (byte >> 6 !== 2) return lengthOf(byte) > count ? count : 0;
  }
  return 0;
}

/**
 * A byte that is not UTF-8 is read as Windows-1252. Whatever its code page really is, it does no harm in a comment or a
 * label, and anywhere else it is an error of syntax.
 */
function decodeUtf8(bytes: Uint8Array): string {
  const whole = UTF8.decode(bytes);
  if (!whole.includes("\ufffd")) return whole;
  let [text, from] = ["", 0];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const character = bytes.subarray(at, at + lengthOf(bytes[at]));
    if (!UTF8.decode(character).startsWith("\ufffd") || character.join() === "239,191,189") {
      at += character.length - 1;
      continue;
    }
    text += UTF8.decode(bytes.subarray(from, at)) + (WINDOWS_1252[bytes[at] - 0x80] ?? String.fromCharCode(bytes[at]));
    // In Shift JIS, GBK and Big5 a character may end in the byte of a backslash, which must not escape what follows.
    const isEscape = bytes[at] >= 0xa0 && '"\\/bfnrtu'.includes(String.fromCharCode(bytes[at + 2]));
    if (bytes[at + 1] === BACKSLASH && !isEscape) at++;
    from = at + 1;
  }
  return text + UTF8.decode(bytes.subarray(from));
}

/** Decodes UTF-8 or UTF-16 piece by piece. The byte-order mark is dropped, and every line ends in LF. */
export class StreamDecoder {
  private decoder: TextDecoder | undefined;
  /** A first byte that came alone, since it takes two to tell the encoding; or the start of a character. */
  private held: number[] = [];
  private afterCR = false;
  private line = 1;
  private isAtStart = true;

  /** `file` names the input in errors. */
  constructor(private readonly file?: string) {}

  decode(piece: Uint8Array, last: boolean): string {
    const bytes = this.held.length > 0 ? Uint8Array.from([...this.held.splice(0), ...piece]) : piece;
    if (!this.decoder && bytes.length < 2 && !last) {
      this.held = [...bytes];
      return "";
    }
    this.decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true });
    const text = this.withLF(
      this.decoder.encoding === "utf-8" ? this.leniently(bytes, last) : this.strictly(this.decoder, bytes, last),
    );
    const nul = text.indexOf("\0");
    if (nul >= 0) this.fail(text.slice(0, nul), "a NUL character: this is not text in UTF-8 or UTF-16");
    this.line += countNewlines(text);
    return text;
  }

  private leniently(bytes: Uint8Array, last: boolean): string {
    const end = bytes.length - (last ? 0 : unfinished(bytes));
    this.held = [...bytes.subarray(end)];
    const text = decodeUtf8(bytes.subarray(0, end));
    const hasMark = this.isAtStart && text.startsWith("\ufeff");
    this.isAtStart &&= text === "";
    return hasMark ? text.slice(1) : text;
  }

  private strictly(decoder: TextDecoder, bytes: Uint8Array, last: boolean): string {
    try {
      return decoder.decode(bytes, { stream: !last });
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      const [before] = new TextDecoder(decoder.encoding).decode(bytes).split("\ufffd", 1);
      return this.fail(
        this.withLF(before),
        `bytes that are not ${decoder.encoding.toUpperCase()}: save the file as UTF-8`,
      );
    }
  }

  private withLF(text: string): string {
    if (text === "") return text;
    const rest = this.afterCR && text[0] === "\n" ? text.slice(1) : text;
    this.afterCR = text.endsWith("\r");
    return rest.includes("\r") ? rest.replace(/\r\n?/g, "\n") : rest;
  }

  private fail(before: string, cause: string): never {
    const line = this.line + countNewlines(before);
    throw new InputError(`${this.file ? `${this.file}:${line}` : `line ${line}`}: ${cause}`);
  }
}

/** A whole file as text, with LF line ends. Throws InputError, naming `file` and the line, if it is not text. */
export function decodeText(bytes: Uint8Array, file?: string): string {
  return new StreamDecoder(file).decode(bytes, true);
}
