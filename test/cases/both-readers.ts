import { expect } from "vitest";
import { contextOf, formatCase, Judge, recordedResult, validateCase } from "../../src/cases/index.js";
import { QuickPass } from "../../src/cases/quick-pass.js";
import { Splitter } from "../../src/cases/split.js";
import { drawCases } from "../../src/vectors/index.js";
import { Random } from "../../src/vectors/random.js";

const SLIPS = [
  ['"initial"', '"inital"'],
  ['"final"', '"finl"'],
  ['"name"', '"fpcr"'],
  ['"name"', '"vll"'],
  ['"initial":{', '"initial":{"pc":"0x10",'],
  ['"final":{', '"final":{"pc":"0x4",'],
  ['"final":{', '"final":{"pc":"0x0",'],
  ['"ok"', '"fault"'],
  ['"fault"', '"ok"'],
  ['"svl":128', '"svl":512'],
  ['"svl":256', '"svl":256,"vl":128'],
  ['"initial":{', '"vl":128,"initial":{"svcr":"0x2",'],
  ['"initial"', '"without":["FEAT_SME"],"initial"'],
  ['"initial"', '"without":["FEAT_SEM"],"initial"'],
  ['"outcome"', '"without":["FEAT_SME"],"outcome"'],
];

function damaged(text: string, random: Random) {
  const at = random.below(text.length);
  const character = random.pick([...'0123456789abcdefx"{}:, #']);
  const [from, to] = random.pick(SLIPS);
  return random.pick([
    text,
    text,
    text.replace(from, to),
    text.slice(0, at) + character + text.slice(at + 1),
    text.slice(0, at) + random.pick(["", character]) + text.slice(at + random.below(3)),
  ]);
}

/** Gives the lines, as one device's, to `check`'s two readers. Each must get the same verdict or the same error. */
export function expectSameVerdicts(model, profile, only: string[] | undefined, count: number) {
  const random = new Random(1);
  const lines = [...drawCases(model, { seed: 1, count, only, svl: [128, 256], profile })].map(
    ({ choices: _, ...rest }) => damaged(formatCase(rest), random),
  );
  let quickly = 0;
  const verdicts = (isQuick: boolean) => {
    const judge = new Judge(model, profile);
    const quick = isQuick ? new QuickPass(judge, () => quickly++) : undefined;
    const kinds = lines.map((line) => {
      const splitter = new Splitter("f", (value) => validateCase(value, contextOf(model, profile)), quick);
      const cases = [];
      try {
        splitter.push(`${line}\n`, cases);
        splitter.end();
        const [testCase] = cases;
        return testCase ? recordedResult(testCase) && judge.judge(testCase, recordedResult(testCase)).kind : "agree";
      } catch (error) {
        return error.message;
      }
    });
    return { kinds, answers: judge.answers };
  };
  const full = verdicts(false);
  expect(verdicts(true)).toEqual(full);
  expect(quickly).toBeGreaterThan(count / 4);
  expect(full.kinds.filter((kind) => kind === "mismatch").length).toBeGreaterThan(count / 20);
}
