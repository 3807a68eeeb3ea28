/** What the platform's description comes to, in a model of a whole release. The results are the architecture's. */
import { beforeAll, describe, expect, it } from "vitest";
import { loadModel, type Model } from "../../../src/index.js";
import { release, wholeModel } from "../../support/index.js";

describe.each(["xml-2025-09", "html-2022-09"])("%s", (name) => {
  describe.skipIf(!release(name))("as a Linux application", () => {
    let model: Model;
    beforeAll(async () => {
      model = await loadModel(await wholeModel(name));
    });

    function after(lines: string, initial: Record<string, bigint> = {}, options = {}) {
      const machine = model.createMachine({ svl: 256, vl: 128, ...options });
      for (const [register, value] of Object.entries({ svcr: 0n, x1: 0x1000n, ...initial }))
        machine.set(register, value);
      machine.memory.map(
        0x1000n,
        Uint8Array.from({ length: 256 }, (_, at) => at),
      );
      let outcome = "ok";
      for (const line of lines.split(";")) if (outcome === "ok") outcome = machine.step(model.assemble(line));
      return { outcome, detail: machine.detail, get: (register: string) => machine.get(register), machine };
    }

    it.each([
      ...["eret", "hvc #0", "smc #0", "hlt #0", "dcps1", "drps", "udf #0", "msr daifset, #2", "msr spsel, #1"],
      ...[
        "mrs x0, sctlr_el1",
        "mrs x0, midr_el1",
        "msr tpidrro_el0, x0",
        "tlbi vmalle1",
        "dc isw, x0",
        "ld64b x0, [x1]",
      ],
    ])("takes %s as undefined", (line) => expect(after(line).outcome).toBe("undefined"));

    it("takes an unallocated word as undefined", () => {
      expect(model.createMachine({ svl: 128 }).step(0x02000000)).toBe("undefined");
    });

    it("calls on the system, and stays at the instruction", () => {
      const { outcome, detail, get } = after("svc #0x12", { pc: 0x400n });
      expect([outcome, detail, get("pc"), after("brk #1").detail]).toEqual([
        "exception",
        "svc #0x12",
        0x400n,
        "brk #0x1",
      ]);
    });

    it.each<[string, string, bigint, Record<string, bigint>?]>([
      ["bl #-8", "x30", 0x404n, { pc: 0x400n }],
      ["b #0", "pc", 0x400n, { pc: 0x400n }],
      ["br x2", "pc", 0x1234n, { x2: 0xab00000000001234n }],
      ["ldrb w0, [x2]", "x0", 5n, { x2: 0xab00000000001005n }],
      ["paciasp; autiasp", "x30", 0x1234n, { x30: 0x1234n }],
      ["xpaci x2", "x2", 0xab00000000001234n, { x2: 0xab7f000000001234n }],
      ["irg x0, x2", "x0", 0x1000n, { x2: 0x0500000000001000n }],
      ["wfe; wfi; yield; bti c; dsb sy; isb", "pc", 24n],
      ["msr tpidr_el0, x1; mrs x0, tpidr_el0", "x0", 0x1000n],
      ["msr dit, #1; mrs x0, dit", "x0", 1n << 24n],
      ["mrs x0, dczid_el0", "x0", 4n],
      ["add x2, x1, #70; dc zva, x2; ldur x0, [x1, #124]", "x0", 0x83828180_00000000n],
      ["smstart; cntb x0", "x0", 32n],
      ["smstart; smstop; cntb x0", "x0", 16n],
      ["ldxr x0, [x1]; stxr w2, x1, [x1]; ldr x0, [x1]; add x0, x0, x2", "x0", 0x1000n],
      ["ldxr x0, [x1]; clrex; stxr w2, x1, [x1]", "x2", 1n],
      ["ldxr x0, [x1]; stxr w2, x1, [x1]; stxr w2, x1, [x1]", "x2", 1n],
      ["add x1, x1, #248; swp x0, x0, [x1]", "x0", 0xfffefdfcfbfaf9f8n],
      ["ldxp x2, x2, [x1]", "pc", 4n],
      ["setffr; ptrue p0.b; add x1, x1, #251; ldff1b {z0.b}, p0/z, [x1]", "ffr", 0x1fn],
      [
        "cpyfp [x2]!, [x1]!, x3!; cpyfm [x2]!, [x1]!, x3!; cpyfe [x2]!, [x1]!, x3!; ldr w0, [x4]",
        "x0",
        0x83020100n,
        { x2: 0x1080n, x3: 3n, x4: 0x1080n },
      ],
      ["fsqrt d0, d1", "z0", 0x3ff6a09e667f3bcdn, { z1: 0x4000000000000000n }],
    ])("%s: %s", (lines, register, value, initial) => {
      const { outcome, get } = after(lines, initial);
      expect([outcome, get(register)]).toEqual(["ok", value]);
    });

    it("faults on an ordered or atomic access only where it crosses 16 bytes", () => {
      for (const line of ["ldar x0, [x1]", "ldadd x0, x0, [x1]"]) {
        expect([0x1004n, 0x100cn].map((x1) => after(line, { x1 }).outcome)).toEqual(["ok", "fault"]);
      }
    });

    it("faults on every misaligned ordered access without FEAT_LSE2", () => {
      for (const line of ["ldar x0, [x1]", "stlr w0, [x1]", "ldaprh w0, [x1]"]) {
        const outcomes = [0x1000n, 0x1001n].map((x1) => after(line, { x1 }, { without: ["FEAT_LSE2"] }).outcome);
        expect(outcomes).toEqual(["ok", "fault"]);
      }
    });

    it("traps Advanced SIMD in streaming mode unless the device has all of A64 there", () => {
      const outcome = (without: string[]) => after("add v0.4s, v0.4s, v0.4s", { svcr: 1n }, { without }).outcome;
      expect([outcome([]), outcome(["FEAT_SME_FA64"])]).toEqual(["ok", "trap"]);
    });
  });
});
