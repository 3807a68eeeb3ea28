/** Traces of loads, stores, branches and exceptions, written by hand. The words are LLVM's. */
import { beforeAll, describe, expect, it } from "vitest";
import { readElf } from "../../src/elf/index.js";
import { loadModel, type Model } from "../../src/model/index.js";
import { BASE, CODE, elfOf } from "../elf/support.js";
import { release, wholeModel } from "../support/index.js";
import { check, hex } from "./support.js";

const START = BASE + CODE;
const WORDS = {
  "str x1, [x0]": 0xf9000001,
  "ldr x2, [x0]": 0xf9400002,
  "ldr x2, [x0], #8": 0xf8408402,
  "ldr w2, .-4": 0x18ffffe2,
  "add x3, x1, #1": 0x91000423,
  "cmp x1, #5": 0xf100143f,
  "b.eq .+8": 0x54000040,
  "mov x0, x1": 0xaa0103e0,
  "mov x4, sp": 0x910003e4,
  "ldr x2, [sp]": 0xf94003e2,
  "svc #0": 0xd4000001,
  "hlt #0xf000": 0xd45e0000,
  "msr ttbr0_el1, x1": 0xd5182001,
  "mrs x1, midr_el1": 0xd5380001,
  "rdvl x5, #1": 0x04bf5025,
  "udiv x6, x1, x7": 0x9ac70826,
  "ldxr x2, [x0]": 0xc85f7c02,
  "stxr w9, x1, [x0]": 0xc8097c01,
  "fadd d0, d1, d2": 0x1e622820,
  paciasp: 0xd503233f,
  smstart: 0xd503477f,
  eret: 0xd69f03e0,
  nop: 0xd503201f,
  udf: 0,
};

/** An instruction by its text, after `CPU:`, `@ADDRESS` or `ELnx` if need be; `xN=value`; or a line as it is. */
function trace(...lines: string[]) {
  const pcs = new Map();
  let mode = "EL1h";
  const text = lines.map((line) => {
    const [, cpu = "", address, given, rest] = /^(?:(cpu\d): )?(?:@(\w+) )?(?:(EL\d.) )?(.*)/.exec(line);
    const value = /^(\w+)=(\w+)$/.exec(rest);
    if (value) return `${cpu} R ${value[1]} ${value[2].padStart(value[1] === "cpsr" ? 8 : 16, "0")}`;
    if (!(rest in WORDS)) return `${cpu} ${rest}`;
    mode = given ?? mode;
    const pc = address ? Number.parseInt(address, 16) : (pcs.get(cpu) ?? START);
    pcs.set(cpu, pc + 4);
    return `${cpu} IT ${hex(pc, 8)} ${hex(WORDS[rest], 8)} O ${mode}_n : ${rest}`;
  });
  return [...text, "CADI E simulation_stopped"].map((line) => `0 clk ${line}\n`).join("");
}

const at = (offset: number) => `@${hex(START + offset, 1)}`;
const STORE = ["x0=2000", "x1=5", "str x1, [x0]", "MW8 00002000 00000000_00000005"];
const load = (value: number) => ["ldr x2, [x0]", `MR8 00002000 00000000_0000000${value}`, `x2=${value}`];
const on = (cpu: number, lines: string[]) => lines.map((line) => `cpu${cpu}: ${line}`);
const IRQ = "E 00000000 00000085 CoreEvent_CURRENT_SPx_IRQ";

