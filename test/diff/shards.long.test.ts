import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { commandLine } from "../peers/support.js";
import { aslmodel, CLI, findProgram, ROOT, tempDir, tempFile } from "../support/index.js";
import { diff, emulator } from "./support.js";

const folder = tempDir();
const saved = (name: string | number) => join(folder, `${name}.json`);
const shards = [1, 2, 3].map(saved);

/** A model whose ADD subtracts, and which has nothing else. */
const edited = join(folder, "model");
const RUN = ["--against-model", edited, "--seed", "7", "--count", "150", "--coverage"];
let whole: ReturnType<typeof diff>;

beforeAll(() => {
  const source = readFileSync(join(ROOT, "asl/add_za_zzv.asl"), "utf8").replace("= a + b;", "= a - b;");
  expect(aslmodel(["generate", tempFile("add_za_zzv.asl", source), "--out", edited]).status).toBe(0);
  whole = diff(...RUN, "-j", "1");
  for (const shard of [1, 2, 3]) diff(...RUN, "--shard", `${shard}/3`, "--save", saved(shard));
});

describe("a run against another model", () => {
  test("finds what was edited, and leaves out what that model lacks", () => {
    expect(whole.stdout.match(/^mismatch: .*?(?= \()/gm)).toEqual([
      "mismatch: add_za_zzv_2x1: a wrong value in ZA",
      "mismatch: add_za_zzv_4x1: a wrong value in ZA",
    ]);
    expect(whole.stdout).toMatch(/not compared: 22 encodings: the peer does not implement it/);
    expect(whole.status).toBe(1);
  });

  test("does not depend on threads or batches", () => {
    expect(diff(...RUN, "-j", "2", "--batch", "37")).toEqual(whole);
  });
});

describe("shards", () => {
  test("merge, in any order, to exactly the whole run", () => {
    expect(diff("--merge", ...shards.toReversed(), "--coverage")).toEqual(whole);
  });

  test("merge in stages", () => {
    diff("--merge", shards[0], shards[2], "--save", saved("odd"));
    expect(diff("--merge", saved("odd"), shards[1], "--coverage")).toEqual(whole);
  });

  test.skipIf(!findProgram("parallel"))("run under GNU parallel", () => {
    const job = `${commandLine(process.execPath, CLI, "diff", ...RUN)} -j 1 --shard {}/2 --save parallel-{}.json`;
    spawnSync("parallel", [job, ":::", "1", "2"], { cwd: folder, env: { ...process.env, PARALLEL_HOME: folder } });
    expect(diff("--merge", saved("parallel-1"), saved("parallel-2"), "--coverage")).toEqual(whole);
  });

  test("a missing one is no pass", () => {
    expect(diff("--against-command", emulator(), "--count", "30", "--shard", "2/3", "--save", saved("a")).status).toBe(
      0,
    );
    const { status, stdout } = diff("--merge", saved("a"));
    expect([status, stdout]).toEqual([2, expect.stringContaining("of 3 shards, these are missing: 1, 3")]);
    expect(diff("--merge", saved("a"), shards[0]).stderr).toContain("are not of one run");
  });

  test("one that is repeated, damaged or of another model is refused", () => {
    const text = readFileSync(shards[0], "utf8");
    writeFileSync(saved("cut"), text.slice(0, 500));
    writeFileSync(saved("edited"), text.replace(/"mismatched":[1-9]/, '"mismatched":0'));
    for (const [args, message] of [
      [[shards[0], shards[0]], "both hold shard 1"],
      [[saved("cut")], "not a whole file"],
      [[saved("edited")], /changed or damaged|not a whole file/],
      [[shards[0], "--model", edited], "a run of another model"],
    ]) {
      expect(diff("--merge", ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    }
  });
});
