/** Streams a file or standard input as text, unpacking gzip. */
import { createReadStream } from "node:fs";
import { StreamDecoder } from "./decode.js";
import { InputError } from "./errors.js";

/** A file's path, `-` for standard input, or any stream of bytes with a name for it. */
export type Input = string | { readonly name: string; readonly bytes: AsyncIterable<Uint8Array> };

export function nameOf(input: Input): string {
  if (typeof input !== "string") return input.name;
  return input === "-" ? "<stdin>" : input;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  EISDIR: "a folder, not a file",
  EACCES: "permission denied",
  Z_BUF_ERROR: "the gzip data is cut short",
  Z_DATA_ERROR: "the gzip data is damaged",
};

function open(input: Input): AsyncIterable<Uint8Array> {
  if (typeof input !== "string") return input.bytes;
  return input === "-" ? process.stdin : createReadStream(input);
}

/** At least the first `count` bytes, if there are so many, and all the bytes again. */
async function lookAhead(
  source: AsyncIterable<Uint8Array>,
  count: number,
): Promise<[head: Uint8Array, all: AsyncGenerator<Uint8Array>]> {
  const iterator = source[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array();
  while (head.length < count) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      void iterator.return?.();
    }
  }
  return [head, all()];
}

/** The input's bytes in pieces, with gzip unpacked. */
async function* readBytes(input: Input): AsyncGenerator<Uint8Array> {
  try {
    const [head, all] = await lookAhead(open(input), 2);
    if (head[0] !== 0x1f || head[1] !== 0x8b) return yield* all;
    const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
    // A failure anywhere in the pipeline destroys its last stream, and so is thrown here.
    yield* pipeline(all, createGunzip({ chunkSize: 1 << 16 }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new InputError(`${nameOf(input)}: ${CAUSES[code] ?? message}`) : error;
  }
}

/** At least the first `count` bytes, to tell what the input holds, and an input that still has them. */
export async function peek(source: Input, count: number): Promise<{ head: Uint8Array; input: Input }> {
  const [head, bytes] = await lookAhead(readBytes(source), count);
  return { head, input: { name: nameOf(source), bytes } };
}

export async function readAll(input: Input, limit: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of readBytes(input)) {
    size += piece.length;
    if (size > limit) throw new InputError(`${nameOf(input)}: larger than the limit of ${limit} bytes`);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** The input's text in pieces, each given as soon as it arrives. */
export async function* readText(input: Input): AsyncGenerator<string> {
  const decoder = new StreamDecoder(nameOf(input));
  for await (const bytes of readBytes(input)) yield decoder.decode(bytes, false);
  yield decoder.decode(new Uint8Array(), true);
}
