import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { readElfFile } from "../../src/elf/index.js";
import { loadModel } from "../../src/model/index.js";
import { exec } from "../../src/programs/index.js";
import { aslmodel, capped, LIBRARY_URL, qemu, ROOT, release, runNode, tempDir, wholeModel } from "../support/index.js";
import { buildProgram, canCompile, compile, qemuCpu } from "./build.js";

const busybox = [process.env.BUSYBOX ?? "/opt/busybox/busybox"].find(existsSync);
let dir: string;
let model: Awaited<ReturnType<typeof loadModel>>;

/** The exit status is a shell's. */
function onQemu(program: string, args: string[], { svl = 128, vl = svl, input = "", cwd = tempDir(), env = {} } = {}) {
  const command = ["-c", 'ulimit -c 0; "$@"; exit $?', "sh", qemu, "-cpu", qemuCpu(svl, vl), program, ...args];
  const { status, stdout } = spawnSync("/bin/sh", command, { input, cwd, env: { ...env, PATH: process.env.PATH } });
  return { status, stdout: stdout.toString("latin1") };
}

async function onModel(program: string, args: string[], options = {}) {
  const { status, stdout, notes } = await exec(model, { program, args, ...options });
  expect(notes).toEqual([]);
  return { status, stdout: stdout.toString("latin1") };
}

