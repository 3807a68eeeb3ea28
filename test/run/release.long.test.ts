/** `run` on a model of a whole release. */
import { beforeAll, describe, expect, it } from "vitest";
import { Operands } from "../../src/cases/operands.js";
import { loadModel } from "../../src/index.js";
import { aslmodel, release, tempFile, wholeModel } from "../support/index.js";

describe.skipIf(!release("xml-2025-09"))("on a whole release", () => {
  let folder: string;
  let model: Awaited<ReturnType<typeof loadModel>>;
  const run = (text: string, ...settings: string[]) => {
    const args = settings.flatMap((setting) => (setting.startsWith("--") ? setting : ["--set", setting]));
    return aslmodel(["run", "--model", folder, text, ...args]);
  };

  beforeAll(async () => {
    folder = await wholeModel();
    model = await loadModel(folder);
  });

  // The signs are those of each instruction's description: the result's, then those of z0, z1 and so on as inputs.
  it.each([
    ["uclamp z0.b, z1.b, z2.b", "u", "uuu"],
    ["sclamp { z0.h, z1.h }, z2.h, z3.h", "s", "ssss"],
    ["add z0.s, z1.s, z2.s", "s", "sss"],
    ["mul z0.b, z1.b, z2.b", "s", "sss"],
    ["umopa za0.s, p0/m, p1/m, z0.b, z1.b", "u", "uu"],
    ["usdot z0.s, z1.b, z2.b", "s", "sus"],
    ["sqcvtu z0.h, { z0.s, z1.s }", "u", "ss"],
    ["uqrshr z2.h, { z0.s, z1.s }, #10", "u", "uu"],
    ["urshl z0.s, p0/m, z0.s, z1.s", "u", "us"],
    ["uqshl z0.s, p0/m, z0.s, z1.s", "u", "us"],
    ["suqadd z0.h, p0/m, z0.h, z1.h", "s", "su"],
    ["lsr z1.d, z0.d, #1", "u", "u"],
    ["asr z1.d, z0.d, #1", "s", "s"],
    ["fcvtzu z0.s, p0/m, z1.s", "u", ""],
    ["fcvtzs z0.s, p0/m, z1.s", "s", ""],
    ["umaxv b0, v0.16b", "u", "u"],
    ["uminqv v1.4s, p0, z0.s", "u", "u"],
    ["uqadd v2.8h, v1.8h, v0.8h", "u", "uu"],
  ])("%s has a result that is %s, from %s", (text, result, inputs) => {
    const operands = new Operands(model, model.assemble(text));
    const letter = (unsigned?: boolean) => (unsigned ? "u" : "s");
    const found = [...inputs].map((_, index) => letter(operands.formatOf(`z${index}`, operands.inputs).unsigned));
    expect([letter(operands.signs.result), found.join("")]).toEqual([result, inputs]);
  });

  it("shows unsigned lanes as such", () => {
    const { stdout } = run("uclamp z0.b, z1.b, z2.b", "z0.b=255", "z2.b=250");
    expect(stdout).toContain("z2.b = 250, then zeros");
    expect(stdout).toContain("z0.b  lane 0  0xff (255) -> 0xfa (250)");
  });

  it("shows a store as lanes, in the format of what was stored", () => {
    const place = ["x0=0x1000", "mem[0x1000,16]=0"];
    expect(run("st1w {za0v.s[w12, 1]}, p0, [x0]", "za0.s=0,1.5;0,0x1.8p1", "p0=all", ...place).stdout).toContain(`
  mem[0x1000].s  lane 0  0x00000000 (0.0) -> 0x3fc00000 (1.5)
                 lane 1  0x00000000 (0.0) -> 0x40400000 (3.0)
`);
    expect(run("mov v1.16b, v0.16b; str q1, [x0]", "v0.4s=0,1.5", ...place).stdout).toMatch(
      /mem.*\.s {2}lane 1 .*1\.5/,
    );
    expect(run("st1b {z0.s}, p0, [x0]", "z0.s=0,200", "p0=all", ...place).stdout).toMatch(/\.b {2}lane 1 .* -> 0xc8/);
  });

  it("runs a function with a loop, a call, a stack, data and a literal", () => {
    const file = tempFile(
      "sum.s",
      `square:
        mul x0, x0, x0
        ret
      sum:
        stp x19, x30, [sp, #-16]!
        mov x19, x0
      1: mov x0, x19
        bl square
        add x2, x2, x0
        subs x19, x19, #1
        b.ne 1b
        adrp x1, total
        add x1, x1, :lo12:total
        ldr x3, [x1]
        add x0, x2, x3
        str x0, [x1]
        ldp x19, x30, [sp], #16
        ret
      .data
      total: .quad 1000`,
    );
    const { stdout } = run(file, "x0=10", "--entry=sum");
    expect(stdout).toMatch(/^ok, returned after 79 instructions\n {2}x0 +0xa +\(10\) +-> 0x569 +\(1385\)$/m);
    expect(stdout.match(/mem\[.*/g)).toEqual([expect.stringMatching(/\.d +lane 0 .*\(1000.* -> .*\(1385/)]);
    expect(run("ldr x0, =0x123456789").stdout).toMatch(/ok, ended after 1 instruction\n {2}x0 .* 0x123456789 /);
  });

  it("follows floating point through loads, a tile and stores", () => {
    const text = `ptrue p0.s; ld1w {z0.s}, p0/z, [x0]; fmopa za1.s, p0/m, p0/m, z0.s, z0.s
      mov z1.s, p0/m, za1h.s[w12, 1]; st1w {z1.s}, p0, [x0]`;
    const { stdout } = run(text, "x0=0x1000", "mem[0x1000].s=1,2,0,0", "--show=za1.s", "--show=mem[0x1000,8].s");
    expect(stdout).toContain("za1.s =\n  1.0  2.0  0.0  0.0\n  2.0  4.0  0.0  0.0\n");
    expect(stdout).toContain("mem[0x1000].s = 2.0, 4.0\n");
  });

  it.each([
    ["nop; 1: b 1b", 2, "stopped by --limit after 1,000 instructions"],
    ["mov x0, #64; br x0", 0, "branched out of the sequence, to 0x40, after 2 instructions"],
    ["nop; ldr x0, [x1]", 0, "fault (unmapped address 0x0) after 1 instruction"],
    ["nop; svc #0", 0, "exception (svc #0x0) after 1 instruction"],
    ["nop\nbl memcpy", 2, "line 2: memcpy is not defined"],
  ])("says how %j ended", (text, status, said) => {
    const ran = run(text, "--limit=1000");
    expect([ran.status, ran.stdout + ran.stderr]).toEqual([status, expect.stringContaining(said)]);
  });
});
