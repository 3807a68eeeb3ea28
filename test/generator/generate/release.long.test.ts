import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTree } from "../../../generator/write/tree.js";
import { tempDir, tempFile } from "../../support/index.js";
import { edited, failure, TOY, tarGz, toyFiles } from "../read/support.js";
import { generateIn, modelOf, step } from "./support.js";

/** BLEND X3, from X1 and X2. */
const BLEND = 0xca028023;
const STAMP = 0xe1000007;
const OPERANDS = { x1: 0b1100n, x2: 0b1010n };

const blended = async (paths: string[], options = {}) =>
  step((await modelOf(paths, options)).model, BLEND, OPERANDS).get("x3");
const withEdit = (file: string, from: string, to: string) => ({
  ...toyFiles(),
  [file]: edited(toyFiles()[file], from, to),
});

test.each([
  ["XML", TOY],
  ["XHTML", join(TOY, "xhtml")],
])("%s runs, with its shared pseudocode, features and constraints", async (_, path) => {
  const { model, leftOut } = await modelOf([path]);
  expect(leftOut).toEqual([]);
  expect(step(model, BLEND, OPERANDS).get("x3")).toBe(0b0110n);
  expect(step(model, STAMP).get("x0")).toBe(7n);
  expect(step(model, BLEND, {}, ["FEAT_BLEND"]).outcome).toBe("undefined");
  expect(step(model, BLEND + (29 << 16)).outcome).toBe("unknown");
});

test("an archive gives the model that its folder gives", async () => {
  const packed = await modelOf([tempFile("toy.tar.gz", tarGz(toyFiles("toy-release/")))]);
  expect(readTree(packed.out)).toEqual(readTree((await modelOf([TOY])).out));
});

test("a word that was not selected is unknown", async () => {
  const { model } = await modelOf([TOY], { only: ["sme"] });
  expect([step(model, STAMP).outcome, step(model, BLEND).outcome]).toEqual(["ok", "unknown"]);
});

describe("without shared pseudocode", () => {
  const { "blend.xml": blend, "stamp_za.xml": stamp } = toyFiles();

  test("what the runtime alone can serve is built, and the rest is listed with its reason", () => {
    const { status, stdout, stderr } = generateIn({ "toy/blend.xml": blend, "toy/stamp_za.xml": stamp });
    expect(stdout).toMatch(/^Left out 2 encodings.*\n.*blend.xml:50: .*`Mix`.*\n +BLEND_32 BLEND_64\n/);
    expect(stdout).toContain("Built 1 encoding of 1 page from toy in model; 2 left out.");
    expect([status, stderr]).toEqual([0, expect.stringContaining("--shared FILE")]);
  });

  test("if nothing can be built, nothing is written", async () => {
    expect(await failure(modelOf([tempFile("blend.xml", blend)]))).toMatch(/no encoding could be built.*`Mix`/s);
  });

  test("--shared borrows it", async () => {
    const shared = join(TOY, "xhtml/shared_pseudocode.html");
    expect(await blended([tempFile("blend.xml", blend)], { shared })).toBe(0b0110n);
  });
});

describe("an overlay", () => {
  const fix = (text: string) => tempFile("fix.asl", text);

  test.each([
    ["a shared function", "bits(64) Mix(bits(64) a, bits(64) b)\n    return a AND b;", 0b1000n],
    [
      "one, from the other dialect",
      "func Mix(a : bits(64), b : bits(64)) => bits(64)\nbegin\n  return a OR b;\nend;",
      0b1110n,
    ],
    ["an operation", "@amend blend\n@operation\nX[d, 64] = Mix(X[n, 64], X[m, 64]) + 1;", 0b0111n],
    ["a shared decode", "@amend blend\n@shared-decode\ninteger n = UInt(Rn);\ninteger m = 0;", 0b1100n],
  ])("replaces %s", async (_, text, result) => {
    expect(await blended([TOY, fix(text)])).toBe(result);
  });

  test("brings back an encoding that an erratum left out", async () => {
    const release = tempDir(withEdit("stamp_za.xml", "UInt(imm)", "UInt(imn)"));
    const broken = await modelOf([release]);
    expect(broken.leftOut).toMatchObject([
      { name: "stamp_za_i", stage: "check", reason: expect.stringMatching(/stamp_za.xml:12: .*imn/) },
    ]);
    expect(step(broken.model, STAMP).outcome).toBe("unknown");
    const decode = "if !HaveSME() then UNDEFINED;\ninteger amount = UInt(imm);";
    const mended = await modelOf([release, fix(`@amend stamp_za\n@encoding stamp_za_i\n@decode\n${decode}`)]);
    expect([mended.leftOut, step(mended.model, STAMP).get("x0")]).toEqual([[], 7n]);
  });

  test("with a fault of its own stops the run, where a release's fault only leaves encodings out", async () => {
    const text = "bits(64) Mix(bits(64) a, bits(64) b)\n    return a AND c;";
    expect(await failure(modelOf([TOY, fix(text)]))).toMatch(/fix.asl:2:18: error: /);
  });
});
