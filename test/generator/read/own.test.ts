import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Faults } from "../../../generator/read/faults.js";
import { readSpec } from "../../../generator/read/index.js";
import { inputFile } from "../../../generator/read/inputs.js";
import { layOver, readOwnFiles } from "../../../generator/read/own/overlay.js";
import { ROOT, tempDir, tempFile } from "../../support/index.js";
import { bundled, contentOf, edited, failure, TOY } from "./support.js";

const PAGE = `@instruction TWIRL // a comment
@encoding twirl_a
@bits 11100001 op=1x Rm:5 != 11111 != 0000x (1)(0) x imm:14
@requires FEAT_SME
@syntax TWIRL <Xm>, #<imm>
@decode
if !HaveSME() then UNDEFINED;
@encoding twirl_b
@bits 11100001 0 op:1 Rm:5 imm:17
@where !(op == 1 && Rm == 00000)
@syntax TWIRL <Xm>, #<imm>
@decode
if !IsFeatureImplemented(FEAT_SME2) then UNDEFINED;
@symbols
<Xm> = X[Rm]
<imm> = imm
@symbols twirl_b
<imm> = imm * 2
@shared-decode
integer m = UInt(Rm);
@operation
/*
@decode is only a word here
*/
X[m, 64] = Twice(X[m, 64]);
@declarations
bits(64) Twice(bits(64) a)
    return a + a;
`;

const read = (text: string | Uint8Array, name = "twirl") => readSpec([tempFile(`${name}.asl`, text)]);

test("a page's parts", async () => {
  const { pages, own, release } = await read(PAGE);
  const [a, b] = pages[0].encodings;
  expect(pages[0]).toMatchObject({ name: "twirl", title: "TWIRL", group: "sme", origin: "own" });
  expect(a).toMatchObject({ mask: 0xff800000, value: 0xe1800000, shouldBe: { mask: 0x18000, value: 0x10000 } });
  expect(a.excluded).toEqual([
    { mask: 0x3e0000, value: 0x3e0000 },
    { mask: 0x3c0000, value: 0 },
  ]);
  expect(a.fields).toEqual([
    { name: "op", low: 22, width: 2 },
    { name: "Rm", low: 17, width: 5 },
    { name: "imm", low: 0, width: 14 },
  ]);
  expect(b.excluded).toEqual([{ mask: 0x7e0000, value: 0x400000 }]);
  expect([a, b].map(({ symbols }) => symbols.map(({ text }) => text))).toEqual([
    ["X[Rm]", "imm"],
    ["X[Rm]", "imm * 2"],
  ]);
  expect(b.decode?.locate(3)).toEqual({ line: 13, column: 4 });
  expect(pages[0].operation?.text).toContain("*/\nX[m, 64] = Twice");
  expect(own.map(({ text }) => text)).toEqual(["bits(64) Twice(bits(64) a)\n    return a + a;\n"]);
  expect(release).toBe("asl");
});

test("the bundled folder has ten pages and 24 encodings, and its prelude is not the user's", async () => {
  const { pages, own } = await readSpec([join(ROOT, "asl")]);
  expect([pages.length, pages.flatMap(({ encodings }) => encodings).length, own.length]).toEqual([10, 24, 0]);
});

test("ASL0 is the default; ASL1 is detected or declared", async () => {
  const dialect = async (text: string) => (await readSpec([TOY, tempFile("fix.asl", text)])).own[0].dialect;
  expect(await dialect("// nothing yet")).toBe("asl0");
  expect(await dialect("func One() => integer\nbegin\n  return 1;\nend;")).toBe("asl1");
  expect(await dialect("@dialect asl1\n@declarations\n// nothing yet")).toBe("asl1");
});

