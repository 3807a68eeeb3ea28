import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { commandLine, quietCases, unruly } from "../peers/support.js";
import { aslmodel, findProgram, qemu, ROOT, startAslmodel, tempDir } from "../support/index.js";
import { bitsSet, caseFile, diff, readLines } from "./support.js";

const python = findProgram("python3");
const example = (...args: string[]) => commandLine(python as string, join(ROOT, "examples/emulator.py"), ...args);

describe.skipIf(!python)("the example emulator", () => {
  test("agrees where it has the instruction, and the count is spent there", () => {
    const { status, stdout } = diff("--against-command", example(), "--count", "480");
    expect(stdout).toContain("not compared: 12 encodings: the peer does not implement it: bfadd");
    expect(stdout).toMatch(
      /compared: 12 of the model's 24 encodings, with 40 cases each\n.*: 480 agreed, 0 mismatched\n$/,
    );
    expect(status).toBe(0);
  });

  test("fails for want of a required instruction", () => {
    const xml = join(tempDir(), "junit.xml");
    const options = ["--count", "24", "--require", "add_za_zw,bfadd_za_zw", "--junit", xml];
    const { status, stdout } = diff("--against-command", example(), ...options);
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining("missing: 2 encodings: the peer does not implement it"),
    ]);
    expect(readFileSync(xml, "utf8")).toMatch(/<testsuites [^>]*failures="2"/);
  });

  test("its planted bug is found and shrunk, and the findings replay", () => {
    const [out, page, xml] = ["findings.jsonl", "report.html", "junit.xml"].map((name) => join(tempDir(), name));
    const outputs = ["--out", out, "--report", page, "--junit", xml];
    const { status, stdout } = diff(
      "--against-command",
      example("--plant-bug"),
      "--only",
      "add_za_zzv",
      "--count",
      "300",
      ...outputs,
    );
    expect(status).toBe(1);
    const findings = readLines(out);
    expect(findings.map(({ encoding }) => encoding)).toEqual(["add_za_zzv_2x1", "add_za_zzv_4x1"]);
    for (const finding of findings) {
      // The list wraps to one of the first registers, and one bit there is enough.
      expect(finding.asm).toMatch(/z31\.[sd], z0\.[sd]/);
      expect(Object.entries(finding.initial).map(([name, value]) => [name[0], bitsSet(value)])).toEqual([["z", 1]]);
      expect(finding.svl).toBe(128);
      expect(stdout).toContain(JSON.stringify(finding));
      for (const file of [page, xml]) expect(readFileSync(file, "utf8")).toContain(finding.word);
    }
    expect(aslmodel(["check", out])).toMatchObject({ status: 1, stdout: expect.stringContaining("2 mismatches") });
    expect(aslmodel(["run", "--case", `${out}:2`]).stdout).toContain(findings[1].asm);
    expect(diff("--against-command", example("--plant-bug"), "--cases", out).stdout).toContain("2 mismatched");
    expect(diff("--against-command", example(), "--cases", out).status).toBe(0);

    const withKnown = (peer: string) =>
      diff("--against-command", peer, "--only", "add_za_zzv", "--count", "300", "--known", out);
    expect(withKnown(example("--plant-bug"))).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^known: \d+ cases/),
    });
    expect(withKnown(example()).stdout).toMatch(/^gone: add_za_zzv_2x1.*:1\): its example no longer differs/);
  });

  test("a run in which nothing was compared is no pass", () => {
    const { status, stderr } = diff("--against-command", example(), "--only", "fadd_za_zw", "--count", "8");
    expect([status, stderr]).toEqual([2, expect.stringContaining("nothing was compared")]);
  });
});

