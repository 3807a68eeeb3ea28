import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { findProgram, ROOT, tempDir, tempFile } from "../support/index.js";

const CLIENTS = join(ROOT, "clients");
const [cc, cxx, python, verilator] = ["cc", "c++", "python3", "verilator"].map((name) => findProgram(name));
const STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-I", CLIENTS];

function run([program, ...args]: string[], env = {}) {
  const all = { ...process.env, ASLMODEL: "", PYTHONPATH: CLIENTS, PYTHONDONTWRITEBYTECODE: "1", ...env };
  const { status, stdout, stderr } = spawnSync(program, args, { env: all, encoding: "utf8", timeout: 600_000 });
  return { status, stdout, stderr };
}

/** A stand-in for the server, which greets the client and then misbehaves. */
function serverThat(script: string) {
  const file = tempFile("server", `#!/bin/sh\nread line\necho ok aslmodel protocol=1 svl=128 vl=128\n${script}\n`);
  chmodSync(file, 0o755);
  return file;
}

const program = join(tempDir(), "client");

beforeAll(() => {
  if (!cc) return;
  const built = run([cc, "-std=c99", ...STRICT, join(ROOT, "test/serve/client.c"), "-o", program]);
  expect(built).toEqual({ status: 0, stdout: "", stderr: "" });
});

describe.for([
  ["C", cc, [program]],
  ["Python", python, [python, join(ROOT, "test/serve/client.py")]],
])("the %s client", ([, tool, command]) => {
  it.skipIf(!tool)("finds the package that it is in, and makes each request", () => {
    const stdout = `cd ef 00
1
za[1]=0x00000000000000060000000400000002
1 za[1].s lane 2: model 0x00000006 (6), device 0x00000007 (7)
{"name":"step 2",
3 4 7 0
1 1 1 1
1
`;
    expect(run(command)).toEqual({ status: 0, stdout, stderr: "" });
  });

  it.skipIf(!tool).each([
    ["is not there", () => join(tempDir(), "none"), "can't start"],
    ["refuses its options", () => "", "exited with status 2"],
    ["has exited", () => serverThat("exit 3"), "exited with status 3"],
    ["is killed in a request", () => serverThat("read line; printf o; kill -9 $$"), "ended by signal 9"],
    ["hangs", () => serverThat("exec sleep 600"), "stopped answering", "2"],
    ["talks nonsense", () => serverThat("read line; echo okay; read line"), "no reply of an aslmodel server"],
  ])("reports a server that %s", (_, server, cause, timeout = "") => {
    const { status, stdout } = run([...command, "--svl=100"], { ASLMODEL: server(), ASLMODEL_TIMEOUT: timeout });
    expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringMatching(`^dead: .*${cause}`) });
  });
});

it.skipIf(!cc)("a model that lags stops at the failure, and closing gives it too", () => {
  expect(run([program, "lag"]).stdout).toBe("5 [step 3: za[0].s lane] step 3 1\n10 [] 1\n");
});

it.for([
  ["c", cc],
  ["python", python],
])("the manual's %s example agrees with the model", ([language, tool], { skip }) => {
  skip(!tool, "no compiler or interpreter");
  const manual = readFileSync(join(ROOT, "docs/lockstep.md"), "utf8");
  const file = tempFile("example.c", manual.split(`\`\`\`${language}\n`)[1].split("```")[0]);
  if (language === "c") run([cc, ...STRICT, file, "-o", `${file}.out`]);
  expect(run(language === "c" ? [`${file}.out`] : [python, file])).toEqual({
    status: 0,
    stdout: "agreed\n",
    stderr: "",
  });
});

it.skipIf(!cxx)("the C client and the DPI layer are C++ too", () => {
  const built = run([cxx, "-x", "c++", "-std=c++11", ...STRICT, "-fsyntax-only", join(CLIENTS, "aslmodel_dpi.c")]);
  expect(built).toEqual({ status: 0, stdout: "", stderr: "" });
});

describe.skipIf(!verilator)("under Verilator", () => {
  const env = { BUILD: tempDir() };
  const example = (...args: string[]) => run(["sh", join(ROOT, "examples/verilator/run.sh"), ...args], env);

  it("the example passes, and with the bug stops at the wrong lane", () => {
    const stdout = "PASS: 2000 instructions agreed with the model at 512 bits\n";
    expect(example()).toEqual({ status: 0, stdout, stderr: "" });
    const failed = example("--bug");
    expect(failed).toMatchObject({ status: 1, stderr: "" });
    expect(failed.stdout).toMatch(/^step \d+, pc \w+: sub za\.d/);
    const [, right, wrong] = /\nFAIL: za\[\d+\]\.d lane 1: model (\w+) .*, device (\w+) .*\n$/.exec(failed.stdout);
    expect(BigInt(wrong) - BigInt(right)).toBe(1n << 32n);
  });

  it("the death of the server ends the simulation", () => {
    const dead = run(["sh", join(ROOT, "examples/verilator/run.sh")], { ...env, ASLMODEL: serverThat("exit 3") });
    expect(dead).toMatchObject({ status: 2, stdout: expect.stringContaining("exited with status 3") });
  });

  it("the package makes the requests that the example does not", () => {
    const cwd = tempDir();
    const sources = ["clients/aslmodel_pkg.sv", "test/serve/client.sv", "clients/aslmodel_dpi.c"];
    const flags = ["--binary", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "--top-module", "client", "--Mdir", cwd];
    expect(run([verilator, ...flags, ...sources.map((path) => join(ROOT, path))])).toMatchObject({ status: 0 });
    expect(run([join(cwd, "Vclient")]).stdout).toContain(`ok 3412
za[0]=0x00000000000000000000000200000001
ASLMODEL_MISMATCH mem[0x11]: model 12, device 56
200000007 {"name":"step 1"
ASLMODEL_OK ASLMODEL_MISMATCH
ASLMODEL_UNDEFINED 1
`);
  });
});
