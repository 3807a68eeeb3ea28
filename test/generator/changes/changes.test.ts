import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compareSpecs } from "../../../generator/changes/index.js";
import { readSpec } from "../../../generator/read/index.js";
import { fixture, tempDir } from "../../support/index.js";
import { bundled, edited } from "../read/support.js";

const PAGE = `@instruction STAMP
@encoding stamp_one
@bits     11111111 sz:1 000000000000000000 Zd:5
@requires FEAT_SME2
@syntax   STAMP <Zd>
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEI16I64() then UNDEFINED;
integer d = UInt(Zd);
@symbols
<Zd> = Z[Zd]
@operation
constant integer VL = CurrentVL;
array [0..1] of bits(8) pair;
bits(VL) result = Z[d, VL];
for e = 0 to 3
    if !(sz IN {'1'}) then
        Elem[result, e, 8] = Twice(Zd<3:0>:'0000') EOR Zeros(8);
    d = d + 1;
Z[d, VL] = result;
`;

const IN_ASL1 = `${PAGE.split("@decode")[0]}@decode
if !IsFeatureImplemented(FEAT_SME2) then EndOfDecode(Decode_UNDEF); end;
if sz == '1' && !IsFeatureImplemented(FEAT_SME_I16I64) then EndOfDecode(Decode_UNDEF); end;
var d : integer{0..35} = UInt(Zd);
@symbols
<Zd> = Z[Zd]
@operation
let VL : integer{} = CurrentVL();
var pair : array [[2]] of bits(8);
var result : bits(VL) = Z{}(d);
for e = 0 to 3 do
    if sz != '1' then
        result[e*:8] = Twice{8}(Zd[3:0] :: '0000') XOR Zeros{8};
    end;
    d = (d + 1) as integer{0..35};
end;
Z{VL}(d) = result;
`;

const SHARED = `bits(N) Twice(bits(N) x)
    return Sum(x, x);

bits(N) Sum(bits(N) x, bits(N) y)
    return x + y;

integer Unused()
    return 1;
`;

const spec = (files) => readSpec([tempDir(typeof files === "string" ? { "stamp.asl": files } : files)]);
const compare = async (older, newer, only?) => compareSpecs(await spec(older), await spec(newer), only);
const changedLines = (lines) => lines.filter(({ mark }) => /[-+]/.test(mark)).map(({ mark, text }) => mark + text);
const NOTHING = { pages: [], shared: [] };

describe("is not a change", () => {
  it.each([
    ["nothing", PAGE],
    ["comments and blank lines", edited(PAGE, "d = d + 1;", "d = d /* next */ + 1; // go on\n")],
    ["indentation and line breaks", edited(PAGE.replaceAll("    ", "\t"), " then UNDEFINED", " then\n  UNDEFINED")],
    ["parentheses and a number's base", edited(PAGE, "d + 1", "((d)+0x1)")],
    ["constant", edited(PAGE, "constant integer VL", "integer VL")],
    ["a feature test's spelling", edited(PAGE, "HaveSME2()", "IsFeatureImplemented(FEAT_SME2)")],
    ["the dialect", IN_ASL1],
  ])("%s", async (_, text) => {
    expect(await compare(PAGE, text)).toMatchObject(NOTHING);
    expect(await compare(text, PAGE)).toMatchObject(NOTHING);
  });

  it("XML or XHTML", async () => {
    const [xml, xhtml] = await Promise.all(["", "/xhtml"].map((path) => readSpec([fixture(`toy-release${path}`)])));
    expect(xml.pages[0].file).not.toBe(xhtml.pages[0].file);
    expect(compareSpecs(xml, xhtml)).toMatchObject(NOTHING);
  });
});