test.each([
  ["CRLF", (text: string) => text.replaceAll("\n", "\r\n")],
  ["a byte-order mark", (text: string) => `\ufeff${text}`],
  ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["no final newline", (text: string) => text.trimEnd()],
  ["blank lines", (text: string) => `\n${text.replace(/^@(bits|syntax|encoding)/gm, "\n \n$&")}\n\n`],
  ["tabs in directives", (text: string) => text.replace(/^[@<].*/gm, (line) => line.replace(/ +/g, "\t"))],
  ["non-breaking spaces", (text: string) => text.replace(/^[@<].*/gm, (line) => line.replaceAll(" ", "\u00a0"))],
  ["dashes for hyphens", (text: string) => text.replaceAll(">-<", ">\u2013<")],
])("saved with %s, a page reads the same", async (_, save) => {
  const [saved, original] = [await read(save(bundled("fadd_za_zw"))), await read(bundled("fadd_za_zw"))];
  expect(saved.pages.map(contentOf)).toEqual(original.pages.map(contentOf));
});

describe("errors", () => {
  test("have a place, a caret and a cure, and come several to a run", async () => {
    const text = edited(edited(PAGE, "imm:14", "imm"), "op:1 Rm:5", "op:1 Rm:4");
    expect((await failure(read(text))).replace(/^\S*twirl/gm, "twirl")).toBe(
      `twirl.asl:3:54: error: the field \`imm\` has no width
  @bits 11100001 op=1x Rm:5 != 11111 != 0000x (1)(0) x imm
                                                       ^^^
  help: write \`imm:N\`, where N is its number of bits

twirl.asl:9:7: error: this diagram has 31 bits, not 32
  @bits 11100001 0 op:1 Rm:4 imm:17
        ^^^^^^^^^^^^^^^^^^^^^^^^^^^
  help: add the 1 that it lacks: check each run of digits and each field's width`,
    );
  });

  test.each([
    ["11100001 0", "31 30 29 28 11100001 0", /:9:7: .*row of bit numbers/],
    ["11100001 0", "31\\ 30\\ 29\\ 11100001 0", /:9:7: .*row of bit numbers/],
    ["0 op:1", "0 | op:1", /:9:18: .*no bars/],
    ["imm:17", "Rm:17", /:9:28: .*`Rm` is in the diagram twice/],
    ["imm:17", "imm:18", /has 33 bits/],
    ["imm:17", "<u>imm:17</u>", /neither bits nor a field/],
    ["!= 11111", "!= 1111", /has 4 bits, but stands for 5/],
    ["(1)(0)", "10 != 10", /`!=` follows no field/],
    ["op=1x", "op=11 != 11", /no word has this encoding/],
    ["if !HaveSME() then", "// if !HaveSME() then", /:4:11: .*requires FEAT_SME, but its decode has no feature test/],
    ["HaveSME()", "HaveSME2()", /requires FEAT_SME,/],
    [/if !IsFeature.*/, "", /:12:1: .*`twirl_b` has no feature test, though that of `twirl_a` has one/],
    ["@requires FEAT_SME", "@requires FEAT SME", /`FEAT` is not the name of a feature/],
    ["#<imm>", "#<math><imm>", /:5:22: .*`<math>` has no definition.*markup/s],
    ["<Xm> = X", "<Xn> = X", /`<Xm>` has no definition/],
    ["<Xm> = X", "<Xm> is X", /:15:1: error: not a definition/],
    ["@symbols twirl_b", "@symbols", /`<imm>` is defined twice/],
    ["@symbols twirl_b", "@symbols twirl_c", /no encoding `twirl_c`/],
    ["@operation", "@opration", /did you mean `@operation`/],
    ["@shared-decode", "@shared decode", /did you mean `@shared-decode`/],
    ["@shared-decode", "@operation", /a second `@operation`/],
    ["@operation", "@declarations", /has no `@operation`/],
    ["@encoding twirl_b\n", "", /a second `@bits` in one encoding/],
    ["@encoding twirl_b", "@encoding twirl_a", /already has an encoding named|no encoding `twirl_b`/],
    ["@encoding twirl_a", "@encoding twirl-a", /cannot be the name of an encoding/],
    ["@decode\nif !Have", "if !Have", /:6:1: .*belongs to no section/],
    ["@decode\nif !Have", "@decode if !Have", /stands alone on its line/],
    [/@bits.*\n/, "", /`twirl_a` has no `@bits`/],
    [/@instruction.*/, "", /belongs to no instruction/],
    [/@instruction.*/, "@instruction", /needs a title/],
    ["*/", "", /:22:1: .*never closed/],
  ])("%s as %j", async (from, to, message) => {
    expect(await failure(read(edited(PAGE, from, to)))).toMatch(message);
  });

  test("a decode may leave its test to a function, or state that it needs none", async () => {
    const helper = `${edited(PAGE, "HaveSME()", "CanTwirl()")}boolean CanTwirl()\n    return HaveSME();\n`;
    const ungated = edited(PAGE, /@decode\nif !IsFeature.*/, "@requires none\n@decode");
    for (const text of [helper, ungated]) expect((await read(text)).pages).toHaveLength(1);
  });

  test("names must be plain and unique", async () => {
    expect(await failure(read(PAGE, "my page"))).toContain('"my page" cannot be the name of a page');
    const twice = tempDir({ "a/twirl.asl": PAGE, "b/twirl.asl": PAGE });
    expect(await failure(readSpec([twice]))).toContain("holds the page `twirl` too");
    const copied = tempDir({ "twirl.asl": PAGE, "whirl.asl": PAGE });
    expect(await failure(readSpec([copied]))).toContain("already has an encoding named `twirl_a`");
  });

  test("a file with random edits is read or refused, and never crashes the reader", () => {
    const pieces = [
      "",
      "\n",
      "@",
      "@amend twirl\n",
      "@encoding ",
      "(",
      ")",
      "!=",
      ":",
      "=",
      "<",
      "/*",
      "99",
      "{",
      "\u00a0",
    ];
    const edit = fc.tuple(fc.nat(PAGE.length), fc.nat(30), fc.constantFrom(...pieces));
    const property = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const text = edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), PAGE);
      const faults = new Faults();
      const files = readOwnFiles([inputFile("twirl.asl", "asl", true, () => Buffer.from(text))], faults);
      const listings = layOver([], files, faults);
      try {
        faults.throwIfAny();
      } catch (error) {
        return /^twirl.asl:\d+:\d+: error: /.test((error as Error).message);
      }
      return listings.length > 0 || files[0].declarations.length > 0;
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });
});

