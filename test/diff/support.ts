import { readFileSync } from "node:fs";
import { join } from "node:path";
import { commandLine } from "../peers/support.js";
import { aslmodel, jsonLines, ROOT, tempFile } from "../support/index.js";

export const diff = (...args: string[]) => aslmodel(["diff", ...args]);

/** The independent emulator of the bundled encodings, with one of its faults if one is named. */
export const emulator = (...fault: string[]) =>
  commandLine(process.execPath, join(ROOT, "test/mutation/peer.mjs"), ...fault);

export const caseFile = (cases: object[]) =>
  tempFile("cases.jsonl", cases.map((testCase) => `${JSON.stringify(testCase)}\n`).join(""));

export const readLines = (file: string) => jsonLines(readFileSync(file, "utf8"));

export const bitsSet = (value: string) => BigInt(value).toString(2).replaceAll("0", "").length;
