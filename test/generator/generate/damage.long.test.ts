/** The damage that text suffers when it is copied out of a PDF or a web page. Each transcript is all that is printed. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../../../generator/index.js";
import { tempDir } from "../../support/index.js";
import { bundled, edited, failure } from "../read/support.js";
import { generateIn } from "./support.js";

const HALF_TEST = "if !HaveSME2() || !IsFeatureImplemented(FEAT_SME_F16F16) then UNDEFINED;\n";
const FOUR = "constant integer registers = 4;";

const DAMAGE = {
  "a doubled letter": ["AndZAEnabled", "AndZAAEnabled"],
  "a lost underscore": ["FPAdd_ZA", "FPAdd ZA"],
  "a lost feature test": [HALF_TEST + FOUR, FOUR],
  "a misread letter": ["0 to registers", "0 to reqisters"],
  "a single bar": [" || ", " | "],
  "a lost semicolon": ["HaveSMEF64F64() then UNDEFINED;", "HaveSMEF64F64() then UNDEFINED"],
  underlining: ["UInt(Rv)", "<u>UInt</u>(Rv)"],
  "a link": ["= Elem[right", '= <a href="Elem">Elem</a>[right'],
  "a closing tag": ["= UInt(off3);", "= UInt(off3);</pre>"],
  TeX: ["= Z[list", "= \\mathbb{Z}[list"],
  "a diagram with bit numbers": ["110000011 sz:1 1000000", "31 30 29 28 110000011 sz:1 1000000"],
  "a diagram with bars": ["1000010 Rv:2", "1000010 | Rv:2"],
  "a diagram with a bit lost": ["11000001101001000", "1100000110100100"],
  "a diagram with no widths": ["111 Zm:3 0000 off3:3", "111 Zm 0000 off3"],
} as const;

type Kind = keyof typeof DAMAGE;

const damaged = (...kinds: Kind[]) => ({
  "fadd_za_zw.asl": kinds.reduce(
    (text, kind) => edited(text, ...(DAMAGE[kind] as [string, string])),
    bundled("fadd_za_zw"),
  ),
});

const transcript = (name: string) => `transcripts/${name.replaceAll(" ", "-").toLowerCase()}.txt`;

test.each(Object.keys(DAMAGE) as Kind[])("%s", async (kind) => {
  const folder = tempDir(damaged(kind));
  const message = (await failure(generate([folder], { out: join(folder, "model") }))).replaceAll(`${folder}/`, "");
  for (const one of message.split("\n\n"))
    expect(one).toMatch(/^fadd_za_zw.asl:\d+:\d+: error: .+\n.+\n +\^+\n {2}help: .+$/);
  await expect(`${message}\n`).toMatchFileSnapshot(transcript(kind));
});

test.each([
  [
    "several in the text",
    ["a lost underscore", "a single bar", "a lost semicolon", "underlining", "a link", "a closing tag", "TeX"],
  ],
  [
    "several in the meaning",
    ["a doubled letter", "a lost feature test", "a misread letter", "a diagram with a bit lost"],
  ],
] as [string, Kind[]][])("%s come in one run, with exit 2 and nothing written", async (name, kinds) => {
  const { cwd, status, stdout, stderr } = generateIn(damaged(...kinds));
  expect([status, stdout, existsSync(join(cwd, "model"))]).toEqual([2, "", false]);
  expect(stderr.match(/: error: /g)?.length).toBeGreaterThanOrEqual(kinds.length);
  await expect(stderr).toMatchFileSnapshot(transcript(name));
});
