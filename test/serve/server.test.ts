import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkCase, loadModel } from "../../src/index.js";
import { Server } from "../../src/serve/server.js";
import { MAX_REQUEST_BYTES } from "../../src/serve/streams.js";
import { BASE, CODE, elfOf } from "../elf/support.js";
import { aslmodel, capped, fixture, jsonLines, tempDir, tempFile } from "../support/index.js";

const model = await loadModel();
/** add za.s[w8, 0], {z0.s-z1.s}, z2.s */
const ADD = "0xc1221810";
const SUMS = "za[0].s=11,22 za[8].s=10,20";

function session(profile = {}) {
  const server = new Server(model, profile, {});
  expect(server.answer("set z0.s=1,2 z2.s=10,20")).toBe("ok");
  return Object.assign((line: string) => server.answer(line), { server });
}

it("passes results that QEMU gave, and catches each of them with one bit flipped", () => {
  const cases = jsonLines(String(gunzipSync(readFileSync(fixture("vectors/core.jsonl.gz")))));
  const ask = session();
  const sample = cases.filter(({ final }, index) => index % 12 === 0 && Object.keys(final ?? {}).length > 0);
  expect(sample.length).toBeGreaterThan(20);
  for (const testCase of sample) {
    const [[name, value], ...others] = Object.entries(testCase.final);
    const retire = (first: string) => {
      expect(ask(`load ${JSON.stringify(testCase)}`)).toBe("ok");
      return ask(`retire ${testCase.word} ${[[name, first], ...others].map((pair) => pair.join("=")).join(" ")}`);
    };
    expect(retire(value)).toBe("ok");
    expect(retire(`0x${(BigInt(value) ^ (1n << 64n)).toString(16)}`)).toContain(`mismatch ${name}.`);
  }
});

it("steps, says what changed, and takes that back as the device's result", () => {
  const ask = session();
  expect(ask("hello")).toBe("ok aslmodel protocol=1 svl=128 vl=128");
  expect(ask("step add za.s[w8, 0], {z0.s-z1.s}, z2.s")).toBe("ok");
  const changed = ask("changed");
  expect(changed).toBe("ok za[0]=0x0000000000000000000000160000000b za[8]=0x0000000000000000000000140000000a");
  expect(ask(changed.replace("ok", "compare"))).toBe("ok");
  expect(ask("get za0v.s[1] w8 pc")).toBe("ok 0x00000000000000140000000000000016 0x00000000 0x0000000000000004");
  expect(ask("explain")).toMatch(
    /^ok step 1, pc 0x0: add za\.s.*\tok\t {2}za\[0\]\.s {2}lane 0 .* -> 0x0000000b \(11\)\t/,
  );
});

it.each([
  ["a wrong lane", "za[0].s=11,23 za[8].s=10,20", "za[0].s lane 1: model 0x00000016 (22), device 0x00000017 (23)"],
  ["a missing write", "za[0].s=11,22", "za[8].s lane 0: model 0x0000000a (10), device 0x00000000 (0)"],
  ["no write at all", "", "za[0].s lane 0"],
  ["a stray write", `${SUMS} x3=1`, "x3: model 0x0 (0), device 0x1 (1)"],
  ["a stray store", `${SUMS} mem[0x11]=07`, "mem[0x11]: model 02, device 07"],
  ["a store to nowhere", `${SUMS} mem[0x12]=00`, "mem[0x12]: the device stored here, and nothing is mapped"],
  ["a branch", `${SUMS} pc=0x40`, "pc: model 0x4, device 0x40"],
  ["a trap", "outcome=trap", "outcome: model ok, device trap"],
  ["another word", `${SUMS} word=0xc1221811`, "word: model 0xc1221810, device 0xc1221811"],
])("finds %s", (_, items, first) => {
  const ask = session();
  ask("set mem[0x10]=0102");
  expect(ask(`retire ${ADD} ${items}`)).toContain(`mismatch ${first}`);
  expect(ask.server.failures).toBe(1);
});

it("hands a finding back as a case, and goes on from the device's values", () => {
  const ask = session();
  ask(`retire ${ADD} za[0].s=11,23 za[8].s=10,20`);
  const found = JSON.parse(ask("case").slice("ok ".length));
  expect(checkCase(model, found)).toMatchObject({ kind: "mismatch", differences: [{ register: "za[0]" }] });
  // add za.s[w8, 0], {z0.s-z1.s}
  expect(ask("retire 0xc1a01c10 za[0].s=12,25")).toBe("ok");
});

it("leaves only the overridden lanes out of a comparison", () => {
  const ask = session();
  const compare = (row: string) => {
    expect([ask(`step ${ADD}`), ask("override za[0].s[1]=5")]).toEqual(["ok", "ok"]);
    return ask(`compare za[0].s=${row} za[8].s=10,20`);
  };
  expect(compare("11,99")).toBe("ok");
  expect(ask("get za[0].s[1]")).toBe("ok 0x00000005");
  expect(compare("12,5")).toMatch(/^mismatch za\[0\]\.s lane 0/);
});

it("holds the first failure among requests that have no reply, and stops there", () => {
  const ask = session();
  const wrong = `&retire ${ADD} za[8].s=9`;
  expect(
    [`&retire ${ADD} ${SUMS}`, "sync", `&retire ${ADD}`, wrong, wrong, "&set x0=1"].map(ask).filter(Boolean),
  ).toEqual(["ok"]);
  expect(ask("sync")).toMatch(/^mismatch step 3: za\[8\]\.s lane 0/);
  expect([ask("explain").slice(0, 9), ask("get w0"), ask("sync")]).toEqual(["ok step 3", "ok 0x00000000", "ok"]);
  expect([ask("&set z99=1"), ask("sync")]).toEqual([undefined, expect.stringMatching(/^error after step 3: /)]);
});

