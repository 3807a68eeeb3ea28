import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readSpec } from "../../../generator/read/index.js";
import { tempDir, tempFile } from "../../support/index.js";
import { contentOf, edited, failure, TAR_END, TOY, tarEntries, tarGz, tarHeader, toyFiles } from "./support.js";

const names = async (...args: Parameters<typeof readSpec>) =>
  (await readSpec(...args)).pages.flatMap(({ encodings }) => encodings.map(({ name }) => name));

/** The toy release with one edit in one file. */
const damaged = (file: string, from: string | RegExp, to: string) => {
  const files = toyFiles();
  return join(tempDir({ ...files, [file]: edited(files[file], from, to) }), dirname(file));
};

describe.each([
  ["XML", TOY, "xml"],
  ["XHTML", join(TOY, "xhtml"), "html"],
])("%s", (_, folder, extension) => {
  test("diagrams, with constraints, should-be bits and what each encoding adds", async () => {
    const [narrow, wide] = (await readSpec([folder])).pages[0].encodings;
    const notRm31 = { mask: 0x001f0000, value: 0x001f0000 };
    expect(narrow).toMatchObject({ name: "BLEND_32", mask: 0xffe00000, value: 0x4a000000 });
    expect(narrow.excluded).toEqual([notRm31, { mask: 0x3800, value: 0x1800 }]);
    expect(wide).toMatchObject({ mask: 0xdfe00000, value: 0xca000000, excluded: [notRm31] });
    expect(wide.shouldBe).toEqual({ mask: 0xc000, value: 0x8000 });
    expect(wide.fields.map(({ name, low, width }) => `${name}@${low}:${width}`).join(" ")).toBe(
      "sf@31:1 op@29:2 Rm@16:5 kind@10:4 Rn@5:5 Rd@0:5",
    );
    expect(wide.decode).toBe(narrow.decode);
  });

  test("pseudocode, groups, aliases and features", async () => {
    const { pages, shared, features, release, notes } = await readSpec([folder]);
    const [blend, keep] = pages;
    expect(pages.map(({ name, group, isAlias }) => [name, group, isAlias])).toEqual([
      ["blend", "base", false],
      ["keep_blend", "base", true],
      ["stamp_za", "sme", false],
    ]);
    expect(blend.sharedDecode?.text).toBe("integer n = UInt(Rn);\ninteger m = UInt(Rm);\n");
    expect(blend.operation?.text).toBe("if n < 31 && m < 31 then\n    X[d, 64] = Mix(X[n, 64], X[m, 64]);\n");
    expect(keep.encodings[0].equivalent).toEqual({ page: "blend", template: "BLEND X1", condition: "low == '01'" });
    expect(keep.encodings[0].excluded.map(({ value }) => value).sort()).toEqual([0b00, 0b11]);
    expect(shared.map(({ dialect }) => dialect)).toEqual(["asl0", "asl0"]);
    expect(features).toEqual(["FEAT_BLEND", "FEAT_SME", "FEAT_SPARE"]);
    expect([release, notes]).toEqual(["toy-release", []]);
  });

  test("each encoding gets the explanations of its own variant", async () => {
    const [narrow, wide] = contentOf((await readSpec([folder])).pages[0]).encodings;
    expect(narrow.template).toBe("BLEND <Rd>, <how>");
    expect(narrow.symbols[0].text).toBe('The narrow target, encoded in "Rd".');
    expect(wide.symbols).toEqual([
      { name: "<Rd>", text: 'The wide target, encoded in "Rd".', form: "prose", encodedIn: "Rd" },
    ]);
    expect(narrow.symbols[1].table).toEqual({
      columns: ["kind"],
      rows: [
        { bits: ["0xxx"], text: "SOFT" },
        { bits: ["1xxx"], text: "HARD" },
      ],
    });
  });

  test("every character of pseudocode is located in the file, through tags, comments and entities", async () => {
    const [{ encodings, operation }] = (await readSpec([folder])).pages;
    const lines = readFileSync(join(folder, `blend.${extension}`), "utf8").split("\n");
    for (const source of [encodings[0].decode, operation].flatMap((one) => one ?? [])) {
      const found = [...source.text.trimEnd()].map((_, offset) => {
        const { line, column } = source.locate(offset);
        return lines[line - 1][column - 1] ?? "\n";
      });
      expect(found.join("")).toBe(source.text.trimEnd().replaceAll("<", "&"));
    }
  });

  test("single pages, with borrowed shared pseudocode", async () => {
    const page = join(folder, `blend.${extension}`);
    expect((await readSpec([page])).shared).toEqual([]);
    for (const shared of [join(TOY, "shared_pseudocode.xml"), join(TOY, "xhtml/shared_pseudocode.html"), TOY]) {
      expect((await readSpec([page], { shared })).shared).toHaveLength(2);
    }
    expect(await failure(readSpec([page], { shared: page }))).toContain("holds no shared pseudocode");
  });

  test("--only takes groups, pages and encodings, and brings aliases along", async () => {
    expect(await names([folder], { only: ["SME"] })).toEqual(["stamp_za_i"]);
    expect(await names([folder], { only: ["blend"] })).toEqual(["BLEND_32", "BLEND_64", "KEEP_BLEND_64"]);
    expect(await names([folder], { only: ["keep_blend"] })).toEqual(["BLEND_32", "BLEND_64", "KEEP_BLEND_64"]);
    expect(await names([folder], { only: ["BLEND_64", "sme"] })).toEqual(["BLEND_64", "KEEP_BLEND_64", "stamp_za_i"]);
    expect(await failure(readSpec([folder], { only: ["stamp_z"] }))).toContain("did you mean `stamp_za`?");
    expect(await failure(readSpec([folder], { only: ["sve"] }))).toContain("no page in the group `sve`");
  });

  test.each([
    ["CRLF", (text: string) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["a byte-order mark", (text: string) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("saved with %s, it reads the same", async (_, save) => {
    const files = Object.entries(toyFiles()).map(([path, text]) => [path, save(text)]);
    const copy = await readSpec([join(tempDir(Object.fromEntries(files)), folder.slice(TOY.length))]);
    const original = await readSpec([folder]);
    expect(copy.pages.map(contentOf)).toEqual(original.pages.map(contentOf));
    expect(copy.inputHash).toBe(original.inputHash);
  });
});

test("XHTML as a browser saves it, with no self-closing tags", async () => {
  const page = toyFiles()["xhtml/blend.html"].replace(/<(\w+)([^<>]*)\/>/g, "<$1$2></$1>");
  const [saved, original] = [tempFile("blend.html", page), join(TOY, "xhtml/blend.html")];
  expect((await readSpec([saved])).pages.map(contentOf)).toEqual((await readSpec([original])).pages.map(contentOf));
});

test("a page is read in the legacy encoding that it declares", async () => {
  const page = edited(edited(toyFiles()["stamp_za.xml"], "utf-8", "iso-8859-1"), ">STAMP<", ">\u00a9 STAMP<");
  const { pages } = await readSpec([tempFile("stamp_za.xml", Buffer.from(page, "latin1"))]);
  expect(pages[0].title).toBe("\u00a9 STAMP");
});

test("a release in ASL1 is told by its pages", async () => {
  const page = toyFiles()["stamp_za.xml"].replace(/(decode"|execute")>.*?</gs, "$1>let a : integer = 1;<");
  expect((await readSpec([tempFile("stamp_za.xml", page)])).pages[0].operation?.dialect).toBe("asl1");
  const { notes } = await readSpec([tempFile("stamp_za.xml", page)], { shared: TOY });
  expect(notes).toEqual([expect.stringContaining("the pages are in ASL1 and the shared pseudocode in ASL0")]);
});

test("where psname names no group, the index of SME pages does", async () => {
  const old = edited(toyFiles()["blend.xml"], "A64.dpreg.toy.blend", "BLEND-R");
  const index = '<alphaindex><iform iformfile="blend.xml"/></alphaindex>';
  expect((await readSpec([tempDir({ "blend.xml": old, "mortlachindex.xml": index })])).pages[0].group).toBe("sme");
});

test("the hash follows the pseudocode", async () => {
  const changed = damaged("shared_pseudocode.xml", "EOR", "AND");
  expect((await readSpec([changed])).inputHash).not.toBe((await readSpec([TOY])).inputHash);
});

describe("damage", () => {
  test.each([
    ["blend.xml", /<explanations>.*/s, "", /blend.xml:\d+:\d+: error: this file is damaged: unclosed tag/],
    ["blend.xml", '<box hibit="4" width="5"', '<box hibit="4" width="4"', /blend.xml:15:9: .*do not fit/],
    ["blend.xml", /<box hibit="4" .*/, "", /blend.xml:7:7: error: this diagram has 27 bits, not 32/],
    ["blend.xml", "sf == 1", "sg == 1", /no field `sg`.*did you mean `sf`/s],
    ["blend.xml", "op == 10", "op == 00", /contradict/],
    ["blend.xml", "sf == 1", "sf == 1 || op == 10", /not a pattern of bits/],
    ["blend.xml", 'name="BLEND_64"', 'name="../x"', /"..\/x" cannot be the name of an encoding/],
    ["blend.xml", 'rep_section="execute"', 'rep_section="other"', /has no operation/],
    ["xhtml/blend.html", /<\/p><\/div>\n<\/body>.*/s, "", /blend.html:\d+:\d+: .*ends before <\/html>/],
    ["xhtml/blend.html", "<td>sf</td>", "", /blend.html:3:1: error: this diagram has 31 bits/],
  ])("%s: %s as %j", async (file, from, to, message) => {
    expect(await failure(readSpec([damaged(file, from, to)]))).toMatch(message);
  });

  test("an entity that the page declares is not loaded", async () => {
    const dir = tempDir({ "other.txt": "STAMP" });
    const doctype = `<!DOCTYPE x [<!ENTITY e SYSTEM "file://${dir}/other.txt">]>\n<instructionsection`;
    const page = edited(edited(toyFiles()["stamp_za.xml"], "<instructionsection", doctype), ">STAMP<", ">&e;<");
    expect(await failure(readSpec([tempFile("stamp_za.xml", page)]))).toContain("undefined entity");
  });

  test("a page that the index lists and that is empty is noted", async () => {
    const { notes } = await readSpec([tempDir({ ...toyFiles(), "keep_blend.xml": "" })]);
    expect(notes).toEqual([expect.stringMatching(/incomplete.*keep_blend/)]);
  });

  test("what is no spec is refused by name", async () => {
    expect(await failure(readSpec([join(TOY, "absent")]))).toMatch(/absent: no such file/);
    expect(await failure(readSpec([tempDir()]))).toContain("holds no .asl file and no instruction page");
    expect(await failure(readSpec([join(TOY, "README.md")]))).toContain("README.md: not a spec");
    expect(await failure(readSpec([join(TOY, "index.xml")]))).toContain("not an instruction page");
  });
});

describe("archives", () => {
  const several = {
    ...toyFiles("top/TOY-2030-03/"),
    ...toyFiles("top/TOY-2030-06_OPT/"),
    ...toyFiles("top/TOY-2030-06/"),
  };

  test("an archive reads as its folder does, and nothing is unpacked", async () => {
    const archive = tempFile("toy.tar.gz", tarGz({ ...toyFiles("toy-release/"), "toy-release/._blend.xml": "\0" }));
    const [packed, plain] = [await readSpec([archive]), await readSpec([TOY])];
    expect(packed.pages.map(contentOf)).toEqual(plain.pages.map(contentOf));
    expect([packed.release, packed.inputHash]).toEqual([plain.release, plain.inputHash]);
    expect(packed.pages[0].operation?.file).toBe(join(archive, "toy-release/blend.xml"));
    expect(readdirSync(dirname(archive))).toEqual(["toy.tar.gz"]);
  });

  test.each([
    ["an archive", () => tempFile("toy.tgz", tarGz(several))],
    ["a folder", () => tempDir(several)],
  ])("of several releases in %s the newest is taken, with a note, and --release chooses", async (_, make) => {
    const path = make();
    const { release, notes } = await readSpec([path]);
    expect(release).toBe("TOY-2030-06");
    expect(notes).toEqual([
      expect.stringMatching(/took the release top\/TOY-2030-06;.*--release.*_OPT, top\/TOY-2030-03$/),
    ]);
    expect((await readSpec([path], { release: "2030-03" })).release).toBe("TOY-2030-03");
    expect((await readSpec([path], { release: "TOY-2030-03/xhtml" })).pages[0].file).toMatch(/03.xhtml.blend.html$/);
    expect(await failure(readSpec([path], { release: "1999" }))).toContain("choose from top/TOY-2030-06,");
  });

  test("entries that point outside, and links, lead nowhere", async () => {
    const link = tarHeader("blend.xml", 0, { type: "SymbolicLink", linkpath: join(TOY, "blend.xml") });
    const entries = tarEntries({ "../stamp_za.xml": toyFiles()["stamp_za.xml"] });
    const dir = tempDir({ "in/toy.tar.gz": gzipSync(Buffer.concat([link, ...entries, TAR_END])) });
    expect(await names([join(dir, "in/toy.tar.gz")])).toEqual(["stamp_za_i"]);
    expect(existsSync(join(dir, "stamp_za.xml"))).toBe(false);
  });

  test.each([
    ["cut short", tarGz(toyFiles()).subarray(0, 1500)],
    ["cut between entries", gzipSync(Buffer.concat(tarEntries(toyFiles())))],
    ["not a tar file", gzipSync("some text\n".repeat(100))],
    ["compressed twice", gzipSync(tarGz(toyFiles()))],
    ["empty", Buffer.alloc(0)],
  ])("one that is %s is refused", async (_, bytes) => {
    expect(await failure(readSpec([tempFile("toy.tar.gz", bytes)]))).toContain("toy.tar.gz: cannot be read as a tar");
  });
});

test("an archive of 2026 gives its own release, and offers the one before but no diff-from folder", async () => {
  const [newer, older] = ["ISA_A64_xml_A_profile_2026-03_96-2026-03_rel", "ISA_A64_xml_A_profile-2025-12"];
  const folders = [newer, `${newer}/diff-from-2025-12`, older, `${older}/diff-from-2025-09`];
  const spec = await readSpec([tempDir(Object.assign({}, ...folders.map((folder) => toyFiles(`${folder}/`))))]);
  expect([spec.release, spec.notes]).toEqual([newer, [expect.stringMatching(new RegExp(`one of: ${older}$`))]]);
});
