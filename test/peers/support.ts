import { join } from "node:path";
import { shellQuote } from "../../src/peers/process.js";
import { ROOT } from "../support/index.js";

export const commandLine = (...words: string[]) => words.map(shellQuote).join(" ");

export const unruly = (...args: string[]) =>
  commandLine(process.execPath, join(ROOT, "test/peers/unruly.mjs"), ...args);

/** ADDs of zeros, which change nothing. Those numbered in `marked` upset the unruly peer. */
export const quietCases = (count: number, marked: number[]) =>
  Array.from({ length: count }, (_, index) => ({
    name: `case-${index}`,
    word: `0x${(0xc1201810 + (index % 8)).toString(16)}`,
    svl: 128,
    initial: { x0: marked.includes(index) ? "0x7ff" : "0xff", x1: "0x5" },
  }));

export const NEVER = new AbortController().signal;
