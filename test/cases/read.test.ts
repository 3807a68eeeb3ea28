import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { formatCase, parseCase } from "../../src/cases/parse.js";
import { CONTEXT, EXAMPLE, lines, read } from "./support.js";

const SECOND = {
  name: "a: {b}",
  word: "0xc1a01c00",
  svl: 256,
  initial: { z31: "0xabcdef", mem: { "0x1000": "02f9b2" } },
};
const CASES = [EXAMPLE, SECOND];
const PLAIN = lines(...CASES);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("a case file, saved as people save it", () => {
  const FORMS = {
    plain: PLAIN,
    "a byte-order mark": `\ufeff${PLAIN}`,
    "UTF-16LE": utf16(`\ufeff${PLAIN}`),
    "UTF-16BE": utf16(`\ufeff${PLAIN}`).swap16(),
    "UTF-16LE with no mark": utf16(PLAIN),
    "UTF-16BE with no mark": utf16(PLAIN).swap16(),
    "UTF-16 and CRLF, as PowerShell writes": utf16(`\ufeff${PLAIN.replaceAll("\n", "\r\n")}`),
    CRLF: PLAIN.replaceAll("\n", "\r\n"),
    CR: PLAIN.replaceAll("\n", "\r"),
    "blank lines": `\n \n${PLAIN.replaceAll("\n", "\n\n\t\n")}`,
    "no final newline": PLAIN.trimEnd(),
    tabs: PLAIN.replaceAll('":', '":\t').replace(/^\{/gm, "\t{"),
    "non-breaking spaces": PLAIN.replaceAll(",", ",\u00a0").replaceAll("\n", "\u00a0\n"),
    "curly quotes": PLAIN.replace(/"([^"]*)"/g, "\u201c$1\u201d"),
    "an array on one line": JSON.stringify(CASES),
    "an indented array": JSON.stringify(CASES, null, 2),
    "an array with no indentation": JSON.stringify(CASES, null, 1).replace(/^ +/gm, ""),
    "an array with a case a line and a last comma": `[\n${PLAIN.replaceAll("\n", ",\n")}]\n`,
    "indented objects, as jq writes": CASES.map((one) => JSON.stringify(one, null, 2)).join("\n"),
    "Python's spacing": PLAIN.replaceAll('":', '": ').replaceAll(",", ", "),
    "two files joined, each with its mark": CASES.map((one) => `\ufeff${lines(one)}`).join(""),
    gzip: gzipSync(PLAIN),
    "two gzip files joined": Buffer.concat(CASES.map((one) => gzipSync(lines(one)))),
    "0X and upper-case digits": PLAIN.replace(/"(0x\w+|02f9b2)"/g, (text) => text.toUpperCase()),
    "upper-case registers": PLAIN.replace(/"(x8|z\d+|za\[\d\]|mem)"/g, (text) => text.toUpperCase()),
    "upper-case keys and outcome": PLAIN.replace(/"(word|svl|initial|outcome|ok|final)"/g, (text) =>
      text.toUpperCase(),
    ),
    underscores: PLAIN.replace("0xc1201810", "0xc120_1810").replace("0xabcdef", "0xab_cd_ef"),
    "plain integers": PLAIN.replace(/"(0x\w+)"(?!:)/g, (_, text) => String(Number(text))),
    "hex with no quotes": PLAIN.replace(/"(0x\w+)"(?!:)/g, "$1"),
    "a vector length in quotes": PLAIN.replace("128", '"128"'),
    "spaces between bytes": PLAIN.replace("02f9b2", "02 f9 b2"),
    "null for an absent key": PLAIN.replaceAll('"svl"', '"vl":null,"without":null,"svl"'),
    escapes: PLAIN.replace("a: {b}", "a\\u003a {b}"),
  };
  it.each(Object.entries(FORMS))("reads %s, however it is cut into pieces", async (_, content) => {
    for (const size of [1, 7, 1 << 16]) {
      expect((await read(content, size)).map(({ testCase }) => testCase)).toEqual(CASES);
    }
  });

  it("gives each case the line on which it starts", async () => {
    const text = `\r\n${JSON.stringify(EXAMPLE)}\r\n\r\n{\n"word":"0x1",\n"svl":128}\n${lines(SECOND)}`;
    for (const size of [1, 1 << 16]) expect((await read(text, size)).map(({ line }) => line)).toEqual([2, 4, 7]);
  });

  it("takes the largest exact integer, and leading zeros past a register's width", () => {
    const text = `{"word":1,"svl":128,"initial":{"x0":9007199254740991,"x1":"0x${"0".repeat(40)}1"}}`;
    const { word, initial } = parseCase(text, CONTEXT);
    expect([word, initial.x0, BigInt(initial.x1)]).toEqual(["0x00000001", "0x1fffffffffffff", 1n]);
  });

  it("assembles asm only where there is no word", () => {
    expect(parseCase('{"asm":"x","svl":128}', CONTEXT).word).toBe("0xc1201810");
    expect(parseCase('{"asm":"x","word":"0x2","svl":128}', CONTEXT).word).toBe("0x00000002");
  });

  it("passes labels through to the last digit", () => {
    const text =
      '{"id":12345678901234567890,"t":1.50,"__proto__":{"a":[null,true]},"word":"0x00000001","svl":128,"initial":{}}';
    expect(formatCase(parseCase(text, CONTEXT))).toBe(text);
  });
});

