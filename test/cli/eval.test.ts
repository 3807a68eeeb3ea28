import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, it } from "vitest";
import { EXAMPLE, lines } from "../cases/support.js";
import { aslmodel, jsonLines, startAslmodel } from "../support/index.js";

const wide = (digits: string) => `0x${digits.padStart(32, "0")}`;
const { outcome: _outcome, final: _final, ...QUESTION } = EXAMPLE;
const ANSWER = { ...EXAMPLE, final: { "za[1]": wide("4"), "za[9]": wide("12") } };

it("writes each case back in order, with its labels and the model's result in place of any other", () => {
  const { word, ...rest } = QUESTION;
  const asm = "ADD ZA.S[W8, 0], {Z0.S-Z1.S}, Z0.S";
  const svcr = (value: string) => ({ word, svl: 128, initial: { svcr: value } });
  const input = lines(
    { ...QUESTION, name: "first", extra: [1, { a: null }] },
    { ...QUESTION, outcome: "trap", detail: "stale", final: { x0: "0x1" } },
    { asm, ...rest },
    { ...QUESTION, without: ["FEAT_SME2"] },
    svcr("0x0"),
    svcr("0x2"),
    svcr("0x1"),
    { word: "0xd503201f", svl: 128 },
    QUESTION,
  );
  const { status, stdout, stderr } = aslmodel(["eval", "-"], { input });
  expect([status, stderr]).toEqual([0, ""]);
  expect(jsonLines(stdout)).toEqual([
    { ...ANSWER, name: "first", extra: [1, { a: null }] },
    ANSWER,
    { ...ANSWER, asm },
    { ...QUESTION, without: ["FEAT_SME2"], outcome: "undefined", final: {} },
    { ...svcr("0x0"), outcome: "trap", detail: "not in streaming mode", final: {} },
    { ...svcr("0x2"), outcome: "trap", detail: "not in streaming mode", final: {} },
    { ...svcr("0x1"), outcome: "trap", detail: "ZA off", final: {} },
    { word: "0xd503201f", svl: 128, initial: {}, outcome: "unknown", final: {} },
    ANSWER,
  ]);
});

it("answers each case before the next is sent", async () => {
  const child = startAslmodel(["eval"]);
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  for (const name of ["a", "b", "c"]) {
    child.stdin.write(lines({ ...QUESTION, name }));
    expect(JSON.parse((await answers.next()).value)).toEqual({ ...ANSWER, name });
  }
  child.stdin.end();
  expect(await once(child, "exit")).toEqual([0, null]);
});

it.each([
  [lines({ ...QUESTION, svl: 100 }), "<stdin>:2: illegal vector length"],
  [lines({ svl: 128, asm: "add za.s[w7, 0], {z0.s-z1.s}, z0.s" }), "w8-w11"],
])("answers the cases before a bad one, then exits 2", (bad, cause) => {
  const { status, stdout, stderr } = aslmodel(["eval"], { input: lines(QUESTION) + bad + lines(QUESTION) });
  expect([status, jsonLines(stdout)]).toEqual([2, [ANSWER]]);
  expect(stderr).toMatch(/^aslmodel: <stdin>:2: /);
  expect(stderr).toContain(cause);
});

it("exits 2 for a bad case while its input is still open", async () => {
  const child = startAslmodel(["eval"]);
  child.stdin.write('{"svl":128}\n');
  expect(await once(child, "exit")).toEqual([2, null]);
});
