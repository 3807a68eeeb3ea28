import { readCases } from "../../src/cases/read.js";

/** As much of a model as reading cases needs. */
export const CONTEXT = { info: { features: ["FEAT_SME2", "FEAT_SME_I16I64"] }, assemble: () => 0xc1201810 };

/** Reads `content` as a case file that arrives `size` bytes at a time. */
export async function read(content: string | Uint8Array, size = 1 << 16) {
  const all = Buffer.from(content);
  async function* bytes() {
    for (let at = 0; at < all.length; at += size) yield all.subarray(at, at + size);
  }
  const cases = [];
  for await (const placed of readCases({ name: "f", bytes: bytes() }, CONTEXT)) cases.push(placed);
  return cases;
}

/** The example of docs/cases.md. */
export const EXAMPLE = {
  word: "0xc1201810",
  svl: 128,
  initial: { x8: "0x1", z0: "0x2", z1: "0x10" },
  outcome: "ok",
  final: { "za[1]": "0x4", "za[9]": "0x12" },
};

export const lines = (...cases: object[]) => cases.map((one) => `${JSON.stringify(one)}\n`).join("");
