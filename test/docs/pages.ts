/** The README and the manual, and the commands in them. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { canCompile } from "../programs/build.js";
import { CLI, findProgram, qemu, ROOT, release, wholeModel } from "../support/index.js";

export const MANUAL = readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));

export const textOf = (page: string) => readFileSync(join(ROOT, page), "utf8");

export const blocksOf = (page: string) =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, body]) => ({ language, body }));

/** Each line of an `sh` block, and each `$` line of a `console` block with the output under it. */
export function commandsOf(page: string) {
  return blocksOf(page).flatMap(({ language, body }) => {
    if (language === "sh") return body.split("\n").flatMap((command) => (command ? { command } : []));
    if (language !== "console") return [];
    return body.split(/^\$ /m).flatMap((part) => {
      const end = part.indexOf("\n");
      return part ? { command: part.slice(0, end), output: part.slice(end + 1) } : [];
    });
  });
}

/** `aslmodel` is the program that `cli` names. The Verilator example keeps its build in `cwd`. */
export function shell(command: string, cwd: string, cli = CLI) {
  const env = { ...process.env, NODE: process.execPath, CLI: cli, ASLMODEL: "", BUILD: join(cwd, "build") };
  const functions = 'set -o pipefail; npx() { "$@"; }; aslmodel() { "$NODE" "$CLI" "$@"; }';
  return spawnSync("bash", ["-c", `${functions}\n${command}`], { cwd, env, encoding: "utf8" });
}

const PRESENT = {
  "a release": release("xml-2025-09"),
  QEMU: qemu,
  Python: findProgram("python3"),
  clang: canCompile,
  Verilator: findProgram("verilator"),
};

/** What a command's `# needs A and B` comment names, and this machine lacks. */
export function lacking(command: string) {
  const needs = /# needs ([^;]+)/.exec(command)?.[1].split(" and ") ?? [];
  for (const need of needs) expect(Object.keys(PRESENT)).toContain(need);
  return needs.filter((need) => !PRESENT[need]);
}

/** A test for each command of the README after `npm`'s, in order, in the folder and with the program that `place` gives. */
export function testReadme(place: () => { cwd: string; cli?: string }, leaveOut = /^$/) {
  const commands = commandsOf("README.md").filter(({ command }) => !/^npm /.test(command) && !leaveOut.test(command));
  it.for(commands)("$command", { timeout: 1_800_000 }, async ({ command, output }, { skip }) => {
    skip(lacking(command).length > 0, `needs ${lacking(command).join(" and ")}`);
    const { cwd, cli } = place();
    if (/ generate \S+ --out model /.test(command)) {
      // The tests generate this model once, from the unpacked release.
      symlinkSync(await wholeModel(), join(cwd, "model"));
      return;
    }
    const { status, stdout, stderr } = shell(command, cwd, cli);
    expect({ status, stderr }, stdout).toEqual({ status: command.endsWith(" exits 1") ? 1 : 0, stderr: "" });
    if (output !== undefined) expect(stdout).toBe(output);
    else if (!command.includes(" > ")) expect(stdout).not.toMatch(/^$|\n\nunknown/);
  });
}
