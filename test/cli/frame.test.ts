import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EXAMPLE, lines } from "../cases/support.js";
import { aslmodel, CLI, ROOT, runNode, tempFile } from "../support/index.js";

const COMMANDS = ["generate", "run", "eval", "check", "vectors", "diff", "changes", "asm", "disasm"];

describe("help", () => {
  it("lists every command, and gives the version", () => {
    const { status, stdout } = aslmodel(["--help"]);
    expect(status).toBe(0);
    for (const name of COMMANDS) expect(stdout).toMatch(new RegExp(`^  ${name} +\\w`, "m"));
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(aslmodel(["--version"]).stdout).toBe(`${version}\n`);
  });

  it.each(COMMANDS)("has a usage line and an example for %s, and each option is in docs/", (name) => {
    const { status, stdout } = aslmodel([name, "--help"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`^Usage: aslmodel ${name} [^]*\nExamples?:\n[^]*aslmodel ${name}`));
    const commands = readFileSync(join(ROOT, "docs/commands.md"), "utf8");
    const linked = [...commands.matchAll(/\]\(([\w-]+\.md)/g)].map(([, page]) =>
      readFileSync(join(ROOT, "docs", page)),
    );
    const docs = [commands, ...linked].join("");
    const options = [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, option]) => option);
    expect(options.filter((option) => !docs.includes(option))).toEqual([]);
  });
});

it.each([
  [[], "Usage: aslmodel COMMAND"],
  [["chek"], 'unknown command "chek"'],
  [["check", "--modle", "x"], "Unknown option '--modle'"],
  [["check", "--model"], "argument missing"],
  [["check", "--model", "a", "--model", "b"], "--model is given twice"],
  [["eval", "a", "b"], 'unexpected argument "b"'],
  [["check", "no-such-file"], "no-such-file: no such file"],
  [["run", "0x0", "--model", "no-such-folder"], "no-such-folder is not a model"],
])("bad usage %j exits 2, with the cause and no stack trace", (args, cause) => {
  const { status, stdout, stderr } = aslmodel(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it.skipIf(process.platform === "win32").each([
  ["eval", 0],
  ["check", 1],
])("%s ends quietly when it is piped into head", (command, status) => {
  const file = tempFile("cases.jsonl", lines({ ...EXAMPLE, final: {} }).repeat(20_000));
  const script = 'set -o pipefail; "$@" | head -n 1';
  const run = spawnSync("bash", ["-c", script, "-", process.execPath, CLI, command, file], { encoding: "utf8" });
  expect([run.status, run.stderr, run.stdout.split("\n").length]).toEqual([status, "", 2]);
});

it("colours a terminal, unless NO_COLOR is set", () => {
  const terminal = ["--import", "data:text/javascript,process.stdout.isTTY=true"];
  const isColoured = (flags: string[], NO_COLOR: string) =>
    runNode([...flags, CLI, "check"], { input: lines(EXAMPLE), env: { NO_COLOR, TERM: "xterm" } }).stdout.includes(
      "\x1b[",
    );
  expect([isColoured(terminal, ""), isColoured(terminal, "1"), isColoured([], "")]).toEqual([true, false, false]);
});
