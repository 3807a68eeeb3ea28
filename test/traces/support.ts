import { Judge } from "../../src/cases/index.js";
import { Findings } from "../../src/diff/findings.js";
import { checkTrace } from "../../src/traces/index.js";
import { readTrace, sniff } from "../../src/traces/read/input.js";
import { QemuLogReader } from "../../src/traces/read/qemu-log.js";
import { TarmacReader } from "../../src/traces/read/tarmac.js";

/** `content` as a file that arrives `size` bytes at a time. */
export function inputOf(content: string | Uint8Array, size = 1 << 16) {
  const all = Buffer.from(content);
  async function* bytes() {
    for (let at = 0; at < all.length; at += size) yield all.subarray(at, at + size);
  }
  return { name: "t", bytes: bytes() };
}

export async function check(model, content: string | Uint8Array, { profile = {}, ...options } = {}) {
  const { format = "tarmac", input } = await sniff(inputOf(content));
  const found = [];
  const judge = new Judge(model, profile);
  const report = (finding) => found.push(finding);
  const all = { model, judge, ledger: new Findings(model, { profile }), name: "t", report, ...options };
  const summary = await checkTrace(input, format, all);
  return { ...summary, found, brief: found.map(({ line, title }) => `${line}: ${title}`) };
}

export async function stepsOf(content: string, format = "tarmac") {
  const steps = [];
  const reader = new (format === "qemu" ? QemuLogReader : TarmacReader)((step) => steps.push(step));
  const end = await readTrace(inputOf(content), reader);
  return { steps, end, foreign: reader.foreign.count };
}

export const hex = (value: number | bigint, digits: number) => value.toString(16).padStart(digits, "0");

/** A seeded source of whole numbers below a bound. */
export function seeded(seed: number) {
  let state = seed;
  return (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
