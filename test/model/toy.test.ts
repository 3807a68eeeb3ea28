/** Loads, stores, late stops and open choices, from the library and from the commands. */
import { beforeAll, describe, expect, it } from "vitest";
import { checkCase, evaluateCase, loadModel, type Model } from "../../src/index.js";
import { lines } from "../cases/support.js";
import { aslmodel, capped } from "../support/index.js";
import { toyModel, WORDS } from "./toy.js";

let dir: string;
let model: Model;

beforeAll(async () => {
  dir = toyModel();
  model = await loadModel(dir);
});

const caseOf = (name: string, initial = {}, result = {}) => ({ word: WORDS[name], svl: 128, initial, ...result });
const ok = (final: object) => ({ outcome: "ok", final });
const faulted = (mem: object) => ({ outcome: "fault", final: { mem } });
const STORING = { x0: "0x10", x1: "0xddccbbaa" };
const FIRST_MAPPED = { ...STORING, mem: { "0x10": "0000000000" } };
const SECOND_MAPPED = { ...STORING, mem: { "0x17": "0000000000" } };

it.each([
  ["load", { x0: "0x11", mem: { "0x10": "000102", "0x13": "030405060708" } }, ok({ x1: "0x807060504030201" })],
  [
    "load",
    { x0: "0xfffffffffffffffe", mem: { "0xfffffffffffffffe": "0102", "0x0": "030405060708" } },
    ok({ x1: "0x807060504030201" }),
  ],
  [
    "load",
    { x0: "0x10", mem: { "0x10": "01020304" } },
    { outcome: "fault", detail: "unmapped address 0x14", final: {} },
  ],
  [
    "store",
    { ...STORING, mem: { "0x10": "00bb", "0x12": "00".repeat(10) } },
    ok({ mem: { "0x10": "aa", "0x12": "ccdd", "0x18": "aabbccdd" } }),
  ],
  [
    "store",
    FIRST_MAPPED,
    { outcome: "fault", detail: "unmapped address 0x18", final: {}, choices: [{ name: "MemoryAfterFault" }] },
  ],
  ["late", { x1: "0x5" }, { outcome: "trap", detail: "late", final: {} }],
  ["late", { x0: "0x1" }, ok({ x1: "0xffffffffffffffff" })],
  ["choose", {}, { ...ok({ x1: "0x1" }), choices: [{ name: "First", value: false }] }],
])("%s, from %j", (name, initial, result) => {
  expect(evaluateCase(model, caseOf(name, initial))).toEqual(caseOf(name, initial, result));
});

it("takes a machine's own answers to the open choices", () => {
  const machine = model.createMachine({ svl: 128, choices: { First: true } });
  for (let round = 0; round < 2; round++) {
    machine.step(Number(WORDS.choose));
    expect([machine.get("x1"), machine.choices.map(({ value }) => value)]).toEqual([2n, [true, false]]);
  }
});

describe("another's result", () => {
  it.each([
    ["agree", "choose", {}, ok({ x1: "0x1" })],
    ["allowed", "choose", {}, ok({ x1: "0x2" })],
    ["allowed", "choose", {}, ok({ x1: "0x3" })],
    ["mismatch", "choose", {}, ok({ x1: "0x4" })],
    ["mismatch", "choose", {}, ok({ x1: "0x3", x2: "0x1" })],
    ["allowed", "anything", {}, ok({ x1: "0x77" })],
    ["mismatch", "anything", {}, ok({ x2: "0x77" })],
    ["mismatch", "anything", {}, { outcome: "undefined" }],
    ["allowed", "wild", {}, ok({ x2: "0x77" })],
    ["allowed", "store", FIRST_MAPPED, faulted({ "0x10": "aabbccdd" })],
    ["mismatch", "store", FIRST_MAPPED, faulted({ "0x10": "aabbccddee" })],
    ["allowed", "store", SECOND_MAPPED, faulted({ "0x18": "aabbccdd" })],
    ["mismatch", "store", SECOND_MAPPED, faulted({ "0x17": "aa" })],
    ["mismatch", "store", FIRST_MAPPED, ok({ mem: { "0x10": "aabbccdd" } })],
    ["mismatch", "load", FIRST_MAPPED, faulted({ "0x10": "aa" })],
  ])("is judged %s for %s (%#)", (kind, name, initial, result) => {
    expect(checkCase(model, caseOf(name, initial, result)).kind).toBe(kind);
  });
});

describe("check", () => {
  it("counts allowed differences apart, and passes", () => {
    const input = lines(...["0x3", "0x3"].map((x1) => caseOf("choose", {}, ok({ x1 }))));
    expect(aslmodel(["check", "--model", dir], { input })).toEqual({
      status: 0,
      stderr: "",
      stdout: expect.stringMatching(
        /^allowed: 2 cases where First = true, Second = true \(first at <stdin>:1\)\n.*\n2 cases: 0 passed, 2 differ as/,
      ),
    });
  });

  it("shows the bytes that differ", () => {
    const initial = { ...STORING, mem: { "0x10": "00".repeat(12) } };
    const input = lines(caseOf("store", initial, ok({ mem: { "0x10": "aabbccdd" } })));
    const { status, stdout } = aslmodel(["check", "--model", dir], { input });
    expect([status, stdout]).toEqual([1, expect.stringContaining("mem[0x18]: model aabbccdd, device 00000000")]);
  });

  it.each([
    ["failing", /assert/i],
    ["endless", /limit/],
  ])("exits 2, naming the case, when the pseudocode is %s", (name, cause) => {
    const { status, stderr } = capped(["check", "--model", dir], { input: lines(caseOf(name, {}, ok({}))) });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^aslmodel: <stdin>:1: .*\n$/)]);
    expect(stderr).toMatch(cause);
  });
});

it("run --trace shows each store under its line", () => {
  const settings = ["x0=0x10", "w1=0x04030201", "mem[0x10,12]=0"].flatMap((setting) => ["--set", setting]);
  const { stdout } = aslmodel(["run", "store", "--model", dir, "--trace", ...settings]);
  expect(stdout).toMatch(
    /store\.asl:9: StoreMemory.*\n {2}mem\[0x10\]\.s = 0x04030201\n.*store\.asl:10: .*\n {2}mem\[0x18\]\.s =/,
  );
  expect(stdout).toMatch(/\nok\n {2}mem\[0x10\]\.s .* -> 0x04030201 .*\n {2}mem\[0x18\]\.s .* -> 0x04030201 .*\n$/);
});
