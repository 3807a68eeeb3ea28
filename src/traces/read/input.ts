/** Tells a trace from a file of cases, and streams it through a reader. */
import { createReadStream } from "node:fs";
import { atPlace, InputError } from "../../../common/text/errors.js";
import { type Line, readLineBatches } from "../../../common/text/lines.js";
import { type Input, nameOf, readText } from "../../../common/text/read.js";
import { type Reader, TRACE_LIMITS } from "../step.js";
import { looksLikeTarmac } from "./tarmac.js";
import { readFront } from "./tarmac-lines.js";

export type TraceFormat = "tarmac" | "qemu";

/** How much of a file may come before the first line that tells what it is. */
const MAX_PREAMBLE = 1 << 20;
const JSON_START = /^\s*(\{|\[\s*(\{|\]|$))/;
const QEMU_LINE = /^\s*(IN:(\s|$)|PC=[\da-f]{16} )/i;

async function formatOf(input: Input): Promise<TraceFormat | undefined> {
  let pending = "";
  let size = 0;
  const decide = (line: string): TraceFormat | "cases" | undefined => {
    if (JSON_START.test(line)) return "cases";
    if (QEMU_LINE.test(line)) return "qemu";
    const front = readFront(line.slice(0, TRACE_LIMITS.line));
    return front && looksLikeTarmac(front) ? "tarmac" : undefined;
  };
  for await (const piece of readText(input)) {
    const lines = (pending + piece).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines) {
      const format = decide(line);
      if (format) return format === "cases" ? undefined : format;
    }
    size += piece.length;
    if (/^\s*\{/.test(pending) || size > MAX_PREAMBLE) return undefined;
  }
  const format = decide(pending);
  return format === "cases" ? undefined : format;
}

/** What the input holds, if it is a trace. The `input` that is given back starts again from the first byte. */
export async function sniff(file: Input): Promise<{ format: TraceFormat | undefined; input: Input }> {
  const name = nameOf(file);
  const stream = typeof file !== "string" ? file.bytes : file === "-" ? process.stdin : createReadStream(file);
  const source: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]();
  const seen: Promise<IteratorResult<Uint8Array>>[] = [];
  let isLooking = true;
  async function* look(): AsyncGenerator<Uint8Array> {
    while (isLooking) {
      const next = await seen[seen.push(source.next()) - 1];
      if (next.done) return;
      yield next.value;
    }
  }
  async function* again(): AsyncGenerator<Uint8Array> {
    try {
      for (let next = await (seen.shift() ?? source.next()); !next.done; next = await (seen.shift() ?? source.next())) {
        yield next.value;
      }
    } finally {
      void source.return?.();
    }
  }
  // What can't be read fails again for whoever reads the input.
  const format = await formatOf({ name, bytes: look() }).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  });
  isLooking = false;
  return { format, input: { name, bytes: again() } };
}

export interface TraceEnd {
  /** The last line, or the part of one. */
  readonly line: number;
  /** `cut`: in the middle of a line or a state. `unended`: the last line looks whole, but has no line end. */
  readonly how: "whole" | "unended" | "cut";
}

/** Feeds the input to `reader`. `pause` is awaited between batches of lines. */
export async function readTrace(input: Input, reader: Reader, pause?: () => Promise<void>): Promise<TraceEnd> {
  let line = 0;
  let how: TraceEnd["how"] = "whole";
  let isReading = false;
  try {
    for await (const batch of readLineBatches(input, TRACE_LIMITS.line)) {
      isReading = true;
      for (const { text, number, unended } of batch as (Line & { unended?: true })[]) {
        line = number;
        if (unended && text.trim() !== "") how = reader.isWhole(text) ? "unended" : "cut";
        if (how !== "cut") reader.line(text, number);
      }
      isReading = false;
      await pause?.();
    }
  } catch (error) {
    if (isReading) throw error instanceof InputError ? atPlace(error, `${nameOf(input)}:${line}`) : error;
    if (!(error instanceof InputError && error.message.endsWith("cut short"))) throw error;
    how = "cut";
  }
  return { line, how: reader.end(how === "cut") ? "cut" : how };
}
