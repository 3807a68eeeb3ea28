import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { aslmodel, jsonLines, startAslmodel, tempFile } from "../support/index.js";
import { distinct } from "./support.js";

const vectors = (options: string) => aslmodel(["vectors", ...options.split(" ")]);

describe("aslmodel vectors", () => {
  const whole = vectors("--seed 7 --count 500");

  it("writes cases that `check` passes", () => {
    expect(whole).toMatchObject({ status: 0, stderr: "" });
    expect(aslmodel(["check"], { input: whole.stdout })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^500 cases: 500 passed\n$/m),
    });
  });

  it("has shards that together are exactly the run", () => {
    const shards = [1, 2, 3].map((part) => vectors(`--seed 7 --count 500 --shard ${part}/3`).stdout);
    expect(shards.map((shard) => jsonLines(shard).length)).toEqual([166, 167, 167]);
    expect(shards.join("")).toBe(whole.stdout);
  });

  it("narrows to pages, encodings and lengths, and reports their coverage apart from the cases", () => {
    const { stdout, stderr } = vectors("--count 60 --only BFSUB_za_zw,add_za_zzv_2x1 --svl 2048 --svl 256 --coverage");
    const cases = jsonLines(stdout);
    expect(distinct(cases.map(({ svl }) => svl))).toEqual([2048, 256]);
    expect(distinct(cases.map(({ encoding }) => encoding))).toEqual([
      "add_za_zzv_2x1",
      "bfsub_za_zw_2x2_16",
      "bfsub_za_zw_4x4_16",
    ]);
    expect(stderr).toContain("Not reached in add_za_zzv:");
    expect(stderr).toMatch(/^bfsub_za_zw +(\d+)\/\1 100\.0% +(\d+)\/\2 100\.0%$/m);
  });

  it("draws for a profile's device, in cases that stand without the profile", () => {
    const profile = tempFile("core.json", '{"without":["FEAT_SVE","FEAT_SME_F64F64"],"svl":[512]}');
    const { stdout } = aslmodel(["vectors", "--count", "96", "--profile", profile]);
    const cases = jsonLines(stdout);
    expect(distinct(cases.map(({ svl, vl, without }) => `${svl} ${vl} ${without}`))).toEqual([
      "512 128 FEAT_SVE,FEAT_SME_F64F64",
    ]);
    expect(cases.filter(({ asm, outcome }) => /^f.*\.d/.test(asm) && outcome !== "undefined")).toEqual([]);
    expect(aslmodel(["check"], { input: stdout }).status).toBe(0);
    expect(aslmodel(["vectors", "--svl", "128", "--profile", profile])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("has only 512"),
    });
  });

  it.each([
    ["--only fad_za_zw", "fadd_za_zw"],
    ["--svl 384", "illegal vector length"],
    ["--count 0", "--count takes a whole number of at least 1"],
    ["--seed x", "--seed takes a whole number"],
    ["--shard 0/4", "I from 1 to N"],
  ])("refuses %s", (options, message) => {
    expect(vectors(options)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  it("ends quietly when the reader has seen enough", async () => {
    const child = startAslmodel(["vectors", "--count", "100000000"]);
    const errors = child.stderr.toArray();
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await once(child, "exit")).toEqual([0, null]);
    expect(await errors).toEqual([]);
  });
});