it("gives each outcome, and never passes a word that the model lacks", () => {
  const ask = session({ without: ["FEAT_SME_I16I64"], svl: [256] });
  expect(ask("hello")).toContain("svl=256");
  expect(ask("retire 0xc1621810 outcome=undefined")).toBe("ok");
  expect([ask("set svcr=1"), ask(`step ${ADD}`), ask("compare outcome=trap")]).toEqual(["ok", "trap ZA off", "ok"]);
  expect(ask("retire 0xd503201f")).toMatch(/^unknown /);
  expect(ask.server.failures).toBe(1);
});

it("fetches from memory that a file or a request gave", () => {
  const ask = session();
  expect(ask(`load 0x1000 ${tempFile("two words", Buffer.from("101822c1", "hex"))}`)).toBe("ok");
  expect([ask("set pc=0x1000 mem[0x1003]=c1101ca0c1"), ask("step"), ask("step")]).toEqual(["ok", "ok", "ok"]);
  expect(ask("get za[0].s[0] mem[0x1002,3]")).toBe("ok 0x0000000c 22c110");
  expect(ask("step")).toMatch(/^error there is no instruction at pc 0x1008/);
  expect([ask("reset"), ask("get za[0].s[0]")]).toEqual(["ok", "ok 0x00000000"]);
});

it("loads an ELF program over what was there, and starts at its entry", () => {
  const ask = session();
  const entry = `0x${(BASE + CODE).toString(16)}`;
  expect([ask(`set mem[${entry}]=ffff`), ask(`load ${tempFile("program", elfOf([Number(ADD)]))}`)]).toEqual([
    "ok",
    "ok",
  ]);
  expect([ask("step"), ask(`compare word=${ADD} ${SUMS}`)]).toEqual(["ok", "ok"]);
  expect(Number(ask("get pc").slice("ok ".length))).toBe(BASE + CODE + 4);
});

describe("a bad request gets an error, and changes nothing", () => {
  const everything = `get ${model
    .createMachine({ svl: 128 })
    .registers.map(({ name }) => name)
    .join(" ")}`;

  it.each([
    ["", "unknown request"],
    ["set", "needs an argument"],
    ["set x0=1 z99=0x1", "unknown register z99"],
    ["set x0=1 x1=0x10000000000000000", "too wide"],
    ["set z0=0x1x", "X or Z"],
    ["set z0=0x1g", '"0x1g" is not an integer'],
    ["set z0=0x1\u0131", '"0x1\u0131" is not an integer'],
    ["set z0=0x", '"0x" is not an integer'],
    ["set z0.s=1.5", "name the type"],
    ["set x0=1 mem[0xffffffffffffffff]=0102", "past the last address"],
    ["get mem[0x10,4]", "not mapped"],
    ["step c1221810", "is not a word"],
    ["step nop", "nop"],
    ["compare", "no step"],
    [`retire ${ADD} za[16]=0x1`, "the last is za[15]"],
    [`retire ${ADD} outcome=unknown`, "a device's outcome is"],
    ['load {"word":"0x0","svl":100}', "illegal vector length"],
    [`load ${tempDir()}/none`, "no such file"],
    [`load 0x0 ${tempDir()}`, "is not a file"],
  ])("%s", (request, cause) => {
    const ask = session();
    const before = ask(everything);
    expect(ask(request)).toSatisfy((reply) => reply.startsWith("error ") && reply.includes(cause));
    expect(ask(everything)).toBe(before);
    expect(ask(`retire ${ADD} ${SUMS}`)).toBe("ok");
  });

  it("whatever it is", () => {
    const ask = session();
    const pieces = `set get step compare retire override changed explain case ${ADD} za[0] za1v .s .f16 [1] = 0x 1 -1 ... , ; mem[0x10] mem[0x10,4] svcr p0 outcome= trap { \t \u001b`;
    const line = fc.array(fc.constantFrom(" ", " ", " ", "=", ...pieces.split(" ")), { maxLength: 9 });
    const verb = fc.constantFrom(...pieces.split(" ").slice(0, 9));
    const property = fc.property(verb, line, (first, parts) => {
      expect(ask(`${first} ${parts.join("")}`)).toMatch(/^(ok|error|mismatch|unknown|trap)( [\P{Cc}\t]*)?$/u);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

it("answers a line with a line, past one that is too long, and exits 1 with its findings", () => {
  const out = `${tempDir()}/found.jsonl`;
  const input = `set z0.s=1\r\n${"x".repeat(MAX_REQUEST_BYTES + 1)}\nretire ${ADD}`;
  const { status, stdout, stderr } = capped(["serve", "--svl", "256", "--out", out], { input });
  expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
  expect(stdout).toMatch(/^ok\nerror the request is longer than the limit.*\nmismatch za\[0\]\.s lane 0.*\n$/);
  expect(jsonLines(readFileSync(out, "utf8"))).toMatchObject([{ word: ADD, svl: 256 }]);
  const again = aslmodel(["serve", "--svl", "256", "--known", out], { input: `set z0.s=1\nretire ${ADD}\n` });
  expect(again).toMatchObject({ status: 0, stdout: expect.stringMatching(/^ok\nknown /) });
});
