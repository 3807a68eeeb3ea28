/** What aslmodel 0.1.0 wrote still loads, and gives its results. */
import { expect, test } from "vitest";
import { aslmodel, fixture } from "../support/index.js";
import { diff } from "./support.js";

test("a case file passes", () => {
  expect(aslmodel(["check", fixture("released/cases.jsonl")]).stdout).toBe("48 cases: 48 passed\n");
});

test("shards merge to the counts, findings and coverage that it gave", () => {
  const { status, stdout } = diff("--merge", "--coverage", ...[1, 2].map((n) => fixture(`released/shard-${n}.json`)));
  expect(stdout.match(/^mismatch: .*/gm)).toEqual([
    "mismatch: add_za_zzv_2x1: a wrong value in ZA (7 cases)",
    "mismatch: add_za_zzv_4x1: a wrong value in ZA (5 cases)",
  ]);
  expect(stdout).toContain("za[8].s lane 0: model 0x00000002 (2), peer 0x00000001 (1)");
  expect(stdout).toMatch(/^add_za_zzv +29\/29 100.0% +8\/8 /m);
  expect(stdout).toMatch(/^all pages +29\/66 /m);
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining("148 agreed, 12 mismatched, 320 skipped; 2 findings\n"),
  ]);
});
