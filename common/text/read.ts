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

async function* unpacked(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const iterator = source[Symbol.asyncIterator]();
  try {
    let head: Uint8Array = new Uint8Array();
    while (head.length < 2) {
      const next = await iterator.next();
      if (next.done) break;
      head = Buffer.concat([head, next.value]);
    }
    const all = (async function* (): AsyncGenerator<Uint8Array> {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    })();
    if (head[0] !== 0x1f || head[1] !== 0x8b) return yield* all;
    const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
    // A failure anywhere in the pipeline destroys its last stream, and so is thrown here.
    yield* pipeline(all, createGunzip({ chunkSize: 1 << 16 }), () => {});
  } finally {
    void iterator.return?.();
  }
}

/** The input's text in pieces, each given as soon as it arrives. */
export async function* readText(input: Input): AsyncGenerator<string> {
  const name = nameOf(input);
  const decoder = new StreamDecoder(name);
  try {
    for await (const bytes of unpacked(open(input))) yield decoder.decode(bytes, false);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new InputError(`${name}: ${CAUSES[code] ?? message}`) : error;
  }
  yield decoder.decode(new Uint8Array(), true);
}
