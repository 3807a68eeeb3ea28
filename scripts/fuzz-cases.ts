/**
 * Fuzzes the reader of case files: `node dist/scripts/fuzz-cases.js [RUNS] [SEED]`.
 * A damaged file must be refused with its place, or be read as JSON.parse and BigInt read it.
 */
import { deepStrictEqual, equal, match } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import type { Case } from "../src/cases/case.js";
import { Judge } from "../src/cases/judge.js";
import { checkCase, evaluateCase } from "../src/cases/library.js";
import { formatCase, parseCase } from "../src/cases/parse.js";
import { QuickPass } from "../src/cases/quick-pass.js";
import { readCases } from "../src/cases/read.js";
import { loadModel } from "../src/model/load.js";

const CONTEXT = { info: { features: ["FEAT_SME2"] }, assemble: (): number => 1 };

const hex = (bits: number): fc.Arbitrary<string> =>
  fc.bigInt(0n, (1n << BigInt(bits)) - 1n).map((value) => `0x${value.toString(16)}`);

const state = fc.record(
  {
    x0: fc.oneof(hex(64), fc.nat()),
    x1: hex(64),
    z1: hex(128),
    p1: hex(16),
    "za[1]": hex(128),
    mem: fc.constant({ "0x10": "02f9b2" }),
  },
  { requiredKeys: ["mem"] },
);

const oneCase = fc.record(
  {
    name: fc.oneof(fc.string(), fc.jsonValue({ maxDepth: 2 })),
    word: hex(32),
    svl: fc.constantFrom(128, 2048),
    without: fc.constant(["FEAT_SME2"]),
    initial: state,
    outcome: fc.constantFrom("ok", "trap"),
    final: state,
  },
  { requiredKeys: ["word", "svl", "initial"] },
);

const PIECES = [
  ...'{}[]",:\\\n\r\t 01x_-.efgX\u0130\0\u00a0\u201c\u201d\ufeff',
  "",
  "null",
  '"x1":"0x1",',
  "9".repeat(17),
];
const edit = fc.record({ at: fc.noBias(fc.nat()), cut: fc.nat(2), put: fc.constantFrom(...PIECES) });

function edited(text: string, edits: readonly { at: number; cut: number; put: string }[]): string {
  return edits.reduce(
    (all, { at, cut, put }) => all.slice(0, at % all.length) + put + all.slice((at % all.length) + cut),
    text,
  );
}

async function read(text: string, size: number): Promise<Case[] | Error> {
  const all = Buffer.from(text);
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < all.length; at += size) yield all.subarray(at, at + size);
  }
  const cases: Case[] = [];
  try {
    for await (const { testCase } of readCases({ name: "f", bytes: bytes() }, CONTEXT)) cases.push(testCase);
  } catch (error) {
    return error as Error;
  }
  return cases;
}

/** The cases as JSON.parse has them, if the text is strict JSON. */
function strictly(text: string, isArray: boolean): Record<string, unknown>[] | undefined {
  try {
    return isArray ? [JSON.parse(text)].flat() : text.split(/[\r\n]/).flatMap((line) => (line ? JSON.parse(line) : []));
  } catch {
    return undefined;
  }
}

/** A case's word and registers, as numbers. */
function numbersOf({ word, initial, final }: Record<string, unknown>): [string, bigint][] {
  const entries = [["word", word], ...Object.entries(initial ?? {}), ...Object.entries(final ?? {})];
  return entries
    .filter(([, value]) => typeof value !== "object")
    .map(([name, value]) => [String(name).trim().toLowerCase(), BigInt(String(value).replaceAll("_", ""))]);
}

export async function fuzzCases(runs: number, seed: number): Promise<{ read: number; refused: number }> {
  const counts = { read: 0, refused: 0 };
  const property = fc.asyncProperty(
    fc.array(oneCase, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(undefined, 0, 2),
    fc.array(edit, { maxLength: 3 }),
    fc.integer({ min: 1, max: 200 }),
    async (cases, indent, edits, size) => {
      const isArray = indent !== undefined;
      const plain = isArray ? JSON.stringify(cases, null, indent) : cases.map((one) => JSON.stringify(one)).join("\n");
      const text = edited(plain, edits);
      const [whole, inPieces] = [await read(text, text.length * 4), await read(text, size)];
      if (whole instanceof Error) {
        if (edits.length === 0) throw whole;
        equal(whole.name, "InputError", whole.stack);
        match(whole.message, /^f(:\d+)?: \P{Cc}+$/u);
        equal((inPieces as Error).name, "InputError");
        counts.refused++;
        return;
      }
      deepStrictEqual(inPieces, whole);
      const expected = strictly(text, isArray);
      // A key that has been respelled is not where numbersOf looks.
      if (expected?.every((one) => Object.keys(one).every((key) => key === key.trim().toLowerCase()))) {
        deepStrictEqual(whole.map(numbersOf), expected.map(numbersOf));
      }
      const written = whole.map(formatCase);
      deepStrictEqual(((await read(written.join("\n"), size)) as Case[]).map(formatCase), written);
      counts.read++;
    },
  );
  await fc.assert(property, { numRuns: runs, seed });
  return counts;
}

/** A damaged case that takes the fast way through `check` must pass the long way too. */
export async function fuzzQuickPass(runs: number, seed: number): Promise<{ passed: number; left: number }> {
  const model = await loadModel();
  let quickCount = 0;
  const quick = new QuickPass(new Judge(model), () => quickCount++);
  const question = fc.record({
    name: fc.oneof(fc.string(), fc.nat()),
    word: fc.constantFrom("0xc1201810", "0xc1a01c00", "0x00000000"),
    svl: fc.constantFrom(128, 256),
    initial: fc
      .tuple(state, fc.constantFrom({}, { svcr: "0x1" }, { nzcv: "0x10000000" }))
      .map(([a, b]) => ({ ...a, ...b })),
  });
  const unchanged = fc.constantFrom({}, { mem: { "0x11": "f9" } }, { x2: "0x0" });
  const property = fc.property(question, unchanged, fc.array(edit, { maxLength: 2 }), (input, listed, edits) => {
    const answer = evaluateCase(model, input);
    const text = edited(formatCase({ ...answer, final: { ...answer.final, ...listed } }), edits);
    // The splitter offers whole lines, and the decoder has refused any NUL.
    if (/[\0\r\n]/.test(text) || !quick.passes(`${text}\n`, 0, text.length)) return;
    equal(checkCase(model, parseCase(text, model)).kind, "agree");
  });
  fc.assert(property, { numRuns: runs, seed });
  return { passed: quickCount, left: runs - quickCount };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [runs = 200_000, seed = Date.now() % 2 ** 31] = process.argv.slice(2).map(Number);
  const { read, refused } = await fuzzCases(runs, seed);
  const { passed, left } = await fuzzQuickPass(runs, seed);
  console.log(
    `seed ${seed}: ${read} files read and ${refused} refused; ${passed} cases passed quickly and ${left} not`,
  );
}
