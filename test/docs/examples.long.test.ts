/** What the README and the manual show is what happens. */
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { findProgram, ROOT, runNode, tempDir, wholeModel } from "../support/index.js";
import { blocksOf, commandsOf, lacking, MANUAL, shell, testReadme } from "./pages.js";

/** A folder that has the examples and the bundled spec, as a clone does. */
function likeAClone() {
  const cwd = tempDir();
  for (const name of ["examples", "asl"]) symlinkSync(join(ROOT, name), join(cwd, name));
  return cwd;
}

describe.skipIf(!findProgram("bash"))("a command", () => {
  describe("of the README", () => {
    const cwd = likeAClone();
    // test/serve runs the Verilator example.
    testReadme(() => ({ cwd }), /verilator/);
  });

  describe.for(MANUAL.filter((page) => commandsOf(page).some(({ output }) => output)))("of %s", (page) => {
    const cwd = likeAClone();
    let model: string | undefined;

    it.for(commandsOf(page).filter(({ output }) => output !== undefined))(
      "$command",
      async ({ command, output }, { skip }) => {
        skip(lacking(command).length > 0, `needs ${lacking(command).join(" and ")}`);
        if (command.includes("# needs a release") && !model) {
          model = await wholeModel();
          symlinkSync(model, join(cwd, "model"));
        }
        expect(shell(command, cwd)).toMatchObject({ stdout: output, stderr: "" });
      },
    );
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
