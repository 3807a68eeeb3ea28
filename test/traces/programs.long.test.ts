/** Real programs: QEMU's logs of them, and the traces that `exec` writes. */
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { buildProgram, canCompile, compile, compileText, qemuCpu } from "../programs/build.js";
import { aslmodel, capped, qemu, release, tempDir, tempFile, wholeModel } from "../support/index.js";

const SIGNALS = `
#include <setjmp.h>
#include <signal.h>
#include <string.h>
static sigjmp_buf back;
static void handler(int signal) { if (signal != SIGUSR1) siglongjmp(back, 1); }
int main(void) {
  signal(SIGSEGV, handler), signal(SIGILL, handler), signal(SIGUSR1, handler);
  if (!sigsetjmp(back, 1)) *(volatile int *)8 = 1;
  if (!sigsetjmp(back, 1)) __asm__ volatile("udf #0");
  return raise(SIGUSR1);
}`;

/** QEMU keeps an inactive element of a vertical slice: see docs/qemu-differences.md. It sizes copies its own way. */
const KEEPS_ELEMENT = `
.arch armv9-a+sme2+mops
.globl _start
_start: sub x0, sp, #8192; sub x1, x0, #8192; mov x5, x1; mov x2, #6000; mov x3, #7
  setp [x1]!, x2!, x3; setm [x1]!, x2!, x3; sete [x1]!, x2!, x3
  mov x2, #300; cpyp [x0]!, [x5]!, x2!; cpym [x0]!, [x5]!, x2!; cpye [x0]!, [x5]!, x2!
  smstart; mov z0.d, #1; ptrue p1.b; mov w12, #0; mova za0v.d[w12, 0], p1/m, z0.d
  ptrue p0.d, vl1; mov x0, sp
differs: ld1d {za0v.d[w12, 0]}, p0/z, [x0]
  mova z1.d, p1/m, za0v.d[w12, 0]
  smstop; mov x8, #93; mov x0, #0; svc #0`;

/** The share of a trace's instructions that were checked in full, if it had no finding. */
function shareOf(stdout: string) {
  const [all, full] = /([\d,]+) instructions: ([\d,]+) checked in full.*; no findings\n$/.exec(stdout)?.slice(1) ?? [];
  expect(all, stdout).toBeDefined();
  return Number(full.replaceAll(",", "")) / Number(all.replaceAll(",", ""));
}

describe.skipIf(!release("xml-2025-09") || !canCompile)("a program", () => {
  let model: string;
  beforeAll(async () => {
    model = await wholeModel();
  });

  function checkLog(cpu: string, program: string, ...args: string[]) {
    const log = join(tempDir(), "log");
    spawnSync(qemu, ["-cpu", cpu, "-one-insn-per-tb", "-d", "cpu,fpu,nochain,in_asm", "-D", log, program, ...args], {
      env: {},
    });
    const result = capped(["check", "--model", model, "--elf", program, log], { heapMB: 160, seconds: 300 });
    rmSync(log);
    return result;
  }

  it.skipIf(!qemu).each([
    ["scalar", "1", 128, 128],
    ["simd", "9", 128, 256],
    ["sve2", "9", 128, 512],
    ["sme2", "3", 256, 128],
  ] as const)("%s passes as QEMU logs it", (name, size, svl, vl) => {
    const { status, stdout } = checkLog(qemuCpu(svl, vl), buildProgram(name), size);
    expect(shareOf(stdout)).toBeGreaterThan(0.75);
    expect(status).toBe(0);
  });

  it.skipIf(!qemu)("passes with signals and signed pointers", () => {
    const { stdout } = checkLog(qemuCpu(128), compileText(SIGNALS, "-mbranch-protection=standard"));
    expect(shareOf(stdout)).toBeGreaterThan(0.7);
    expect(stdout).toMatch(/2 instructions where it took an exception/);
  });

  it.skipIf(!qemu)("fails at a difference of QEMU's, and only there", () => {
    const { status, stdout } = checkLog(qemuCpu(128), compile(tempFile("a.s", KEEPS_ELEMENT), "-nostdlib"));
    expect(stdout).toMatch(
      /^.*log:\d+: mismatch: a wrong value\n {2}ld1d .*\(differs\), line \d+\n {2}za\[8\]\.d lane 0: /,
    );
    expect([status, stdout.endsWith("; 1 finding\n")]).toEqual([1, true]);
  });

  it.each([
    ["sme2", () => buildProgram("sme2")],
    ["signals", () => compileText(SIGNALS)],
  ])("%s passes as `exec --tarmac` traces it, and fails with one digit changed", (_, build) => {
    const trace = join(tempDir(), "trace");
    aslmodel(["exec", "--model", model, "--svl", "256", "--vl", "128", "--tarmac", trace, build(), "3"]);
    expect(shareOf(aslmodel(["check", "--model", model, trace]).stdout)).toBeGreaterThan(0.98);
    const lines = readFileSync(trace, "utf8").split("\n");
    const at = lines.findLastIndex((line) => / MW8 /.test(line));
    const changed = lines.with(at, lines[at].slice(0, -1) + (lines[at].endsWith("0") ? "1" : "0"));
    const { stdout } = aslmodel(["check", "--model", model], { input: changed.join("\n") });
    expect(stdout).toMatch(new RegExp(`^<stdin>:${at + 1}: mismatch: a wrong store\n[^]*; 1 finding\n$`));
  });
});
