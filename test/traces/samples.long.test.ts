/** Arm's sample traces. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { loadModel, type Model } from "../../src/model/index.js";
import { release, sharedFile, wholeModel } from "../support/index.js";
import { addLine, around, changeDigit, dropLine, INSTRUCTION, where } from "./changes.js";
import { check, hex, seeded } from "./support.js";

const SOUND = ["calculator-aarch64-fastmodel", "calculator-aarch64-es-ld-st-style", "quicksort", "calltest64"];
const sample = (name: string) => gunzipSync(readFileSync(sharedFile(`traces/${name}.tarmac.gz`))).toString();
const ROUNDS = Number(process.env.TRACE_ROUNDS ?? 12);

describe.skipIf(!release("xml-2025-09") || !sharedFile("traces"))("the samples", () => {
  let model: Model;
  beforeAll(async () => {
    model = await loadModel(await wholeModel());
  });

  it.each(SOUND)("%s passes, and all but its semihosting calls are checked", async (name) => {
    const text = sample(name);
    const { found, full, inPart, none } = await check(model, text);
    expect(found).toEqual([]);
    expect(full + inPart + none).toBe(text.match(/ (IT|IS|ES) +\(/g).length);
    expect(full / (full + inPart + none - text.match(/HLT/g).length)).toBeGreaterThan(0.995);
  });

  it("gem5's is reported for what it lacks, and passes when that is accepted", async () => {
    const text = sample("calculator-aarch64-gem5");
    expect((await check(model, text)).brief).toEqual([
      "3: the trace shows no write to SP",
      "312: the trace shows loads as stores",
    ]);
    expect((await check(model, text, { accept: ["sp", "loads-as-stores"] })).found).toEqual([]);
  });

  it.each(SOUND.slice(0, 3))("one change to %s is one finding, at its line", async (name) => {
    const random = seeded(name.length);
    const lines = sample(name).split("\n").slice(0, 900);
    const instructions = where(lines, INSTRUCTION);
    const owner = (at: number) => lines[instructions.findLast((each) => each < at)];
    const effects = (pattern: RegExp) =>
      where(lines, pattern, instructions[0]).filter((at) => at < instructions.at(-2) && !/HLT/.test(owner(at)));
    const pick = (items) => items[random(items.length)];
    const [registers, flags, accesses] = [/ R (X|SP)/, / R cpsr/i, / (M[RW]\d|LD|ST) /].map(effects);
    // A write of the value that was there changes nothing. Nor is a store's data known before its register is.
    const last = (at: number) =>
      lines.findLast((line, each) => each < at && line.includes(/ R \w+ /.exec(lines[at])[0]));
    const changes = [...registers, ...flags].filter(
      (at) => last(at)?.split(" ").at(-1) !== lines[at].split(" ").at(-1),
    );
    const data = accesses.filter((at) => !/ ST /.test(lines[at]) || !/[xw](19|2\d)/.test(owner(at)));
    for (let round = 0; round < ROUNDS; round++) {
      for (const change of [
        changeDigit(lines, pick(registers), / R \w+ (\w+)/, random),
        changeDigit(lines, pick(flags), /cpsr (.)/, random),
        changeDigit(lines, pick(accesses), / (?:M[RW]\d|LD|ST) (\w+)/, random),
        changeDigit(lines, pick(data), /(?:M[RW]\d \S+|(?:LD|ST) \w+) ([\w. ]{2,35})/, random),
        changeDigit(lines, pick(instructions.slice(1, -1)), /(?:\d\) |ES +\()(\w+)/, random),
        addLine(lines, pick(registers), `R X${11 + random(8)} ${hex(2 ** 40 + random(1000), 16)}`),
        addLine(lines, pick(registers), `MW4 ${hex(0x300000 + 4 * random(1000), 8)} 00000001`),
      ]) {
        const { found } = await check(model, change.text);
        // The first load of a byte gives it: that it disagrees with its register can be put at either line.
        const isThere = ({ line, related }) =>
          line === change.line || (/ (MR\d|LD) /.test(change.how) && related.includes(change.line));
        expect.soft(found.map(isThere), `${change.line}: ${change.how}: ${JSON.stringify(found)}`).toEqual([true]);
      }
      for (const at of [pick(changes), pick(accesses), pick(instructions.slice(1, -2))]) {
        const change = dropLine(lines, at);
        const { found } = await check(model, change.text);
        const [first, next] = around(change);
        expect
          .soft(
            found.map(({ line }) => line >= first && line <= next),
            `${change.line}: ${change.how}: ${JSON.stringify(found)}`,
          )
          .toEqual([true]);
      }
    }
  });
});