describe("finds a change to the operation", () => {
  it("with its neighbours", async () => {
    const { pages } = await compare(PAGE, edited(PAGE, "d + 1", "d - 1"));
    expect(pages).toMatchObject([{ name: "stamp", status: "changed", changed: [] }]);
    expect(pages[0].operation.map(({ mark }) => mark).join("")).toBe("…  -+ ");
    expect(changedLines(pages[0].operation)).toEqual(["-    d = d + 1;", "+    d = d - 1;"]);
  });

  it("that only indentation makes", async () => {
    const { pages } = await compare(PAGE, edited(PAGE, "    d = d + 1", "d = d + 1"));
    expect(changedLines(pages[0].operation)).toEqual(["-    d = d + 1;", "+d = d + 1;"]);
  });

  it.each([
    ["Zeros{8}", "Zeros{64}"],
    ["e*:8", "e+:8"],
    ["[[2]]", "[[3]]"],
    ["Z{VL}(d) =", "Z{128}(d) ="],
    ["Z{}(d)", "Z{}(VL)"],
    ["sz != '1'", "sz == '1'"],
    ["0 to 3", "0 downto 3"],
    ["bits(8);", "bits(9);"],
  ])("across dialects: %s to %s", async (from, to) => {
    for (const older of [PAGE, IN_ASL1]) {
      const { pages } = await compare(older, edited(IN_ASL1, from, to));
      expect(changedLines(pages[0].operation)).toEqual([expect.stringMatching(/^-/), expect.stringContaining(to)]);
    }
  });
});

describe("finds a change to an encoding", () => {
  const BITS = "11111111 sz:1 000000000000000000 Zd:5";
  const GATE = "HaveSME2() && (sz != '1' || HaveSMEI16I64())";
  it.each([
    ["bits", "11111111 sz", "11111110 sz", BITS, BITS.replace("11111111", "11111110")],
    ["bits", "@requires", "@where Zd != '11111'\n@requires", BITS, `${BITS}, Zd != 11111`],
    ["name", "stamp_one", "stamp_two", "stamp_one", "stamp_two"],
    ["syntax", "STAMP <Zd>", "STAMP <Zd>.B", "STAMP <Zd>", "STAMP <Zd>.B"],
    ["symbol", "Z[Zd]", "Z[31 - Zd]", "<Zd> = Z[Zd]", "<Zd> = Z[31 - Zd]"],
    ["feature gate", "'1' &&", "'1' ||", GATE, "HaveSME2() && HaveSMEI16I64()"],
    ["feature gate", "!HaveSME2()", "!HaveSME2() && !HaveSVE()", GATE, GATE.replace(/^\S+/, "($& || HaveSVE())")],
    [
      "feature gate",
      "if sz == '1' && !HaveSMEI16I64()",
      "case sz of\n    when '0' if !HaveSVE()",
      GATE,
      "HaveSME2() && (!(sz IN {'0'}) || HaveSVE())",
    ],
  ])("%s: %s", async (aspect, from, to, old, now) => {
    const { pages } = await compare(PAGE, edited(PAGE, from, to));
    expect(pages).toMatchObject([{ added: [], removed: [], changed: [{ replacements: [{ aspect, old, new: now }] }] }]);
  });

  it("but not to its gate, where the same test is arranged another way", async () => {
    const newer = edited(PAGE, /if !HaveSME2.*\n.*I64\(\)/, "if !((HaveSMEI16I64() || sz != '1') && HaveSME2())");
    const [{ replacements, decode }] = (await compare(PAGE, newer)).pages[0].changed;
    expect(replacements).toEqual([]);
    expect(changedLines(decode)).toHaveLength(4);
  });
});

describe("pages", () => {
  const one = { "stamp.asl": PAGE };
  const two = { ...one, "fadd.asl": bundled("fadd_za_zw") };

  it("come and go", async () => {
    const [added] = (await compare(one, two)).pages;
    expect(added).toMatchObject({ name: "fadd", status: "added", added: { length: 4 } });
    expect(added.added[0].bits).toBe("110000011 sz:1 1000000 Rv:2 111 Zm:4 000 off3:3");
    expect((await compare(two, one)).pages).toMatchObject([{ status: "removed", removed: added.added }]);
  });

  it("are followed through a new name", async () => {
    const { pages } = await compare(one, { "print.asl": edited(PAGE, "d + 1", "d + 2") });
    expect(pages).toMatchObject([{ name: "print", oldName: "stamp", added: [], operation: { length: 6 } }]);
  });

  it("are narrowed by a name that only one spec has", async () => {
    const newer = { ...two, "stamp.asl": edited(PAGE, "d + 1", "d + 2") };
    expect((await compare(one, newer, ["fadd_za_zw_4x4"])).pages).toMatchObject([
      { added: [{ name: "fadd_za_zw_4x4" }] },
    ]);
    expect((await compare(one, newer, ["stamp"])).pages).toMatchObject([{ name: "stamp" }]);
  });
});

