import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { aslmodel, jsonLines, tempDir } from "../support/index.js";
import { asLog, asTarmac, runDevice } from "./device.js";

const sound = runDevice(1, 20);
const faulty = runDevice(1, 20);
const [row] = faulty.steps[19].written;
const right = faulty.za[20][row][2];
faulty.za[20][row][2] = (right ^ 1) >>> 0;

it("passes a trace from a file, and a packed log from standard input", () => {
  const cwd = tempDir({ "a.txt": asTarmac(sound) });
  const { status, stdout } = aslmodel(["check", "a.txt", "-"], { cwd, input: gzipSync(asLog(sound)) });
  expect(stdout.split("\n").slice(-3)).toEqual([
    "a.txt: 20 instructions: 20 checked in full, 0 in part, 0 not at all; no findings",
    "<stdin>: 21 instructions: 20 checked in full, 0 in part, 1 not at all; no findings",
    "",
  ]);
  expect(status).toBe(0);
});

it("gives a finding's line and lane, and a case that shows it again and that --known takes", () => {
  const cwd = tempDir({ t: asTarmac(faulty) });
  const run = aslmodel(["check", "t", "--out", "o.jsonl", "--junit", "j.xml", "--report", "r.html"], { cwd });
  const lane = `za[${row}].s lane 2: model 0x${right.toString(16).padStart(8, "0")}`;
  expect(run.status).toBe(1);
  expect(run.stdout).toMatch(/^t:138: mismatch: a wrong value\n {2}(add|sub) za\.s.* at 0x804c, line 137\n/);
  expect(run.stdout).toContain(lane);
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  expect(jsonLines(read("o.jsonl"))).toMatchObject([{ name: "t:138" }]);
  expect(read("j.xml").match(/<failure/g)).toHaveLength(1);
  expect(read("r.html")).toContain("_za_zzv_2x1");
  expect(aslmodel(["check", "o.jsonl"], { cwd })).toMatchObject({ status: 1, stdout: expect.stringContaining(lane) });
  expect(aslmodel(["check", "t", "--known", "o.jsonl"], { cwd })).toMatchObject({ status: 0 });
});

it("is no pass where nothing could be checked", () => {
  const { status, stderr } = aslmodel(["check"], { input: "1 clk IT (1) 00001000 d4000001 O EL0t_n : SVC #0\n" });
  expect([status, stderr]).toEqual([2, "aslmodel: <stdin>: nothing could be checked, so it is no pass\n"]);
});

it("refuses an omission that it does not know", () => {
  expect(aslmodel(["check", "--accept", "spp"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not "spp"'),
  });
});
