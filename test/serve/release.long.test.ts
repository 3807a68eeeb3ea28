/** Lock-step on a model of a whole release. */
import { beforeAll, describe, expect, it } from "vitest";
import { loadModel } from "../../src/index.js";
import { Server } from "../../src/serve/server.js";
import { release, wholeModel } from "../support/index.js";

describe.skipIf(!release("xml-2025-09"))("on a whole release", () => {
  let model: Awaited<ReturnType<typeof loadModel>>;

  beforeAll(async () => {
    model = await loadModel(await wholeModel());
  });

  /** Each line is a request, in which assembly in quotes stands for its word, then `->` and how its reply starts. */
  function expectReplies(script: string) {
    const server = new Server(model, {}, {});
    for (const line of script.trim().split(/\n\s*/)) {
      const [request, start = "ok"] = line.split(" -> ");
      const reply = server.answer(request.replace(/'(.*)'/, (_, text) => `0x${model.assemble(text).toString(16)}`));
      expect(reply.slice(0, start.length), `${line}: ${reply}`).toBe(start);
    }
  }

  it("checks a store's address and data, and a load against it", () => {
    expectReplies(`set x0=0x1000 x1=0x1122 mem[0x1000,16]=0
      retire 'strh w1, [x0], #2' x0=0x1002 mem[0x1000]=2211
      retire 'ldurh w2, [x0, #-2]' w2=0x1122
      retire 'strh w1, [x0]' -> mismatch mem[0x1002]: model 2211, device 0000
      retire 'strh w1, [x0]' mem[0x1004]=2211 -> mismatch mem[0x1002]
      get mem[0x1000,6] -> ok 221100002211
      retire 'strh w1, [x0]' z99=1 -> error
      get mem[0x1002,2] -> ok 0000
      set x0=0xab00000000001008
      retire 'strb w1, [x0]' mem[0x1008]=22
      retire 'ldr x1, [x3]' outcome=fault`);
  });

  it("checks branches, flags and exceptions", () => {
    expectReplies(`set pc=0x100
      retire 'cmp x0, x0' nzcv=0x60000000
      retire 'b.eq #16' pc=0x114
      retire 'b #0' pc=0x114
      retire 'b #0' -> mismatch pc: model 0x114, device 0x118
      retire 'svc #0' outcome=exception
      retire 'svc #0' -> mismatch outcome`);
  });

  it("takes a counter and an overridden load from the device", () => {
    expectReplies(`retire 'mrs x0, cntvct_el0' x0=12345 -> allowed
      retire 'add x1, x0, #1' x1=12346
      set x2=0x10 mem[0x10,8]=0
      step 'ldr w3, [x2], #4'
      override w3=7
      compare w3=7 x2=0x14
      step 'ldr w3, [x2], #4'
      override w3=8
      compare w3=8 -> mismatch x2`);
  });

  it("lets a store-exclusive fail, but not pass with the monitor clear", () => {
    expectReplies(`set x0=0x10 x1=5 mem[0x10,8]=0
      retire 'ldxr x2, [x0]'
      retire 'stxr w3, x1, [x0]' w3=1 -> allowed
      retire 'stxr w3, x1, [x0]' w3=0 mem[0x10]=05 -> mismatch`);
  });

  it("holds the device to one answer", () => {
    expectReplies(`set sp=0x18 mem[0x18,8]=0
      retire 'ldr x0, [sp]' -> allowed
      retire 'ldr x0, [sp]'
      retire 'ldr x0, [sp]' outcome=fault -> mismatch`);
  });

  it("follows a change of mode and of vector length", () => {
    expectReplies(`load {"word":"0x0","svl":256,"vl":128,"initial":{"z0":"0x1"}}
      retire 'smstop sm' svcr=2 z0=0x0 fpsr=0x800009f
      retire 'mov z1.b, #1' z1.b=1...
      get z1 -> ok 0x01010101010101010101010101010101
      retire 'smstart sm' svcr=3 -> mismatch z1`);
  });
});
