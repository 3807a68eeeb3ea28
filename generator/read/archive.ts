/** Reads a `.tar.gz` in memory. Nothing is written, and links in it are not followed. */
import { createReadStream } from "node:fs";
import { join, posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip, deflateRawSync, inflateRawSync } from "node:zlib";
import { Parser, type ReadEntry } from "tar";
import { InputError } from "../../common/text/errors.js";
import { checkSize, formatOf, type InputFile, inputFile } from "./inputs.js";
import { MAX_ENTRIES, MAX_UNPACKED_BYTES, megabytes } from "./limits.js";

const CHUNK_BYTES = 1 << 20;

async function isGzip(path: string): Promise<boolean> {
  for await (const start of createReadStream(path, { end: 1 })) return start[0] === 0x1f && start[1] === 0x8b;
  return false;
}

export async function filesInArchive(path: string): Promise<InputFile[]> {
  const files = new Map<string, InputFile>();
  const tooLarge = (): Error =>
    new InputError(`${path}: unpacks to more than the limit of ${megabytes(MAX_UNPACKED_BYTES)}`);
  let failure: unknown;
  let entries = 0;
  let declaredBytes = 0;
  let sawEnd = false;

  const keep = (entry: ReadEntry): void => {
    declaredBytes += entry.size;
    if (declaredBytes > MAX_UNPACKED_BYTES) throw tooLarge();
    if (++entries > MAX_ENTRIES) throw new InputError(`${path}: holds more than the limit of ${MAX_ENTRIES} files`);
    const format = formatOf(entry.path);
    if (!format || !/^(Old|Contiguous)?File$/.test(entry.type)) return;
    const inside = join(path, posix.normalize(`/${entry.path}`));
    checkSize(inside, entry.size);
    const chunks: Buffer[] = [];
    entry.on("data", (chunk) => chunks.push(chunk));
    entry.on("end", () => {
      // Most of an archive is other releases, which are never read: hold each file packed until it is wanted.
      const packed = Buffer.from(deflateRawSync(Buffer.concat(chunks), { level: 1 }));
      chunks.length = 0;
      files.set(
        inside,
        inputFile(inside, format, false, () => inflateRawSync(packed)),
      );
    });
  };

  const parser = new Parser({ strict: true, brotli: false, zstd: false });
  parser.on("error", (error: unknown) => (failure ??= error));
  parser.on("eof", () => (sawEnd = true));
  parser.on("entry", (entry: ReadEntry) => {
    try {
      keep(entry);
    } catch (error) {
      failure ??= error;
    }
    entry.resume();
  });

  // Unpacking here, not in the parser, puts the limit on every byte: padding and headers too.
  const feed = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    let unpackedBytes = 0;
    for await (const chunk of chunks) {
      if (unpackedBytes === 0 && chunk[0] === 0x1f) throw new Error("it is compressed twice");
      unpackedBytes += chunk.length;
      if (unpackedBytes > MAX_UNPACKED_BYTES) failure ??= tooLarge();
      if (!sawEnd) parser.write(chunk);
      if (failure) throw failure;
    }
    parser.end();
    if (failure || !sawEnd) throw failure ?? new Error("it ends too soon");
  };

  try {
    if (await isGzip(path)) await pipeline(createReadStream(path), createGunzip({ chunkSize: CHUNK_BYTES }), feed);
    else await pipeline(createReadStream(path), feed);
  } catch (error) {
    const cause = failure ?? error;
    if (cause instanceof InputError) throw cause;
    throw new InputError(`${path}: cannot be read as a tar archive: ${(cause as Error).message}`);
  }
  return [...files.keys()].sort().flatMap((key) => files.get(key) ?? []);
}
