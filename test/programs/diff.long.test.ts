import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { readElfFile } from "../../src/elf/index.js";
import { loadModel, type Model } from "../../src/model/index.js";
import { LinuxPeer } from "../../src/peers/linux.js";
import { compareProgram } from "../../src/programs/diff/index.js";
import { inputOf, KeptOutput } from "../../src/programs/streams.js";
import { patched } from "../elf/support.js";
import { aslmodel, jsonLines, qemu, release, tempDir, wholeModel } from "../support/index.js";
import { buildProgram, canCompile } from "./build.js";

describe.skipIf(!release("xml-2025-09") || !canCompile || !qemu)("diff --program", () => {
  let dir: string;
  let model: Model;
  let faults: string;
  let peer: LinuxPeer;
  const addressOf = (name: string) => readElfFile(faults).symbols.find((symbol) => symbol.name === name).address;
  const diff = (...args: string[]) => aslmodel(["diff", "--model", dir, "--against", "qemu", ...args]);
  const compare = (program: string, args: string[], options = {}) =>
    compareProgram(model, {
      program,
      args,
      qemu,
      openPeer: async () => peer,
      seconds: 120,
      known: [],
      shrink: false,
      streams: [inputOf(""), new KeptOutput(), new KeptOutput()],
      signal: new AbortController().signal,
      onNote() {},
      onProgress() {},
      ...options,
    });

  beforeAll(async () => {
    dir = await wholeModel();
    model = await loadModel(dir);
    faults = buildProgram("faults");
    peer = await LinuxPeer.open(model, { qemu }, 120, new AbortController().signal);
    return () => peer.close();
  });

  test.each([
    ["scalar", "3", 128, []],
    ["simd", "40", 128, ["-static-pie"]],
    ["sve2", "70", 2048, []],
    ["sme2", "9", 512, []],
  ])("finds nothing in %s", async (name, size, svl, flags) => {
    const { conclusion, findings, process, systemCalls } = await compare(buildProgram(name, ...flags), [size], { svl });
    expect(conclusion).toMatchObject({ kind: "ended", ending: { status: expect.any(Number) } });
    // Besides the calls, the C library reads an ID register or two.
    expect(findings.total.agreed + findings.total.allowed + systemCalls).toBeGreaterThan(process.machine.retired - 5);
  });

  test("nor in system calls, signals, counters, exclusives or new vector lengths", async () => {
    const { conclusion, findings } = await compare(buildProgram("calls"), [], { dir: tempDir() });
    expect(conclusion).toMatchObject({ kind: "ended", ending: { signal: 6 } });
    expect(findings.summary().join()).toContain("CNTVCT_EL0");
  });

  test("names a difference in ZT0 that lasts one instruction, and hands it back as a small case", () => {
    const [out, report] = ["out.jsonl", "report.html"].map((name) => join(tempDir(), name));
    const args = ["--svl", "256", "--program", faults, "--", "zt0", "2500"];
    const { status, stdout } = diff("--out", out, "--report", report, ...args);
    const place = `0x${addressOf("at_zt0").toString(16)} <main+`;
    expect([status, stdout]).toEqual([1, expect.stringContaining(`is at ${place}`)]);
    const cases = jsonLines(readFileSync(out, "utf8"));
    expect(cases).toMatchObject([{ encoding: "movt_zt_z_", name: expect.stringContaining(place) }]);
    expect(Object.keys(cases[0].initial)).toEqual(["zt0"]);
    expect(readFileSync(report, "utf8")).toContain("movt_zt_z_");
    expect(diff("--known", out, ...args)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("known: 1 case"),
    });
  });

  test.each([
    ["flags", "FPSR"],
    ["rows", "ZA"],
    ["mode", "ok in place of trap"],
    ["missing", "undefined in place of ok"],
    ["crash", "the peer crashed"],
  ])("finds QEMU's listed difference: %s", async (kind, cause) => {
    const { conclusion, findings } = await compare(faults, [kind]);
    expect(conclusion).toMatchObject({ kind: "differs", address: addressOf(`at_${kind}`) });
    expect(findings.record({ peer: "" }).ledger.entries.at(-1).symptom.cause).toContain(cause);
  });

  /** A QEMU that goes wrong at a label: it is given a copy of the program with another instruction there. */
  function faultyQemu(label: string, word: number) {
    const at = addressOf(label);
    const { address, offset } = readElfFile(faults).segments.findLast((segment) => segment.address <= at);
    const folder = tempDir({
      program: patched(readFileSync(faults), Number(at - address) + offset, 4, word),
      qemu: `#!/bin/sh
        for last; do :; done
        case " $* " in *" -g "*) cp "$(dirname "$0")/program" "$last";; esac
        exec '${qemu}' "$@"`,
    });
    chmodSync(join(folder, "qemu"), 0o700);
    return join(folder, "qemu");
  }

  test.each([
    ["a wrong store that is overwritten at once", "at_store", "str x0, [x0]"],
    ["a stray store that nothing reads", "at_nothing", "str x1, [x0, #256]"],
    ["a stray write to a register that nothing reads", "at_nothing", "ptrue p9.b"],
    ["a result that is first wrong late in a loop, and is overwritten at once", "at_loop", "and w1, w12, #0xff"],
  ])("finds %s", async (_name, label, instruction) => {
    const faulty = faultyQemu(label, model.assemble(instruction));
    const { conclusion, process } = await compare(faults, ["planted"], { qemu: faulty });
    expect(conclusion).toMatchObject({ kind: "differs", address: addressOf(label) });
    if (label === "at_loop") expect(process.machine.get("x12")).toBe(256n);
  });

  test("a stop on both sides is no difference, and --limit ends the comparison", async () => {
    expect((await compare(faults, ["constant"])).conclusion).toMatchObject({ kind: "ended", ending: { signal: 11 } });
    const { conclusion, process } = await compare(faults, ["spin"], { limit: 9000 });
    expect([conclusion.ending.signal, process.machine.retired]).toEqual([24, 9000]);
  });
});
