import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readText } from "../../common/text/read.js";
import { sniff } from "../../src/traces/read/input.js";
import { asLog, asTarmac, runDevice } from "./device.js";
import { hex, inputOf, stepsOf } from "./support.js";

const NOP = "1 clk IT (1) 00001000 d503201f O EL1h_n : NOP\n";

/** Most significant first, with `x` for a digit that is not known. */
const digitsOf = ({ bytes, known }) =>
  [...bytes]
    .map((byte, at) =>
      [4, 0].map((shift) => (known && !((known[at] >> shift) & 15) ? "x" : hex((byte >> shift) & 15, 1))).join(""),
    )
    .reverse()
    .join("");

describe("Tarmac", () => {
  it.each([
    ["12 clk IT (12) 0000a010 8b020020 O EL3h_s : ADD x0,x1,x2", "", 3, 3],
    ["12ns cpu2 IS (12) 0000a010:0000ffffa010_NS 8b020020 O EL1t_n : ADD", "cpu2", 1, 0],
    ["1.25 us top.cluster0.cpu1 IF (0000a010:0000000c) 0000a010 8b020020 O : ADD", "top.cluster0.cpu1"],
    ["  900 cs IT (000000000000a010) 8b020020 O  ---_- :   add\tx0, x1, x2", ""],
    ["IT 0000a010 8b020020 O EL0t : ADD", "", 0, 0],
    ["   77 tic ES  (000000000000a010:8B020020) O el2h_ns:  CCFAIL ADD", "", 2, 2],
    ["5 clk 3 it (5) a010 8b020020 o el0t_n : add", "3", 0, 0],
  ])("reads the instruction in %s", async (line, cpu, level?, stack?) => {
    const { steps } = await stepsOf(`${line}\n`);
    expect(steps.at(-1)).toMatchObject({ cpu, instruction: { line: 1, pc: 0xa010n, word: 0x8b020020, level, stack } });
  });

  it.each(["3 clk IT (3) 0000800a 4770 T thread : BX lr", "3 tic ES (0000800a:--------) O el0t_ns:"])(
    "has no word for %s",
    async (line) => {
      expect((await stepsOf(`${line}\n`)).steps.at(-1).instruction).toMatchObject({ pc: 0x800an, word: undefined });
    },
  );

  it.each([
    ["X3 00000001_0000ABCD", "x3+0 000000010000abcd"],
    ["x3 00000001 0000abcd (a remark)", "x3+0 000000010000abcd"],
    ["E3 0x1f", "x3+0 000000000000001f"],
    ["W3 80000001", "x3+0 0000000080000001"],
    ["X3 xxxxxxxx0000xX12", "x3+0 xxxxxxxx0000xx12"],
    ["X3 --------", "x3+0 xxxxxxxxxxxxxxxx"],
    ["SP_EL2 (S) 0000000000007000", "sp+0 0000000000007000"],
    ["cpsr 600003c5 -ZC-", "nzcv+0 00000000600003c5"],
    ["cpsr 00000000 ----", "nzcv+0 0000000000000000"],
    ["CPSR<31:28> 6", "nzcv+3 6x"],
    ["FPCR 00000000:03000000", "fpcr+0 0000000003000000"],
    ["s7 3fc00000", "z7+0 3fc00000"],
    ["V7<127:64> 1122334455667788", "z7+8 1122334455667788"],
    ["V7<63:0> 00000000", "z7+0 0000000000000000"],
    ["Q7 11111111 -------- -------- 22222222", "z7+0 22222222, z7+12 11111111"],
    ["P15 8001", "p15+0 8001"],
    ["ZA3H_S_2 00000004_00000003_00000002_00000001", "za[11]+0 00000004000000030000000200000001"],
    ["ZA1V_D_1 00000000_00000002_00000000_00000001", "za[1]+8 0000000000000001, za[9]+8 0000000000000002"],
    ["ZA[5] 000000040000000300000002000000ff", "za[5]+0 000000040000000300000002000000ff"],
    ["SCTLR_EL1 0000000030d00800", ""],
    ["TLBI VMALLE1 00000000:00000000", ""],
  ])("reads R %s", async (line, expected) => {
    const { writes } = (await stepsOf(`${NOP}1 clk R ${line}\n`)).steps[1];
    expect(writes.map((write) => `${write.register.name}+${write.at} ${digitsOf(write)}`).join(", ")).toBe(expected);
  });

  it.each([
    ["MR2 00002002:000080002002_NS beef", "load 2002 beef"],
    ["MW8X 00002000 00000001_00000002", "store 2000 0000000100000002"],
    ["W04 X 0000000000002000 0000xxxx", "store 2000 0000xxxx"],
    ["MR16 00002000 0000000000000002 0000000000000001", "load 2000 00000000000000020000000000000001"],
    ["MNW4___D (00001000:00000001) 00002000 01020304", "store 2000 04030201"],
    ["MNR4___I 00001000 1f2003d5", ""],
    ["MU4_ADD 00002000 00000001", "update 2000 xxxxxxxx"],
    ["LD 0000000000002000 11...... ........ ........ ....##22  S:0000002000 NM ISH", "load 2000 xx22, load 200f 11"],
    [
      "ST 00002010 ........ ........ ........ ......02\n   00002000 01...... ........ ........ ........",
      "store 2010 02, store 200f 01",
    ],
  ])("reads %s", async (line, expected) => {
    const { accesses } = (await stepsOf(`${NOP}${line}\n`)).steps[1];
    expect(accesses.map((access) => `${access.kind} ${hex(access.address, 1)} ${digitsOf(access)}`).join(", ")).toBe(
      expected,
    );
  });

  it.each([
    ["1 clk E 00001000 00000084 CoreEvent_CURRENT_SPx_SYNC", "exception"],
    ["1 clk E 00001004 00000085 CoreEvent_CURRENT_SPx_IRQ", "interrupt"],
    ["     EXC [0x280] IRQ Current EL with SP_ELx", "interrupt"],
    ["1 clk MR4 00000003 (ABORTED)", "exception"],
    ["1 clk R ELR_EL1 0000000000001000", "exception"],
    ["1 clk E DebugEvent_HaltingDebugState 00000000", "instruction"],
    ["1 clk SIGNAL: SIGNAL=IRQ STATE=Y", "instruction"],
  ])("ends a step after %s with an %s", async (line, ending) => {
    expect((await stepsOf(`${NOP}${line}\n${NOP}`)).steps[1].ending).toBe(ending);
  });

  it.each([
    ["1 clk R X0 12g4", 'the value of X0 is not hex: "12g4"'],
    ["1 clk R W0 100000000", "the value of W0 has more than 32 bits"],
    ["1 clk R X0<71:64> 00", "X0 has no bits 71 to 64"],
    ["1 clk MW2 00002000 123456", "the data has more than the access's 2 bytes"],
    ["1 clk MW2 nowhere 1234", 'the address of an access is not hex: "nowhere"'],
    ["1 clk IT (2) 00001004 d50320 O EL1h : NOP", "the word d50320 has not eight digits"],
    ["LD 00002000 ........ 1234", "LD needs an address and sixteen bytes"],
    [`1 clk R Z0 ${"0".repeat(70_000)}`, "the line is longer than the limit of 65536 characters"],
  ])("refuses a damaged line, %#", async (line, message) => {
    await expect(stepsOf(`${NOP}${line}\n`)).rejects.toThrow(`t:2: ${message}`);
  });

  it("refuses more CPUs than the limit", async () => {
    const lines = Array.from({ length: 257 }, (_, cpu) => `0 clk cpu${cpu} R X0 00000000\n`);
    await expect(stepsOf(lines.join(""))).rejects.toThrow("t:257: the trace names more than 256 CPUs");
  });

  it("counts the lines that are not its own", async () => {
    expect((await stepsOf(`Booting\n# note\n${NOP}this IS fine\n\n2 clk PMU 7\n`)).foreign).toBe(3);
  });
});

