/** Tells a trace from a file of cases, and streams it through a reader. */
import { stripVTControlCharacters } from "node:util";
import { StreamDecoder } from "../../../common/text/decode.js";
import { atPlace, InputError } from "../../../common/text/errors.js";
import { readLineBatches } from "../../../common/text/lines.js";
import { type Input, nameOf, peek } from "../../../common/text/read.js";
import { type Reader, TRACE_LIMITS } from "../step.js";
import { looksLikeTarmac } from "./tarmac.js";
import { readFront } from "./tarmac-lines.js";

export type TraceFormat = "tarmac" | "qemu";

/** How much of a file may come before the first line that tells what it is. */
const MAX_PREAMBLE = 1 << 20;
const JSON_START = /^\s*(\{|\[\s*(\{|\]|$))/;
const QEMU_LINE = /^\s*(IN:(\s|$)|PC=[\da-f]{16} )/i;

/** A trace that was copied from a terminal may hold its colours. */
const uncoloured = (text: string): string => (text.includes("\x1b") ? stripVTControlCharacters(text) : text);

/** `isAll` says that no more of the last line is to come. */
function kindOf(head: string, isAll: boolean): TraceFormat | "cases" | undefined {
  const lines = uncoloured(head).split("\n");
  for (const [at, line] of lines.entries()) {
    if (JSON_START.test(line)) return "cases";
    if (at === lines.length - 1 && !isAll) break;
    if (QEMU_LINE.test(line)) return "qemu";
    const front = readFront(line.slice(0, TRACE_LIMITS.line));
    if (front && looksLikeTarmac(front)) return "tarmac";
  }
  return undefined;
}

/** What the input holds, if it is a trace. The `input` that is given back starts again from the first byte. */
export async function sniff(file: Input): Promise<{ format: TraceFormat | undefined; input: Input }> {
  for (let source = file, count = 1; ; ) {
    const { head, input } = await peek(source, count);
    const isAll = head.length < count;
    const kind = kindOf(new StreamDecoder(nameOf(file)).decode(head, false), isAll);
    if (kind || isAll || head.length > MAX_PREAMBLE) return { format: kind === "cases" ? undefined : kind, input };
    [source, count] = [input, head.length * 2];
  }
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
      for (const { text: raw, number, unended } of batch) {
        const text = uncoloured(raw);
        line = number;
        if (unended) how = text.trim() === "" || reader.isWhole(text) ? "unended" : "cut";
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
