/** What users stored with version 0.1.0: their own ASL, and a model's folder of format 1. */
import { join } from "node:path";
import { extract } from "tar";
import { beforeAll, describe, expect, it } from "vitest";
import { loadModel } from "../../src/index.js";
import { modelOf } from "../generator/generate/support.js";
import { aslmodel, fixture, tempDir } from "../support/index.js";

const folders: Record<string, string> = {};

beforeAll(async () => {
  const cwd = tempDir();
  await extract({ file: fixture("released/model.tar.gz"), cwd });
  folders["the stored model"] = join(cwd, "model");
  folders["a model of the stored ASL"] = (await modelOf([fixture("released/asl")])).out;
});

describe.each(["the stored model", "a model of the stored ASL"])("%s", (which) => {
  async function prepared(options = {}) {
    const model = await loadModel(folders[which]);
    const machine = model.createMachine({ svl: 128, ...options });
    machine.set("x2", 0x1000n);
    machine.set("z1", 0x00000004_00000003_00000002_00000001n);
    machine.memory.map(0x1000n, Uint8Array.of(0x10, 0, 0, 0, 9, 9, 9, 9));
    return { machine, word: model.assemble("gather z1.s, [x2]") };
  }

  it("gives the results that QEMU gave", () => {
    const { stdout } = aslmodel(["check", "--model", folders[which], fixture("vectors/core.jsonl.gz")]);
    expect(stdout).toMatch(/cases: [1-9][\d,]* passed, [\d,]+ unknown to this model\n$/);
  });

  it("loads, stores, moves on to the next word, and takes a choice", async () => {
    const { machine, word } = await prepared({ choices: { GatherSetsCarry: true } });
    expect(machine.step(word)).toBe("ok");
    expect(["z1", "pc", "nzcv"].map((name) => machine.get(name))).toEqual([
      0x00000014_00000013_00000012_00000011n,
      4n,
      0x20000000n,
    ]);
    expect([...machine.memory.read(0x1004n, 4)]).toEqual([0x11, 0, 0, 0]);
    expect(machine.choices).toEqual([{ name: "GatherSetsCarry", value: true }]);
  });

  it("faults, traps and refuses, and then leaves all as it was", async () => {
    const { machine, word } = await prepared();
    machine.set("x2", 0x1002n);
    expect([machine.step(word), machine.detail]).toEqual(["fault", "unmapped address 0x1008"]);
    expect([...machine.memory.read(0x1004n, 4), machine.get("pc")]).toEqual([9, 9, 9, 9, 0n]);
    machine.set("svcr", 0n);
    expect([machine.step(word), machine.detail]).toEqual(["trap", "not in streaming mode"]);
    expect((await prepared({ without: ["FEAT_SME2"] })).machine.step(word)).toBe("undefined");
  });

  it("runs a program from memory", async () => {
    const { machine, word } = await prepared();
    machine.memory.map(0n, new Uint8Array(new Uint32Array(5000).fill(word).buffer).subarray(0, 0x1000));
    expect([machine.run(1000), machine.get("z1") & 0xffffffffn]).toEqual(["ok", 16001n]);
  });

  it("serves a tracer, so that vectors can be drawn", () => {
    const model = ["--model", folders[which]];
    const { stdout: input } = aslmodel(["vectors", ...model, "--only", "gather", "--count", "40"]);
    expect(input).toMatch(/"outcome":"ok","final":\{.*"mem"/);
    expect(aslmodel(["check", "--model", folders["a model of the stored ASL"]], { input }).status).toBe(0);
  });
});
