/** Names for `--only`, and what is said of all that a model lacks. */
import { expect, it } from "vitest";
import { findNamed, selectNamed } from "../../common/select.js";
import { readSpec } from "../../generator/read/index.js";
import { loadModel } from "../../src/index.js";
import { selectEncodings } from "../../src/vectors/select.js";
import { aslmodel, jsonLines, ROOT } from "../support/index.js";

const model = await loadModel();
const namesIn = (items) => items.map(({ name }) => name);
const HALF = ["fadd_za_zw_2x2_16", "fadd_za_zw_4x4_16", "fsub_za_zw_2x2_16", "fsub_za_zw_4x4_16"];

it.each([
  [["FEAT_SME_F16F16"], HALF],
  [["sme-f16f16"], HALF],
  [
    ["BFSUB", "add_za_zw_2x2"],
    ["add_za_zw_2x2", "bfsub_za_zw_2x2_16", "bfsub_za_zw_4x4_16"],
  ],
  [["sub_za_zzv"], ["sub_za_zzv_2x1", "sub_za_zzv_4x1"]],
])("%j is the same in a spec and in its model", async (only, names) => {
  const { pages } = await readSpec([`${ROOT}/asl`], { only });
  expect(namesIn(pages.flatMap(({ encodings }) => encodings))).toEqual(names);
  expect(namesIn(selectEncodings(model.core, only))).toEqual(names);
});

it("suggests the same name for a spec and for its model", async () => {
  await expect(readSpec([`${ROOT}/asl`], { only: ["fdad"] })).rejects.toThrow("did you mean `fadd`?");
  expect(() => selectEncodings(model.core, ["fdad"])).toThrow("did you mean `fadd`?");
});

it("takes a name for a page before a mnemonic, unless it says which", () => {
  const all = [
    { name: "A", page: "abs", group: "base", mnemonics: ["abs"], features: [] },
    { name: "B", page: "abs_z", group: "sve", mnemonics: ["abs", "b.cond"], features: [], aliases: ["mov_abs"] },
  ];
  const found = ["abs", "mnemonic:abs", "b.ne", "mov_abs", "page:a"].map((name) => namesIn(findNamed(all, name)));
  expect(found).toEqual([["A"], ["A", "B"], ["B"], ["B"], []]);
  expect(() => selectNamed(all, ["sme"], { holder: "it" })).toThrow("it has no page in the group `sme`");
});

it.each([
  ["fmopa za0.s, p0/m, p0/m, z0.s, z1.s", "`aslmodel generate RELEASE --only fmopa --out DIR`"],
  ["add x0, x1, x2", /^this model has no such form of `add`: generate/],
])("does not blame %s on the user", (line, message) => expect(() => model.assemble(line)).toThrow(message));

it.each([
  [0x80810000, "sme"],
  [0x2598e3e0, "sve"],
  [0x1e602820, "simd"],
  [0xd503201f, "base"],
  [0x1d010440, "base"],
])("says which group would hold %i", (word, group) => {
  expect(model.assembler.explainUnknown(word)).toContain(`--only ${group} `);
});

it("lists encodings with their page, group, syntax and features", () => {
  expect(aslmodel(["list", "bf*4x4*"]).stdout.split("\n")[1].split(/ {2,}/)).toEqual([
    "bfsub_za_zw_4x4_16",
    "bfsub_za_zw",
    "sme",
    "BFSUB ZA.H[<Wv>, <offs>{, VGx4}], { <Zm1>.H-<Zm4>.H }",
    "FEAT_SME2, FEAT_SVE_B16B16",
  ]);
  expect(namesIn(jsonLines(aslmodel(["list", "--json", "--only", "fadd,fsub", "_16"]).stdout))).toEqual(HALF);
  expect(aslmodel(["list", "zzv", "--mnemonics"]).stdout).toBe("add  2 encodings\nsub  2 encodings\n");
  expect(aslmodel(["list", "fmopa"])).toMatchObject({ status: 2, stderr: expect.stringContaining("--only fmopa") });
});
