/** Machines and their memory, through the library. */
import { describe, expect, it } from "vitest";
import { loadModel } from "../../src/index.js";

const model = await loadModel();
const ADD = 0xc1201810;
const FADD = 0xc1a01c00;

describe("a machine", () => {
  it.each([128, 256, 512, 1024, 2048])("of %i bits starts at zero, and keeps each register apart", (svl) => {
    const machine = model.createMachine({ svl });
    const names = machine.registers.map(({ name }) => name);
    expect(names).toHaveLength(31 + 11 + 16 + 32 + svl / 8);
    expect(names.filter((name) => machine.get(name) !== 0n)).toEqual(["svcr"]);
    const free = names.filter((name) => name !== "svcr" && name !== "nzcv");
    const patternFor = (name: string, index: number) => (1n << BigInt(machine.widthOf(name) - 1)) | BigInt(index);
    for (const [index, name] of free.entries()) machine.set(name, patternFor(name, index));
    expect(free.map((name) => machine.get(name))).toEqual(free.map(patternFor));
    machine.reset();
    expect(names.filter((name) => machine.get(name) !== 0n)).toEqual(["svcr"]);
  });

  it("sizes Z and P by the mode, and ZA by the streaming length", () => {
    const machine = model.createMachine({ svl: 512, vl: 128 });
    const widths = () => ["z0", "p0", "za[63]", "zt0"].map((name) => machine.widthOf(name));
    expect(widths()).toEqual([512, 64, 512, 512]);
    machine.set("svcr", 2n);
    expect(widths()).toEqual([128, 16, 512, 512]);
  });

  it("is independent of the machines that step between its steps", () => {
    const machines = [128, 2048, 256].map((svl) => model.createMachine({ svl }));
    const without = model.createMachine({ svl: 128, without: ["FEAT_SME2"] });
    for (const machine of machines) machine.set("z1", 0x3f800000n);
    for (let round = 0; round < 3; round++) {
      expect([...machines, without].map((machine) => machine.step(FADD))).toEqual(["ok", "ok", "ok", "undefined"]);
    }
    expect(machines.map((machine) => machine.get(`za[${machine.svl / 16}]`))).toEqual(Array(3).fill(0x40400000n));
  });

  it("sees a change of state between two steps of one word", () => {
    const machine = model.createMachine({ svl: 128 });
    machine.set("z0", 1n);
    machine.step(ADD);
    machine.set("x8", 3n);
    machine.set("z0", 2n);
    machine.step(ADD);
    expect([machine.get("za[0]"), machine.get("za[3]")]).toEqual([2n, 4n]);
    machine.set("svcr", 1n);
    expect([machine.step(ADD), machine.detail]).toEqual(["trap", "ZA off"]);
    expect([machine.step(0), machine.detail]).toEqual(["unknown", undefined]);
  });

  it("runs the right word when there are more than it remembers", () => {
    const machine = model.createMachine({ svl: 128 });
    for (let z = 0; z < 32; z++) machine.set(`z${z}`, 1n << BigInt(z));
    for (let count = 0; count < 1024; count++) {
      const [n, m] = [count % 32, (count >> 5) % 16];
      machine.step((ADD | (m << 16) | (n << 5)) >>> 0);
      expect(machine.get("za[0]")).toBe(BigInt(2 ** n + 2 ** m));
    }
  });

  it("tells a tracer what it reads, reaches and writes", () => {
    const [read, written, reached] = [new Set(), [], new Set()];
    const tracer = {
      read: ({ name }) => read.add(name),
      write: ({ name }) => written.push(name),
      reach: (point) => reached.add(model.points()[point].page),
    };
    model.createMachine({ svl: 128, tracer }).step(FADD);
    expect([...read]).toEqual(expect.arrayContaining(["x8", "z0", "z1", "za[0]", "za[8]"]));
    expect(written).toEqual(["za[0]", "za[8]"]);
    expect(reached).toContain("fadd_za_zw");
  });

  const machine = model.createMachine({ svl: 128 });
  it.each([
    [() => model.createMachine({ svl: 384 }), "illegal vector length: svl is 384"],
    [() => model.createMachine({ svl: 128, vl: 64 }), "illegal vector length: vl is 64"],
    [() => model.createMachine({ svl: 128, without: ["FEAT_NONE"] }), "unknown feature FEAT_NONE"],
    [() => machine.get("x31"), "unknown register x31"],
    [() => machine.get("za[16]"), "the last is za[15]"],
    [() => machine.set("z0", 1n << 128n), "does not fit z0's 128 bits"],
    [() => machine.set("x0", -1n), "does not fit"],
    [() => machine.set("x0", 1), "must be a bigint"],
    [() => machine.set("svcr", 4n), "only the bits 0x3"],
    [() => machine.step(2 ** 32 + ADD), "not an unsigned 32-bit"],
    [() => machine.step(Number.NaN), "not an unsigned 32-bit"],
    [() => machine.step(1n as never), "a number, not a bigint"],
    [() => machine.run("5" as never), "a number of instructions"],
  ])("refuses misuse (%#)", (misuse, cause) => {
    expect(misuse).toThrow(expect.objectContaining({ name: "UsageError", message: expect.stringContaining(cause) }));
  });
});

describe("memory", () => {
  it("holds copies, in address order, and reads across regions that touch", () => {
    const { memory } = model.createMachine({ svl: 128 });
    const bytes = Uint8Array.of(3, 4);
    memory.map(0x12n, bytes);
    memory.map(0x10n, Uint8Array.of(1, 2));
    bytes.fill(0);
    expect(memory.regions().map(({ address }) => address)).toEqual([0x10n, 0x12n]);
    expect([...memory.read(0x11n, 3)]).toEqual([2, 3, 4]);
    expect([0xfn, 0x10n, 0x13n, 0x14n].map((address) => memory.isMapped(address))).toEqual([false, true, true, false]);
    expect(() => memory.read(0x13n, 2)).toThrow("0x14 is not mapped");
  });

  it("refuses an overlap, and an address outside 64 bits", () => {
    const { memory } = model.createMachine({ svl: 128 });
    memory.map(0x10n, new Uint8Array(4));
    for (const address of [0xfn, 0x11n, 0x13n])
      expect(() => memory.map(address, new Uint8Array(2))).toThrow("overlaps");
    for (const address of [-1n, 2n ** 64n - 1n]) expect(() => memory.map(address, new Uint8Array(2))).toThrow("64-bit");
  });
});