describe("a case", () => {
  it.each([1, 7, 1 << 16])("may have comments around it and in it, in pieces of %i bytes", async (size) => {
    const text = `# {"word": "it's no case"\n${JSON.stringify(EXAMPLE)} // }\n{\n  # "svl": 256, {\n  "name": "a # b // c",\n  "word": 1 }`;
    const [first, second] = await read(text, size);
    expect([first, second.line, second.testCase]).toEqual([
      { line: 2, testCase: EXAMPLE },
      3,
      { name: "a # b // c", word: "0x00000001", svl: 128, initial: {} },
    ]);
  });

  it("keeps labels that are only like a key that it has, or like none", async () => {
    const labels = { finals: 1, id: 2, value: 3, arm: 4, signal: 5, expected: { x0: "0x1" } };
    expect((await read(lines({ ...EXAMPLE, ...labels })))[0].testCase).toMatchObject(labels);
  });

  it("reads a V register as Z, and takes Z's width in `final` from the mode there", async () => {
    const final = { svcr: "0x1", z1: `0x1${"0".repeat(60)}` };
    const [{ testCase }] = await read(lines({ word: 1, svl: 256, vl: 128, initial: { svcr: 0, V7: 5 }, final }));
    expect([testCase.initial, testCase.final]).toEqual([{ svcr: "0x0", z7: "0x5" }, final]);
  });
});