describe("QEMU's log", () => {
  const log = asLog(runDevice(1, 3));

  it("gives each instruction what changed after it", async () => {
    const run = runDevice(1, 3);
    const { steps } = await stepsOf(log, "qemu");
    expect(steps.map(({ instruction }) => instruction?.word)).toEqual([
      undefined,
      ...run.steps.map(({ word }) => word),
      0xd4000001,
    ]);
    expect(steps[2].writes.map(({ register }) => register.index)).toEqual(run.steps[1].written);
  });

  it("reads the words of a QEMU that has no disassembler", async () => {
    const raw = log.replace(/ {2}(..)(..)(..)(..) {2}\.byte.*/g, "  \nOBJD-T: $4$3$2$1");
    expect((await stepsOf(raw, "qemu")).steps[1].instruction.word).toBe(runDevice(1, 3).steps[0].word);
  });

  it.each([
    [/^X05=.*\n/m, "", "t:7: the state is damaged: x8 comes after x4"],
    [/^ PC=.*\n/m, "", "t:5: registers outside a state"],
    [/^ZA\[15\].*\n/m, "", "the state above is damaged: it ends at za[14]"],
    [
      /^(0x00008000.*\n)/m,
      "$10x00008004:  d503201f  nop\n",
      "t:4: a block holds more than one instruction: run QEMU with",
    ],
  ])("refuses one with %s changed", async (pattern, replacement, message) => {
    await expect(stepsOf(log.replace(pattern, replacement), "qemu")).rejects.toThrow(message);
  });
});

it.each([
  [`# a run\nBooting\n${asTarmac(runDevice(1, 1))}`, "tarmac"],
  ["Tarmac Text Rev 3t\n", "tarmac"],
  [asLog(runDevice(1, 1)), "qemu"],
  ['# R X0 00000000\n{"word":"0x0","name":"1 clk R X0 00000000"}\n', undefined],
  ["", undefined],
])("tells input %# by its content, and gives all of it back", async (text, expected) => {
  for (const content of [text, gzipSync(text), Buffer.from(`\ufeff${text}`, "utf16le")]) {
    const { format, input } = await sniff(inputOf(content, 97));
    let again = "";
    for await (const piece of readText(input)) again += piece;
    expect([format, again]).toEqual([expected, text]);
  }
});
