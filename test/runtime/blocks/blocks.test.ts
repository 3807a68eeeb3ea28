import { cpSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import type { Machine } from "../../../runtime/machine.js";
import { HOT_STEPS } from "../../../runtime/run.js";
import { BANKS } from "../../../runtime/state/layout.js";
import { EXECUTE, READ, WRITE } from "../../../runtime/state/memory.js";
import { loadModel } from "../../../src/model/load.js";
import { newFolder } from "../../generator/generate/support.js";
import { withoutWebAssembly } from "../../generator/kernels/support.js";
import { bytesOf, CODE, counterOf, DATA } from "./support.js";
import { toyModel, word } from "./toy.js";

let toy: Awaited<ReturnType<typeof toyModel>>;
let compiled: (machine: Machine) => number;

beforeAll(async () => {
  toy = await toyModel();
  compiled = counterOf(toy.out);
});

/** A machine that runs `body` as often as x7 says, and then meets an unknown word. */
function looping(body: number[], turns: number, { model = toy.model, permissions = READ | WRITE | EXECUTE } = {}) {
  const machine = model.createMachine({ svl: 128 });
  machine.memory.map(CODE, bytesOf([...body, word("repeat", { d: 7, imm: -body.length }), 0]), permissions);
  machine.memory.allocate(DATA, 4096, READ | WRITE);
  return again(machine, turns);
}

function again(machine: Machine, turns: number) {
  machine.set("pc", CODE);
  machine.set("x7", BigInt(turns));
  return machine;
}

/** x0 += amount. */
const adding = (amount: number) => word("add", { m: 6, imm: amount });

test("a limit is exact, wherever it falls in a block", () => {
  const machine = looping([adding(1), adding(10), adding(100)], 1e6);
  for (let limit = 1000, total = 0; limit < 1010; limit++) {
    expect(machine.run(limit)).toBe("ok");
    total += limit;
    const sum = 111 * (total >> 2) + [0, 1, 11, 111][total & 3];
    expect([machine.retired, machine.get("x0"), machine.get("pc")]).toEqual([
      total,
      BigInt(sum),
      CODE + BigInt(4 * (total & 3)),
    ]);
  }
  expect(compiled(machine)).toBeGreaterThan(9000);
});

test("a fault undoes what its instruction has stored, and nothing before", () => {
  const machine = looping([word("add", { d: 2, n: 2, m: 6, imm: 16 }), adding(1), word("pair", { n: 1, m: 2 })], 1000);
  machine.set("x1", DATA);
  machine.set("x2", DATA);
  expect([machine.run(), machine.detail]).toEqual(["fault", `unmapped address 0x${(DATA + 4096n).toString(16)}`]);
  expect([machine.retired, machine.get("x0"), machine.get("pc"), machine.get("fpsr")]).toEqual([
    1022,
    256n,
    CODE + 8n,
    0x10n,
  ]);
  expect([...machine.memory.read(DATA, 2)]).toEqual([255, 0]);
  expect(compiled(machine)).toBeGreaterThan(500);
});

test("a store to a later instruction of the same block takes effect at once", () => {
  const machine = looping([word("store", { d: 1, n: 2 }), adding(1)], 1000);
  machine.set("x1", BigInt(adding(5)));
  machine.set("x2", DATA);
  machine.run();
  expect(compiled(machine)).toBeGreaterThan(2000);
  machine.set("x2", CODE + 4n);
  again(machine, 1).run();
  expect(machine.get("x0")).toBe(1005n);
});

test.for<[string, (machine: Machine) => void]>([
  ["write", ({ memory }) => memory.write(CODE, bytesOf([adding(5)]))],
  ["regions", ({ memory }) => memory.regions()[0].bytes.set(bytesOf([adding(5)]))],
  [
    "unmap and map",
    ({ memory }) => {
      memory.unmap(CODE, 4);
      memory.map(CODE, bytesOf([adding(5)]));
    },
  ],
])("code that is changed by %s is compiled again", ([, change]) => {
  const machine = looping([adding(1)], 1000, { permissions: EXECUTE });
  machine.run();
  const before = compiled(machine);
  change(machine);
  again(machine, 1000).run();
  expect(machine.get("x0")).toBe(6000n);
  expect(Math.min(before, compiled(machine) - before)).toBeGreaterThan(1000);
});

test("a permission that is taken away is missed by compiled code", () => {
  const machine = looping([word("store", { n: 1 })], 1000);
  machine.set("x1", DATA);
  expect(machine.run()).toBe("unknown");
  machine.memory.protect(DATA, 4096, READ);
  expect([again(machine, 1000).run(), machine.detail]).toEqual(["fault", expect.stringMatching(/may not be written/)]);
  machine.memory.protect(CODE, 4, READ);
  expect([again(machine, 1000).run(), machine.detail]).toEqual(["fault", expect.stringMatching(/may not be executed/)]);
});

test("machines that take turns keep their own code and memory", () => {
  const machines = Array.from({ length: 7 }, (_, index) => looping([adding(index), word("store", { n: 1 })], 1e6));
  for (const machine of machines) machine.set("x1", DATA);
  for (let round = 0; round < 3; round++) for (const machine of machines) machine.run(3000);
  const stored = machines.map(({ memory }) => Buffer.from(memory.read(DATA, 4)).readUInt32LE());
  expect(stored).toEqual([0, 3000, 6000, 9000, 12000, 15000, 18000]);
  expect(Math.min(...machines.map(compiled))).toBeGreaterThan(8000);
});

test("a chooser is asked for each UNKNOWN value, with the machine at that instruction", () => {
  const machine = looping([word("add", { d: 1, n: 1, m: 6, imm: 2 }), word("choose", { n: 1 })], 1000);
  const asked: bigint[][] = [];
  machine.chooser = { unknown: () => BigInt(asked.push([BigInt(machine.retired), machine.get("pc")])) };
  machine.run();
  expect(asked).toEqual(Array.from({ length: 250 }, (_, at) => [BigInt(12 * at + 7), CODE + 4n]));
  expect([machine.get("x0"), compiled(machine) > 1000]).toEqual([250n, true]);
});

test("an answer is compiled in only for as long as its chooser stays", () => {
  const machine = looping([word("set", { imm: 3 }), word("choose")], 1000);
  for (const [answer, result] of [
    [false, 3n],
    [true, 2n ** 64n - 1n],
  ] as const) {
    const before = compiled(machine);
    machine.chooser = { choose: () => answer };
    again(machine, 1000).run();
    expect([machine.get("x0"), compiled(machine) - before > 2000]).toEqual([result, true]);
  }
});

test.for([false, true])("an UNPREDICTABLE choice is asked each time, unless the chooser ignores it: %s", (ignores) => {
  const machine = toy.model.createMachine({ svl: 128, choices: { Unpredictable_TOY: true } });
  machine.memory.map(CODE, bytesOf([word("open"), word("repeat", { d: 7, imm: -1 })]));
  let asked = 0;
  machine.chooser = { choose: () => void asked++, ignores: () => ignores };
  again(machine, 1000).run(2000);
  expect([machine.get("x0"), asked === 1000, asked < 100]).toEqual([1000n, !ignores, ignores]);
});

test.for([
  { start: 4n, left: 6n, stride: 1, result: 319n, isCompiled: true },
  { start: 4n, left: 6n, stride: 3, result: 19n, isCompiled: true },
  // The last stride has only one answer.
  { start: 4n, left: 7n, stride: 3, result: 39n, isCompiled: true },
  // The total is 2^70 + 2^10 - 1.
  { start: 2n ** 60n, left: 10n, stride: 1, result: 1023n ^ 64n, isCompiled: false },
])("a count without a bound is compiled for as long as it is small: %o", (row) => {
  const machine = toy.model.createMachine({ svl: 128, choices: { ToyStride: row.stride } });
  machine.memory.map(CODE, bytesOf([word("grow", { n: 1, m: 2 }), word("repeat", { d: 7, imm: -1 })]));
  machine.set("x1", row.start);
  machine.set("x2", row.left);
  again(machine, 1000).run(2000);
  expect([machine.get("x0"), compiled(machine) > 1500]).toEqual([row.result, row.isCompiled]);
});

test("blocks that are merged into one function give the same results", () => {
  // The second loop is hot long before the first.
  const machine = looping(
    [word("set", { d: 5, imm: 3 }), adding(1), word("repeat", { d: 5, imm: -1 }), adding(100)],
    500_000,
  );
  expect([machine.run(), machine.get("x0"), machine.retired]).toEqual(["unknown", 51_500_000n, 4_500_000]);
});

test("a word that is often stepped is compiled, and leaves a caller's view of memory live", () => {
  const [held, free] = [true, false].map(() => toy.model.createMachine({ svl: 128 }));
  for (const { memory } of [held, free]) memory.map(DATA, new Uint8Array(32));
  const [{ bytes }] = held.memory.regions();
  const turns = HOT_STEPS + 2000;
  for (const machine of [held, free]) {
    machine.set("x1", DATA);
    machine.set("x2", DATA + 16n);
    for (let turn = 0; turn < turns; turn++) {
      for (const each of [adding(1), word("pair", { n: 1, m: 2 }), word("repeat", { d: 7, imm: -2 })])
        machine.step(each);
    }
    machine.set("x2", DATA + 17n);
    expect([adding(1), word("pair", { n: 1, m: 2 })].map((each) => machine.step(each))).toEqual(["ok", "fault"]);
    expect([machine.get("x0"), machine.get("pc")]).toEqual([BigInt(turns + 1), 4n]);
  }
  expect([held, free].map(({ memory }) => memory.placement.maySettle)).toEqual([false, true]);
  for (const seen of [bytes, free.memory.regions()[0].bytes]) {
    expect([Buffer.from(seen).readUInt32LE(), seen.buffer.byteLength]).toEqual([turns, 32]);
  }
});

test("a word that is often stepped still follows the mode, and lists its choices", () => {
  const machine = toy.model.createMachine({ svl: 256, vl: 128 });
  machine.set("x1", 99n);
  for (let turn = 0; turn <= HOT_STEPS; turn++)
    for (const name of ["below", "choose"] as const) machine.step(word(name, { n: 1 }));
  machine.step(word("choose", { n: 1 }));
  expect([machine.get("p0"), machine.choices]).toEqual([0x11111111n, [{ name: "Toy", value: false }]]);
  machine.state.fill(0, BANKS.P.offset, BANKS.P.offset + 4);
  machine.set("svcr", 0n);
  machine.step(word("below", { n: 1 }));
  expect([...machine.state.subarray(BANKS.P.offset, BANKS.P.offset + 4)]).toEqual([0x11, 0x11, 0, 0]);
});

test("where WebAssembly is forbidden, a program is stepped", async () => {
  const copy = newFolder();
  cpSync(toy.out, copy, { recursive: true });
  const machine = looping([adding(3)], 1000, { model: await loadModel(copy) });
  const outcome = withoutWebAssembly(() => machine.run());
  expect([outcome, machine.get("x0"), counterOf(copy)(machine)]).toEqual(["unknown", 3000n, 0]);
});

test("memory refuses arguments of the wrong type", () => {
  const { memory } = looping([], 1);
  const wrong = [
    () => memory.map(0x1000 as never, Uint8Array.of(1)),
    () => memory.map(0x1000n, "ab" as never),
    () => memory.write(DATA, [256] as never),
    () => memory.read(DATA, 1n as never),
    () => memory.unmap(DATA, -1),
  ];
  for (const call of wrong) expect(call).toThrow(expect.objectContaining({ name: "UsageError" }));
});