describe("a bad case", () => {
  const withKeys = (keys: string) => `{"word":"0xc1201810","svl":128,${keys}}`;
  const withState = (state: string) => withKeys(`"initial":{${state}}`);
  it.each([
    [withState('"x0":9007199254740993'), "initial.x0: 9007199254740993 is not below 2^53"],
    [withState('"x0":"10"'), 'initial.x0: "10" has no 0x'],
    [withState('"x0":010'), "has a leading zero and no 0x"],
    [withState('"z0":1.0'), "initial.z0: 1.0 is not an integer"],
    [withState('"z0":1e3'), "initial.z0: 1e3 is not an integer"],
    [withState('"x0":-1'), "initial.x0: -1 is negative"],
    [withState('"x0":-0'), "is negative"],
    [withState('"x0":"0x"'), "is not a number"],
    [withState('"x0":null'), "initial.x0: expected a 0x string, found null"],
    [withState('"x0":"0x1","x0":"0x2"'), '"x0" is given twice'],
    [withState('"x0":"0x1","X0":"0x1"'), "initial: x0 is given twice"],
    [withKeys('"name":"a:b","initial":{"x0":"0x1","x0":"0x2"}'), '"x0" is given twice'],
    [withKeys('"SVL":256'), '"svl" is given twice'],
    [withState('"x31":"0x1"'), 'initial: unknown register "x31"'],
    [withState('"w8":"0x1"'), "give it as x8"],
    [withState('"__proto__":"0x1"'), "unknown register"],
    [withState('"za[16]":"0x1"'), "at svl 128, ZA's array vectors are za[0] to za[15]"],
    [withState(`"z0":"0x1${"0".repeat(32)}"`), "initial.z0: the value is too wide"],
    [withState('"p0":"0x10000"'), "p0 has 16 bits"],
    ['{"word":1,"svl":256,"vl":128,"initial":{"p0":"0x10000","svcr":"0x2"}}', "p0 has 16 bits"],
    [withState('"svcr":"0x4"'), "sets a bit that svcr lacks"],
    [withState('"nzcv":"0xf"'), "sets a bit that nzcv lacks"],
    [withState('"mem":{"0x10":"0x01"}'), "write the bytes in address order"],
    [withState('"mem":{"16":"01"}'), "has no 0x"],
    [withState('"mem":{"0x10":"012"}'), "an odd number of hex digits"],
    [withState('"mem":{"0x10":"0102","0x11":"02"}'), "the byte at 0x11 is given twice"],
    [withState('"mem":{"0xffffffffffffffff":"0102"}'), "run past the last address"],
    [withKeys('"initial":{"mem":{"0x10":"01"}},"final":{"mem":{"0x10":"0102"}}'), "the byte at 0x11 is not mapped"],
    [withKeys('"without":["FEAT_SME3"]'), 'unknown feature "FEAT_SME3"'],
    [withKeys('"without":"FEAT_SME2"'), "expected an array"],
    [withKeys('"vl":384'), "illegal vector length: vl is 384"],
    [withKeys('"outcome":"passed"'), 'outcome: "passed" is none of ok, undefined'],
    ['{"word":"0xc1201810","svl":16}', "illegal vector length: svl is 16"],
    [withKeys('"inital":{"z0":"0x1"}'), 'unknown key "inital": did you mean "initial"?'],
    [withKeys('"Initial_State":{}'), 'did you mean "initial"?'],
    [withKeys('"fianl":{}'), 'did you mean "final"?'],
    [withKeys('"outcomes":"ok"'), 'did you mean "outcome"?'],
    [withKeys('"whithout":["FEAT_SME2"]'), 'did you mean "without"?'],
    ['{"word":"0xc1201810","slv":512}', 'did you mean "svl"?'],
    ['{"wrod":"0xc1201810","asm":"nop"}', 'did you mean "word"?'],
    [withKeys('"fpcr":"0x1"'), '"fpcr" is part of the state'],
    [withKeys('"ZA[3]":"0x1"'), '"ZA[3]" is part of the state'],
    [withKeys('"mem":{}'), '"mem" is part of the state'],
    [withKeys('"outcome":"ok","result":{"x0":"0x1"}'), '"result" holds registers, and there is no "final"'],
    [withState(`"v0":"0x1${"0".repeat(32)}"`), "v0 has 128 bits"],
    [withState('"v1":"0x1","z1":"0x1"'), "z1 is given twice"],
    ["/ no comment", "a comment begins # or //"],
    ['{"word":"c1201810","svl":128}', "has no 0x"],
    ['{"word":"0x1c1201810","svl":128}', "wider than 32 bits"],
    ['{"svl":128}', 'give "word" or "asm"'],
    ['{"word":"0xc1201810","svl":128,"initial":{"x0":"0x', "the JSON is cut short"],
    ['{"word":"0xc1201810","svl":128,"initial":{', "the JSON is cut short"],
    ["{'word':1}", "JSON strings take double quotes"],
    ["word,svl", "expected a case"],
    ['{"name":"\0"}', "a NUL character"],
  ])("%s is refused with its line and the cause", async (text, cause) => {
    for (const size of [3, 1 << 16]) {
      const error = await read(`${lines(EXAMPLE)}${text}\n${lines(EXAMPLE)}`, size).catch((thrown) => thrown);
      expect(error.name).toBe("InputError");
      expect(error.message).toMatch(/^f:2: /);
      expect(error.message).toContain(cause);
    }
  });

  it.each([
    ["", "f: no cases"],
    ["\ufeff\r\n\r\n", "f: no cases"],
    ["[]", "f: no cases"],
    [`[${JSON.stringify(EXAMPLE)},`, 'the "[" on line 1 is not closed'],
    [gzipSync(PLAIN).subarray(0, 40), "f: the gzip data is cut short"],
    ["# nothing but a comment", "f: no cases"],
  ])("a file that is empty, cut or not text is refused (%#)", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});
