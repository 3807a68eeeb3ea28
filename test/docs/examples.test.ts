/** What the README and the manual show is what happens. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { CLI, findProgram, qemu, ROOT, release, runNode, smeModel, tempDir } from "../support/index.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

const textOf = (page: string) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page: string) =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, body]) => ({ language, body }));

/** Each line of an `sh` block, and each `$` line of a `console` block with the output under it. */
function commandsOf(page: string) {
  return blocksOf(page).flatMap(({ language, body }) => {
    if (language === "sh") return body.split("\n").flatMap((command) => (command ? { command } : []));
    if (language !== "console") return [];
    return body.split(/^\$ /m).flatMap((part) => {
      const end = part.indexOf("\n");
      return part ? { command: part.slice(0, end), output: part.slice(end + 1) } : [];
    });
  });
}

const FUNCTIONS = 'set -o pipefail; npx() { "$@"; }; aslmodel() { "$NODE" "$CLI" "$@"; }';

function shell(command: string, cwd: string) {
  const env = { ...process.env, NODE: process.execPath, CLI };
  return spawnSync("bash", ["-c", `${FUNCTIONS}\n${command}`], { cwd, env, encoding: "utf8" });
}

describe.skipIf(!findProgram("bash"))("a command", () => {
  describe("of the README", () => {
    const cwd = tempDir();
    symlinkSync(join(ROOT, "examples"), join(cwd, "examples"));

    it.for(commandsOf("README.md"))("$command", { timeout: 600_000 }, async ({ command, output }, { skip }) => {
      skip(/^npm (ci|test)\b/.test(command), "test/platforms/package.test.ts runs it in a fresh clone");
      skip(command.endsWith("# needs QEMU") && !qemu, "no QEMU");
      skip(command.endsWith("# needs a release") && !release("xml-2025-09"), "no release");
      skip(/python3|found\.jsonl/.test(command) && !findProgram("python3"), "no Python");
      if (/generate \S+ --only sme --out model /.test(command)) {
        // The tests generate this model once, from the unpacked release.
        symlinkSync(await smeModel(), join(cwd, "model"));
        return;
      }
      const { status, stdout, stderr } = shell(command, cwd);
      expect({ status, stderr }).toEqual({ status: command.endsWith("# exits 1") ? 1 : 0, stderr: "" });
      if (output) expect(stdout).toBe(output);
      else if (!command.includes(" > ")) expect(stdout).not.toMatch(/^$|^unknown/);
    });
  });

  it.each(
    PAGES.slice(1)
      .flatMap(commandsOf)
      .filter(({ output }) => output),
  )("of the manual: $command", ({ command, output }) => {
    expect(shell(command, ROOT)).toMatchObject({ stdout: output, stderr: "" });
  });
});

it.each(blocksOf("docs/library.md"))("example %# of docs/library.md prints what its comments say", ({ body }) => {
  const cwd = tempDir();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/aslmodel"), "junction");
  writeFileSync(join(cwd, "example.mjs"), body);
  const said = [...body.matchAll(/^console\.log.*; \/\/ (.*\n)/gm)].map(([, line]) => line);
  expect(runNode(["example.mjs"], { cwd })).toEqual({ status: 0, stdout: said.join(""), stderr: "" });
});

it("every link between pages leads to a file, and to a heading there", () => {
  const anchorsOf = (page: string) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
