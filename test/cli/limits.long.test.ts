/** The limits on cases, each under a cap on memory and time. */
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { MAX_MAPPED_BYTES } from "../../runtime/state/memory.js";
import { MAX_DEPTH } from "../../src/cases/plain-json.js";
import { MAX_CASE_LENGTH } from "../../src/cases/split.js";
import { MAX_REGION_BYTES } from "../../src/run/settings.js";
import { EXAMPLE, lines } from "../cases/support.js";
import { capped, LIBRARY_URL, runNode } from "../support/index.js";

const labelled = (label: string) => `{"label":${label},${JSON.stringify(EXAMPLE).slice(1)}\n`;
const nested = (depth: number) => labelled("[".repeat(depth - 1) + "]".repeat(depth - 1));
const mapping = (mem: object) => lines({ ...EXAMPLE, initial: { ...EXAMPLE.initial, mem } });
/** So many megabytes of one character, in a small file. */
const packed = (start: string, character: string, megabytes: number) =>
  Buffer.concat([gzipSync(start), ...Array(megabytes).fill(gzipSync(character.repeat(1 << 20)))]);

it.each([
  ["a case that never ends", () => packed('{"name":"', "x", 2000), `longer than the limit of ${MAX_CASE_LENGTH}`],
  ["nesting one too deep", () => nested(MAX_DEPTH + 1), `nested deeper than the limit of ${MAX_DEPTH}`],
  ["nesting a million deep", () => nested(1_000_000), `nested deeper than the limit of ${MAX_DEPTH}`],
  ["a value of a million digits", () => lines({ ...EXAMPLE, initial: { svcr: `0x${"f".repeat(1e6)}` } }), "too wide"],
  ["an integer of a million digits", () => `{"svl":128,"word":${"9".repeat(1e6)}}`, "not below 2^53"],
])("refuses %s", (_, input, cause) => {
  const { status, stderr } = capped(["check"], { input: input() });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^aslmodel: <stdin>:1: .{1,200}\n$/);
  expect(stderr).toContain(cause);
});

it.each([
  ["the deepest nesting", () => nested(MAX_DEPTH)],
  ["as much memory as a case holds", () => mapping({ "0x1000": "ab".repeat(MAX_CASE_LENGTH / 2 - 200) })],
  [
    "100,000 regions, in falling order",
    () =>
      mapping(Object.fromEntries(Array.from({ length: 1e5 }, (_, at) => [`0x${(1e6 - at * 2).toString(16)}`, "01"]))),
  ],
])("passes a case with %s", (_, input) => {
  expect(capped(["check"], { input: input() })).toEqual({ status: 0, stdout: "1 case: 1 passed\n", stderr: "" });
});

it("streams a file that is larger than its heap", () => {
  const input = Buffer.concat(Array(50).fill(gzipSync(labelled(`"${"x".repeat(1000)}"`).repeat(1000))));
  expect(capped(["check"], { input, heapMB: 32 }).stdout).toBe("50,000 cases: 50,000 passed\n");
});

it("refuses a --set that maps too much", () => {
  const mapped = (size: number) => capped(["run", EXAMPLE.word, "--set", `mem[0x0,${size}].b=1...`]);
  expect(mapped(MAX_REGION_BYTES).status).toBe(0);
  expect(mapped(MAX_REGION_BYTES + 1)).toMatchObject({ status: 2, stderr: expect.stringContaining("over the limit") });
});

it("refuses to map more than the limit in one machine", () => {
  const script = `const { memory } = (await (await import("${LIBRARY_URL}")).loadModel()).createMachine({ svl: 128 });
    memory.map(1n, new Uint8Array(${MAX_MAPPED_BYTES}));
    try { memory.map(0n, new Uint8Array(1)); } catch (error) { console.log(error.message); }`;
  const { stdout } = runNode(["--input-type=module", "-e", script], { heapMB: 64, seconds: 60 });
  expect(stdout).toBe("more than 64 MiB of memory is mapped, which is the limit\n");
});