describe("a peer that misbehaves", () => {
  const cases = caseFile(quietCases(6, [3]));

  test("a crash is reported with its smallest case, and the run goes on", () => {
    const { status, stdout } = diff("--against-command", unruly("crash"), "--cases", cases);
    expect(stdout).toContain("failure: add_za_zzv_2x1: the peer crashed (exit status 3) (1 case)");
    expect(stdout).toContain("shrunk from case-3:");
    expect(stdout).toContain('"initial":{"x0":"0x100"}');
    expect(stdout).toContain("assertion failed in \\u001b[31mdecode");
    expect(stdout).toContain("5 agreed, 0 mismatched, 1 failed");
    expect(status).toBe(1);
  });

  test.each([["echo rubbish", 'It printed "rubbish"']])("`%s` ends the run early", (command, text) => {
    const { status, stdout } = diff("--against-command", command, "--timeout", "0.5", "--count", "100000");
    expect(stdout).toContain(text);
    expect(stdout).toContain("seed-1-case-0");
    expect(stdout).toContain("incomplete: the peer gave no valid answer");
    expect(status).toBe(1);
  });

  test("a recorded result is not shown to the peer", () => {
    const recorded = caseFile([{ ...quietCases(1, [])[0], outcome: "ok", final: {} }]);
    expect(diff("--against-command", "cat", "--cases", recorded).stdout).toContain('"outcome" is missing');
  });

  test("--fail-fast starts no more cases", () => {
    const options = ["--cases", cases, "--fail-fast", "--no-shrink", "--batch", "2", "-j", "1"];
    const { stdout } = diff("--against-command", unruly("rubbish"), ...options);
    expect(stdout).toMatch(/not shrunk: case-3.*incomplete: --fail-fast.*\n4 cases against/s);
  });
});

describe("an interrupt", () => {
  async function interrupted(signal, first: object[]) {
    const [pidFile, out] = ["pid", "findings.jsonl"].map((name) => join(tempDir(), name));
    const cases = caseFile([...first, ...quietCases(1, [0])]);
    const options = ["--cases", cases, "--batch", "1", "-j", "1", "--timeout", "100", "--no-shrink", "--out", out];
    const child = startAslmodel(["diff", "--against-command", unruly("hang", pidFile), ...options]);
    const output = child.stdout.toArray();
    await vi.waitUntil(() => existsSync(pidFile) && readFileSync(pidFile, "utf8"), 60_000);
    child.kill(signal);
    const [status] = await once(child, "close");
    const isRunning = () => /^\d+ \(.*\) [^Z]/.test(processState(readFileSync(pidFile, "utf8")));
    await vi.waitUntil(() => !isRunning(), 10_000);
    return { status, stdout: (await output).join(""), findings: readLines(out) };
  }

  function processState(pid: string) {
    try {
      return readFileSync(`/proc/${pid}/stat`, "utf8");
    } catch {
      return "";
    }
  }

  test("keeps the findings so far, and stops the peer", async () => {
    const wrong = { name: "wrong", word: "0xc1201810", svl: 128, initial: { z1: "0x1" } };
    const { status, stdout, findings } = await interrupted("SIGINT", [wrong]);
    expect(stdout).toContain("incomplete: it was interrupted");
    expect([status, findings.map(({ name }) => name)]).toEqual([1, ["wrong"]]);
  });

  test("with no findings is no pass", async () => {
    expect(await interrupted("SIGTERM", quietCases(1, []))).toMatchObject({ status: 130, findings: [] });
  });
});

describe("bad usage", () => {
  test.each([
    [[], /give one of --against qemu/],
    [["--against", "qemu", "--against-model", "x"], /give one of/],
    [["--against-command", "cat", "--qemu-cpu", "max"], /--qemu-cpu goes with/],
    [["--against-command", "cat", "--require", "fadd_za"], /--require/],
    [["--against", "spike"], /qemu or hardware/],
    [["--against", "qemu", "--qemu", "/no/such/qemu"], /\/no\/such\/qemu was not found.*10\.1 or later/],
    [["--against-model", "/no/such/model"], /is not a model/],
    [["--against-command", "./no-such-emulator"], /could not run/],
    [["--against-command", "cat", "--only", "fadd_za"], /fadd_za_zw/],
    [["--against-command", "cat", "--svl", "384"], /illegal vector length/],
    [["--against-command", "cat", "--shard", "0/2"], /--shard takes I\/N/],
    [["--against-command", "cat", "--timeout", "soon"], /--timeout takes/],
    [["--against-command", "cat", "--report", "/no/such/folder/r.html"], /no such folder/],
    [["--against-command", "cat", "--cases", "a.jsonl", "--out", "./a.jsonl"], /already reads or writes/],
    [["--against-command", "cat", "--cases", "no-such.jsonl"], /no-such\.jsonl: no such file/],
    [["--merge", "a.json", "--seed", "1"], /takes no --seed/],
  ])("%j", (args, message) => {
    const { status, stdout, stderr } = diff(...args);
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });
});

test.skipIf(!qemu)("QEMU, started through a prefix, agrees with the bundled model", () => {
  const { status, stdout } = diff("--against", "qemu", "--qemu", qemu, "--via", "env", "--count", "480");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/480 cases against qemu-aarch64 [\d.]+: 480 agreed/)]);
});