describe.skipIf(!release("xml-2025-09"))("a trace on a whole model", () => {
  let model: Model;
  beforeAll(async () => {
    model = await loadModel(await wholeModel());
  });

  it.each([
    ["a store and its load", [...STORE, ...load(5)], 2, []],
    ["a load of another value", [...STORE, ...load(6), ...load(6)], 3, ["6: a load differs from memory"]],
    [
      "a store of another value",
      [...STORE.with(3, "MW8 00002000 00000000_00000006"), ...load(6)],
      2,
      ["4: a wrong store"],
    ],
    ["a store to another address", STORE.with(3, "MW8 00002008 00000000_00000005"), 1, ["4: a missing store"]],
    ["a store that is too wide", STORE.with(3, `MW16 00002000 ${hex(5, 32)}`), 1, ["4: a stray store"]],
    ["a stray load", [...STORE, "MR1 00003000 00"], 1, ["5: a stray load"]],
    ["a missing store", [...STORE, "str x1, [x0]", ...load(5)], 3, ["5: a missing store"]],
    [
      "a missing writeback",
      [
        ...STORE,
        ...load(5).with(0, "ldr x2, [x0], #8"),
        "x0=2008",
        "ldr x2, [x0], #8",
        "MR8 00002008 00000000_00000007",
        "x2=7",
      ],
      3,
      ["9: a missing write"],
    ],
    [
      "a store of an unknown value, then loads",
      [...STORE.toSpliced(1, 1), ...load(6)],
      1,
      ["5: a load differs from memory"],
    ],
    ["wrong flags", ["x1=5", "cmp x1, #5", "cpsr=400003c5", "b.eq .+8", `${at(12)} nop`], 2, ["3: a wrong value"]],
    ["a branch not taken", ["x1=5", "cmp x1, #5", "cpsr=600003c5", "b.eq .+8", "nop"], 2, ["5: a wrong next address"]],
    ["a branch on unknown flags", ["b.eq .+8", `${at(8)} b.eq .+8`, "nop"], 0, []],
    ["a branch to neither place", ["b.eq .+8", `${at(16)} nop`], 0, ["2: a wrong next address"]],
    ["a quotient that only one divisor gives", ["x1=5", "udiv x6, x1, x7", "x6=5"], 0, []],
    ["an undefined word that runs", ["udf", "nop"], 1, ["1: a wrong outcome"]],
    ["an undefined word that traps", ["udf", "E 00000000 00000084 CoreEvent_CURRENT_SPx_SYNC", "@80200 nop"], 0, []],
    [
      "an input that the trace had wrong",
      ["x1=4", "add x3, x1, #1", "x3=6", "add x3, x1, #1", "x3=6"],
      2,
      ["3: a wrong value"],
    ],
    [
      "a system register",
      ["x1=5", "mrs x1, midr_el1", "x1=410f", "add x3, x1, #1", "x3=4111"],
      1,
      ["5: a wrong value"],
    ],
    ["a change of translation", [...STORE, "msr ttbr0_el1, x1", ...load(6)], 2, []],
    ["a system call that may write", [...STORE.with(2, "EL0t str x1, [x0]"), "svc #0", "x0=2000", ...load(6)], 2, []],
    [
      "one that only reads",
      ["x8=40", ...STORE.with(2, "EL0t str x1, [x0]"), "svc #0", "x0=2000", ...load(6)],
      2,
      ["9: a load differs from memory"],
    ],
    [
      "semihosting with no result shown",
      [...STORE, "hlt #0xf000", "ldr x2, [x0]", "MR8 00000040 00000000_00000001", "x2=1"],
      1,
      [],
    ],
    ["a handler that is not traced", ["x1=5", "nop", IRQ, "add x3, x1, #1", "x3=9"], 0, []],
    ["a handler that is", ["x1=5", "nop", IRQ, "@80280 add x3, x1, #1", "x3=9"], 1, ["5: a wrong value"]],
    [
      "a wrong result before an interrupt",
      ["x1=5", "add x3, x1, #1", "x3=9", IRQ, "@80280 nop"],
      1,
      ["3: a wrong value"],
    ],
    [
      "each level's stack",
      ["SP_EL0=100", "SP_EL1=200", "mov x4, sp", "x4=200", "eret", "EL0t mov x4, sp", "x4=200"],
      2,
      ["7: a wrong value"],
    ],
    [
      "another CPU's store",
      [...on(0, STORE), ...on(1, STORE.with(1, "x1=6").with(3, "MW8 00002000 00000000_00000006")), ...on(0, load(6))],
      3,
      [],
    ],
    [
      "one that comes later in the trace",
      [
        ...on(0, [...STORE, ...load(6), "nop"]),
        ...on(1, STORE.with(1, "x1=6").with(3, "MW8 00002000 00000000_00000006")),
      ],
      3,
      [],
    ],
    [
      "bytes that no other CPU writes",
      [...on(1, ["nop"]), ...on(0, [...STORE, ...load(6)])],
      2,
      ["7: a load differs from memory"],
    ],
    [
      "two addresses of one byte",
      [
        "x0=2000",
        "x1=3000",
        "str x1, [x0]",
        "MW8 00002000:00009000 00000000_00003000",
        "mov x0, x1",
        "x0=3000",
        "ldr x2, [x0]",
        "MR8 00003000:00009000 00000000_00000001",
        "x2=1",
      ],
      3,
      ["8: a load differs from memory"],
    ],
    [
      "a vector length that only a result shows",
      ["rdvl x5, #1", "x5=40", "rdvl x5, #1", "x5=20"],
      2,
      ["4: a wrong value"],
    ],
    ["a change of mode that shows nothing", ["SVCR=0", "smstart", "rdvl x5, #1", "x5=40"], 1, []],
    ["a store-exclusive that fails", [...STORE, "stxr w9, x1, [x0]", "x9=1"], 2, []],
    [
      "one that passes with the monitor clear",
      [
        ...STORE,
        ...load(5).with(0, "ldxr x2, [x0]"),
        "stxr w9, x1, [x0]",
        "MW8X 00002000 00000000_00000005",
        "x9=0",
        "stxr w9, x1, [x0]",
        "MW8X 00002000 00000000_00000005",
        "x9=0",
      ],
      4,
      ["13: a wrong value"],
    ],
    [
      "one that stores and fails",
      [...STORE, "stxr w9, x1, [x0]", "MW8 00002000 00000000_00000004", "x9=1"],
      2,
      ["6: a stray store"],
    ],
    ["a pointer with a code", ["x30=400200", "SP_EL1=100", "paciasp", "x30=0023000000400200", "nop"], 0, []],
    [
      "a pointer that lost its address",
      ["x30=400200", "SP_EL1=100", "paciasp", "x30=0023000000400204", "nop"],
      1,
      ["4: a wrong value"],
    ],
    [
      "a scalar under its own name",
      ["d1=3ff0000000000000", "d2=4000000000000000", "fadd d0, d1, d2", "d0=4008000000000001"],
      1,
      ["4: a wrong value"],
    ],
  ])("%s", async (_, lines, full, findings) => {
    const result = await check(model, trace(...lines));
    expect({ findings: result.brief, full: result.full }).toEqual({ findings, full });
  });

  it("holds a device to one answer on SP's alignment", async () => {
    const misaligned = ["SP_EL1=108", "ldr x2, [sp]", "MR8 00000108 00000000_00000001", "x2=1"];
    expect(await check(model, trace(...misaligned))).toMatchObject({ full: 1, found: [] });
    const checked = { profile: { choices: { SPAlignmentChecked: true } } };
    expect((await check(model, trace(...misaligned), checked)).brief).toEqual(["2: a wrong outcome"]);
  });

  it("does not hold volatile memory against a device", async () => {
    expect((await check(model, trace(...STORE, ...load(6)), { volatile: [[0x2000, 0x2008]] })).found).toEqual([]);
  });

  it("takes memory, words and names from the program", async () => {
    const elf = readElf(elfOf([WORDS.nop, WORDS["ldr w2, .-4"]], { main: [0, 8] }), "program");
    const lines = (word: string) => ["nop", "ldr w2, .-4", `MR4 ${hex(START, 8)} ${word}`, `x2=${word}`];
    expect(await check(model, trace(...lines("d503201f")), { elf })).toMatchObject({ full: 2, found: [] });
    expect((await check(model, trace(...lines("d503201e")))).found).toEqual([]);
    const { brief, found } = await check(model, trace(...lines("d503201e")), { elf });
    expect([brief, found[0].lines[0]]).toEqual([
      ["3: a load differs from memory"],
      expect.stringContaining("(main+0x4)"),
    ]);
    expect((await check(model, trace("nop", "nop"), { elf })).brief).toEqual(["2: a wrong word"]);
  });
});