describe("laid over a release", () => {
  const over = (text: string, name = "fix") => readSpec([TOY, tempFile(`${name}.asl`, text)]);
  const DECODE = "if !HaveBlend() then UNDEFINED;\ninteger d = 7;\n";

  test("a page replaces the release's of its name", async () => {
    const { pages } = await over(PAGE, "stamp_za");
    expect(pages.map(({ name, origin }) => `${name} ${origin}`)).toEqual([
      "blend release",
      "keep_blend release",
      "stamp_za own",
    ]);
  });

  test("an amendment replaces only what it gives", async () => {
    const [before] = (await readSpec([TOY])).pages.map(contentOf);
    const [after] = (await over(`@amend blend\n@encoding BLEND_64\n@decode\n${DECODE}@operation\nreturn;`)).pages;
    const encodings = [before.encodings[0], { ...before.encodings[1], decode: DECODE }];
    expect(contentOf(after)).toEqual({ ...before, origin: "own", operation: "return;\n", encodings });
  });

  test.each([
    ["@amend blent\n@operation\nreturn;", /no page `blent` to amend.*did you mean `blend`/s],
    ["@amend keep_blend\n@operation\nreturn;", /is an alias/],
    ["@amend blend", /amends nothing/],
    [`@amend blend\n@encoding BLEND_16\n@decode\n${DECODE}`, /has no encoding `BLEND_16`/],
    ["@amend blend\n@encoding BLEND_64\n@bits 0", /takes no `@bits`/],
    ["@amend blend\n@encoding BLEND_64\n@decode\ninteger d = 7;", /no feature test, though the one that it replaces/],
  ])("%j is refused", async (text, message) => {
    expect(await failure(over(text))).toMatch(message);
  });
});