describe("shared pseudocode", () => {
  const withShared = (text) => ({ "stamp.asl": PAGE, "shared.asl": text });
  const newer = edited(edited(SHARED, "x + y", "x - y"), "Unused", "Other");

  it("is compared by name, in any order", async () => {
    const { shared } = await compare(withShared(SHARED), withShared(newer));
    expect(shared.map(({ name, status }) => `${status} ${name}`)).toEqual([
      "added Other",
      "changed Sum",
      "removed Unused",
    ]);
    expect(changedLines(shared[1].lines)).toEqual(["-    return x + y;", "+    return x - y;"]);
    const reversed = SHARED.split("\n\n").reverse().join("\n");
    expect(await compare(withShared(SHARED), withShared(reversed))).toMatchObject(NOTHING);
  });

  it("is narrowed to what the selected pages reach", async () => {
    expect((await compare(withShared(SHARED), withShared(newer), ["stamp"])).shared).toMatchObject([{ name: "Sum" }]);
  });

  it("is the same in the other dialect", async () => {
    const asl1 = "func Twice{N}(x : bits(N)) => bits(N) begin return Sum{N}(x, x); end;";
    expect(await compare(withShared(SHARED.split("\n\n")[0]), withShared(asl1))).toMatchObject(NOTHING);
  });

  it("is left out, with a note, where one spec has none", async () => {
    const whole = await readSpec([fixture("toy-release")]);
    expect(compareSpecs({ ...whole, shared: [] }, whole)).toMatchObject({
      ...NOTHING,
      notes: [expect.stringContaining("the old spec has no shared pseudocode")],
    });
  });
});

it("compares a release's faulty block as text, and says so", async () => {
  const xml = readFileSync(fixture("toy-release/blend.xml"), "utf8");
  const faulty = edited(xml, /<\/pstext>(?![\s\S]*<\/pstext>)/, "\nx = = 1;</pstext>");
  const { pages, notes } = await compare({ "blend.xml": xml }, { "blend.xml": faulty });
  expect(changedLines(pages[0].operation)).toEqual(["+x = = 1;"]);
  expect(notes).toEqual([expect.stringMatching(/blend\.xml:\d+:\d+: .* compared as text/)]);
});

it("tells each edit once, and says which encodings it may affect", async () => {
  const twin = edited(
    PAGE.replaceAll("stamp_one", "twin_one").replaceAll("STAMP", "TWIN"),
    "11111111 sz",
    "11111110 sz",
  );
  const files = (edit) => ({ "stamp.asl": edit(PAGE), "twin.asl": edit(twin), "shared.asl": SHARED });
  const older = files((text) => text);
  const { edits, affected } = await compare(
    older,
    files((text) => edited(edited(text, "d + 1", "d - 1"), "array [0..1] of bits(8) pair;\n", "")),
  );
  expect(edits.map(({ lines, pages }) => [changedLines(lines), pages])).toEqual([
    [["-array [0..1] of bits(8) pair;"], ["stamp", "twin"]],
    [
      ["-    d = d + 1;", "+    d = d - 1;"],
      ["stamp", "twin"],
    ],
  ]);
  expect(affected.map(({ name, through }) => [name, through])).toEqual([
    ["stamp_one", undefined],
    ["twin_one", undefined],
  ]);
  const deep = await compare(older, { ...older, "shared.asl": edited(SHARED, "x + y", "x - y") });
  expect(deep.affected).toMatchObject([
    { name: "stamp_one", through: { name: "Sum", lines: [["shared.asl", 4, 5]] } },
    {},
  ]);
  expect((await compare(older, { ...older, "shared.asl": edited(SHARED, "return 1", "return 2") })).affected).toEqual(
    [],
  );
});

it.each([
  ["constant integer mbytes = esize DIV 8;", "esize", true],
  ["constant integer mbytes = esize DIV 4;", "esize", false],
  ["integer mbytes = esize DIV 8;", "esize", false],
  ["constant integer mbytes = esize DIV 8;", "msize", false],
])("after `%s`, an access of mbytes is one of %s bits: %s", async (declaration, width, isSame) => {
  const older = edited(PAGE, "Z[d, VL] = result;", `${declaration}\nresult = Mem[d, mbytes, access];`);
  const same = declaration.replace(/.*mbytes/, "let mbytes : integer");
  const newer = edited(IN_ASL1, "Z{VL}(d) = result;", `${same}\nresult = Mem{${width}}(d, access);`);
  expect((await compare(older, newer)).pages).toHaveLength(isSame ? 0 : 1);
});
