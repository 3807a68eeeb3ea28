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

/** Decodes UTF-8 or UTF-16 piece by piece. The byte-order mark is dropped, and every line ends in LF. */
export class StreamDecoder {
  private decoder: TextDecoder | undefined;
  /** A first byte that came alone: it takes two to tell the encoding. */
  private held: number[] = [];
  private afterCR = false;
  private line = 1;

  /** `file` names the input in errors. */
  constructor(private readonly file?: string) {}

  decode(piece: Uint8Array, last: boolean): string {
    const bytes = this.held.length > 0 ? Uint8Array.from([...this.held.splice(0), ...piece]) : piece;
    if (!this.decoder && bytes.length < 2 && !last) {
      this.held = [...bytes];
      return "";
    }
    this.decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true });
    const text = this.withLF(this.strictly(this.decoder, bytes, last));
    const nul = text.indexOf("\0");
    if (nul >= 0) this.fail(text.slice(0, nul), "a NUL character: this is not text in UTF-8 or UTF-16");
    this.line += countNewlines(text);
    return text;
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
