import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { type Report, renderJUnit } from "../../src/report/index.js";
import { MARKUP, sampleReport } from "./sample.js";

/** The elements in document order, read by a parser that rejects XML that is not well formed. */
function elements(report: Report) {
  const found: Record<string, string>[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => found.push({ tag: name, text: "", ...attributes }));
  parser.on("text", (text) => {
    if (text.trim() !== "") found[found.length - 1].text += text;
  });
  parser.write(renderJUnit(report)).close();
  return found;
}

const verdicts = (report: Report) =>
  elements(report).flatMap(({ tag, name }, index, all) => (tag === "testcase" ? [[name, all[index + 1].tag]] : []));

describe("the JUnit report", () => {
  it("fails an encoding with a mismatch, and never passes one that was not compared", () => {
    expect(elements(sampleReport())[0]).toMatchObject({ tests: "5", failures: "1", errors: "1", skipped: "1" });
    expect(verdicts(sampleReport())).toEqual([
      ["sub_za_zzv_2x1", "system-out"],
      ["bfadd_za_zw_2x2_16", "skipped"],
      ["add_za_zzv_2x1", "error"],
      ["st1w_za_p_rrr", "system-out"],
      ["fadd_za_zw_2x2", "failure"],
    ]);
  });

  it("gives the assembly, the lanes and the case of a failure", () => {
    const { message, text } = elements(sampleReport()).filter(({ tag }) => tag === "failure")[0];
    const lines = text.split("\n");
    expect(message).toBe("100 cases: 90 agreed, 10 mismatched");
    expect(lines).toContain("fadd za.s[w8, 0, vgx2], { z0.s, z1.s }");
    expect(text).toContain("za[1].s lane 0: model 0x3f800001 (1.0000001), peer 0x3f800000 (1.0)");
    expect(JSON.parse(lines[lines.length - 1])).toEqual(sampleReport().findings[1].case);
  });

  it("is in error when the run stopped early or compared nothing", () => {
    const [agreed, skipped] = sampleReport().encodings;
    const run = (changes) => verdicts({ ...sampleReport(), findings: [], ...changes }).at(-1);
    expect(run({ encodings: [agreed] })).toEqual([agreed.encoding, "system-out"]);
    expect(run({ encodings: [agreed], incomplete: "interrupted" })).toEqual(["run", "error"]);
    expect(run({ encodings: [skipped] })).toEqual(["run", "error"]);
  });

  it("keeps markup as text, and spells out what XML can't hold", () => {
    const found = elements(sampleReport(`${MARKUP}\0\x1b\ud800\uffff`));
    expect(found.map(({ tag }) => tag)).toEqual(elements(sampleReport()).map(({ tag }) => tag));
    expect(found.find(({ tag }) => tag === "property")?.value).toBe(`bundled${MARKUP}\\u0000\\u001b\\ud800\\uffff`);
  });
});