describe.skipIf(!release("xml-2025-09") || !canCompile)("exec", () => {
  let faults: string;
  const run = (args: string[], options = {}) => exec(model, { program: faults, args, ...options });
  const addressOf = (name: string) => readElfFile(faults).symbols.find((symbol) => symbol.name === name).address;

  beforeAll(async () => {
    dir = await wholeModel();
    model = await loadModel(dir);
    faults = buildProgram("faults");
  });

  describe.skipIf(!qemu)("gives QEMU's output and exit status", () => {
    test.each(["scalar", "simd", "sve2", "sme2", "copies"])("for %s, at each length", async (name) => {
      const program = buildProgram(name);
      for (const svl of [128, 512, 2048]) {
        const expected = onQemu(program, [], { svl });
        expect(expected.stdout).toMatch(/^\w+ [\da-f]{16}\n/);
        expect(await onModel(program, [], { svl })).toEqual(expected);
      }
    });

    test("for a static-PIE program, with two vector lengths", async () => {
      const [program, lengths] = [buildProgram("sme2", "-static-pie"), { svl: 1024, vl: 256 }];
      expect(readElfFile(program).type).toBe("position-independent");
      expect(await onModel(program, ["9"], lengths)).toEqual(onQemu(program, ["9"], lengths));
    });

    test("for memory, files, signals and prctl", async () => {
      const [program, env] = [buildProgram("calls"), { COLOUR: "red" }];
      const expected = onQemu(program, ["a b"], { env });
      expect(expected).toMatchObject({ status: 134, stdout: expect.stringContaining("2 a b red") });
      expect(await onModel(program, ["a b"], { env, dir: tempDir() })).toEqual(expected);
    });

    const input = Array.from({ length: 150 }, (_, line) => `${(line * 7919) % 1000} word${line % 7}\n`).join("");
    test
      .skipIf(!busybox)
      .each([
        ["sha256sum"],
        ["sort", "-n"],
        ["awk", '{ sum[$2] += $1 / 7 } END { printf "%.6f %d\\n", sum["word3"], NR }'],
        ["sed", "-E", "s/([0-9]+) (.*)/\\2=\\1/"],
        ["gzip"],
        ["base64"],
      ])("for busybox %s", async (...args) => {
      const actual = await onModel(busybox, args, { stdin: input });
      expect(actual).toEqual(onQemu(busybox, args, { input }));
      expect(actual.status).toBe(0);
      if (args[0] === "sha256sum") expect(actual.stdout).toContain(createHash("sha256").update(input).digest("hex"));
      if (args[0] === "gzip") expect(gunzipSync(Buffer.from(actual.stdout, "latin1")).toString()).toBe(input);
    });

    test("and announces what QEMU does, apart from what the platform does not enable", async () => {
      const [ours, theirs] = [await onModel(faults, ["hwcaps"]), onQemu(faults, ["hwcaps"])].map(({ stdout }) =>
        stdout.split(" ").map((digits) => BigInt(`0x${digits.trim()}`)),
      );
      // PACA, PACG and GCS; then BTI, MTE and MTE3.
      const notEnabled = [0x1_c000_0000n, 0x46_0000n];
      expect(theirs.map((word, at) => word & ~ours[at] & ~notEnabled[at])).toEqual([0n, 0n]);
      expect(ours.map((word, at) => word & notEnabled[at])).toEqual([0n, 0n]);
    });
  });

  test.skipIf(!busybox)("busybox reads under --dir, and neither reads nor writes outside it", () => {
    const outer = tempDir({ "box/file": "inside\n", secret: "secret\n" });
    symlinkSync("../secret", join(outer, "box/link"));
    const inBox = (...args: string[]) =>
      aslmodel(["exec", "--model", dir, "--dir", join(outer, "box"), busybox, ...args], { input: "input\n" });
    const read = inBox("cat", "file", "../secret", "link", join(outer, "secret"), "-");
    expect(read).toMatchObject({ status: 1, stdout: "inside\ninput\n" });
    expect(inBox("tee", "made", "link", "../made").status).toBe(1);
    expect(["box/made", "secret"].map((name) => readFileSync(join(outer, name), "utf8"))).toEqual([
      "input\n",
      "secret\n",
    ]);
    expect(existsSync(join(outer, "made"))).toBe(false);
  });

  test("the example is right at 128 and 2048 bits, and --stats and --coverage show its kernel", () => {
    const program = compile(join(ROOT, "examples/matmul.c"), "-march=armv9-a+sme2");
    expect(aslmodel(["exec", "--model", dir, program])).toEqual({
      status: 0,
      stdout: "128 bits, blocks: 25, c[19][39] = 2810, wrong: 0\n",
      stderr: "",
    });
    const { stdout, stderr } = aslmodel(["exec", "--model", dir, "--svl", "2048", "--stats", "--coverage", program]);
    expect(stdout).toBe("2048 bits, blocks: 1, c[19][39] = 2810, wrong: 0\n");
    // One block, eight steps and two tiles.
    expect(stderr).toMatch(/^ +16 +[\d.]+% {2}fmopa$/m);
    expect(stderr).toMatch(/% {2}multiply$/m);
    expect(stderr).toMatch(/^Features needed: .*FEAT_SME, FEAT_SME2\b(?!.*FEAT_SME_)/m);
    expect(stderr).toMatch(/^fmopa_za_pp_zz +[1-9]/m);
  });

  test("a program runs with the features that it needed, and not with one fewer", async () => {
    const program = buildProgram("sve2");
    const options = { program, args: ["20"], without: ["FEAT_MOPS", "FEAT_LSE"] };
    const { stats, status, instructions } = await exec(model, { ...options, stats: true });
    const sum = (rows) => rows.reduce((total, [, count]) => total + count, 0);
    expect([sum(stats.byInstruction), sum(stats.byFunction)]).toEqual([instructions, instructions]);
    expect(stats.features).toContain("FEAT_SVE2");
    expect(stats.features.filter((feature) => /SME|SVE2p/.test(feature))).toEqual([]);
    expect((await exec(model, { ...options, without: ["FEAT_SME", "FEAT_SVE2p1"] })).status).toBe(status);
    expect((await exec(model, { ...options, without: ["FEAT_SME", "FEAT_SVE2"] })).status).toBe(132);
  });

  test.each([
    ["za", 132, /^SIGILL at 0x\w+ <no_smstart\+0x4>.*ZA is off: no SMSTART.*\n.*fmopa.*\n.*xml:\d+: CheckStreaming/],
    ["null", 139, /unmapped address 0x8: a null pointer\n.*ldr.*\n.*Mem/],
    ["constant", 139, /may not be written: it is constant/],
    ["data", 139, /<cells>.*may not be executed\. The link register holds 0x\w+ <main/],
    ["stack", 139, /<recurse.*the stack has overflowed/],
    ["misaligned", 135, /^SIGBUS.*misaligned/],
    ["trap", 133, /^SIGTRAP.*a breakpoint/],
    ["wait", 137, /waits for something/],
  ])("a stop explains itself: %s", async (kind, status, text) => {
    expect(await run([kind])).toMatchObject({ status, stop: { text: expect.stringMatching(text) } });
  });

  test("HWCAPs follow the profile, and so does a stop", async () => {
    const profile = { without: ["FEAT_SVE", "FEAT_SME"] };
    const [first, second] = (await run(["hwcaps"], { profile })).stdout.toString().trim().split(" ");
    expect([BigInt(`0x${first}`) & 0x400003n, BigInt(`0x${second}`) & 0x20_0080_0002n]).toEqual([3n, 0n]);
    expect((await run(["sve"], { profile })).stop.why).toMatch(/UNDEFINED on this device, which lacks FEAT_SVE/);
  });

  test("a result that the architecture leaves open is reported", async () => {
    const place = `at 0x${addressOf("load_pair").toString(16)} <main`;
    const { status, notes } = await run(["open"]);
    expect(status).toBe(0);
    expect(notes).toContainEqual(
      expect.stringContaining(`UNPREDICTABLE behaviour (Unpredictable_LDPOVERLAP) ${place}`),
    );
    const unknown = await run(["open"], { profile: { choices: { Unpredictable_LDPOVERLAP: "Constraint_UNKNOWN" } } });
    expect(unknown.notes).toContainEqual(expect.stringContaining(`an UNKNOWN value ${place}`));
  });

  test("a run repeats exactly, stepped or not, and follows the seed", async () => {
    const runs = [await run(["chance", "9999"]), await run(["chance", "9999"], { stats: true })];
    const [first, again] = runs.map(({ stdout, instructions }) => `${stdout} ${instructions}`);
    expect(again).toBe(first);
    expect(`${(await run(["chance", "9999"], { seed: 2 })).stdout}`).not.toBe(`${runs[0].stdout}`);
  });

  test("there is no network and no other process", async () => {
    const { stdout, notes } = await run(["alone"]);
    expect(`${stdout}`).toBe("-1 -1 -1\n");
    expect(notes).toEqual([expect.stringContaining("(socket)"), expect.stringContaining("(clone)")]);
  });

  test("--limit ends a runaway at that count", () => {
    const { status, stderr } = capped(["exec", "--model", dir, "--limit", "1000001", faults, "spin"]);
    expect([status, stderr]).toEqual([152, expect.stringMatching(/SIGXCPU at .*<main.*after 1,000,001 instructions/)]);
  });

  /** The status, and the most memory that the host's process held, in MiB. */
  function measured(options: object) {
    const script = `const { exec, loadModel } = await import(${JSON.stringify(LIBRARY_URL)});
      const { status } = await exec(await loadModel(${JSON.stringify(dir)}), ${JSON.stringify(options)});
      console.log(JSON.stringify({ status, held: process.resourceUsage().maxRSS >> 10 }));`;
    return JSON.parse(runNode(["--input-type=module", "-e", script], { heapMB: 256, seconds: 120 }).stdout);
  }

  test.each([
    ["leak", {}, 137],
    ["scraps", { limit: 1_000_000 }, 152],
  ])("the memory cap holds on the host too: %s", (kind, more, status) => {
    const result = measured({ program: faults, args: [kind], memory: 64, ...more });
    expect(result.status).toBe(status);
    expect(result.held).toBeLessThan(512);
  });

  test("there is room for a gibibyte, which costs nothing until it is used", () => {
    const { status, held } = measured({ program: faults, args: ["gibibyte"] });
    expect(status).toBe(3);
    expect(held).toBeLessThan(512);
  });
});
