import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commandLine } from "../peers/support.js";
import { aslmodel, ROOT, tempDir, tempFile } from "../support/index.js";
import { caseFile, diff } from "./support.js";

test("a difference that the architecture allows is told apart from a fault", () => {
  // Bit 3 becomes a should-be-zero bit. A word that has it set may run, or may be UNDEFINED.
  const source = readFileSync(join(ROOT, "asl/add_za_zzv.asl"), "utf8").replaceAll("10 off3:3", "1 (0) off3:3");
  const model = join(tempDir(), "model");
  expect(aslmodel(["generate", tempFile("add_za_zzv.asl", source), "--out", model]).status).toBe(0);
  const refusesAll = commandLine("sed", 's/.*/{"outcome":"undefined"}/');
  const run = (word: string) =>
    diff("--model", model, "--against-command", refusesAll, "--no-shrink", "--cases", caseFile([{ word, svl: 128 }]));

  expect(run("0xc1201818")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^allowed: 1 case where ShouldBeBitsUndefined = true\n.*0 mismatched, 1 allowed\n$/),
  });
  expect(run("0xc1201810")).toMatchObject({ status: 1, stdout: expect.stringContaining("undefined in place of ok") });
});
