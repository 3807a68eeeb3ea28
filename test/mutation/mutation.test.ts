import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { aslmodel, jsonLines, ROOT, tempDir } from "../support/index.js";
import { FAULTS } from "./faults.mjs";

const diff = (fault: string, ...options: string[]) =>
  aslmodel(["diff", "--count", "5000", "--against-command", `"${process.execPath}" peer.mjs ${fault}`, ...options], {
    cwd: join(ROOT, "test/mutation"),
  });

describe("diff --count 5000", () => {
  it("passes the faultless peer", () => {
    const { status, stdout } = diff("");
    expect(stdout).toContain("5,000 agreed");
    expect(status).toBe(0);
  });

  it.each(Object.entries(FAULTS))("catches %s, in the encodings that have it", (fault, encodings) => {
    const out = join(tempDir(), "findings.jsonl");
    // These options only end the run sooner.
    const { status, stdout, stderr } = diff(
      fault,
      "--fail-fast",
      "--no-shrink",
      "--jobs=1",
      "--batch=96",
      "--out",
      out,
    );
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
    expect(stdout).toContain("mismatch");
    expect(stdout).not.toContain("crashed");
    const findings = jsonLines(readFileSync(out, "utf8"));
    expect(findings).not.toEqual([]);
    for (const { encoding } of findings) expect(encoding).toMatch(encodings);
  });
});
