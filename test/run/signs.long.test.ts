import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { generate } from "../../src/index.js";
import { aslmodel, ROOT, tempDir, tempFile } from "../support/index.js";

it("takes the sign of a lane from the pseudocode, whatever the mnemonic", async () => {
  const page = readFileSync(join(ROOT, "asl/add_za_zw.asl"), "utf8");
  const out = join(tempDir(), "model");
  await generate(
    tempFile(
      "add_za_zw.asl",
      page.replace("= a + b;", "= if UInt(a) > UInt(b) then a else b;").replace("ZAvector[row, VL];", "Z[list, VL];"),
    ),
    { out },
  );
  const run = (...args: string[]) =>
    aslmodel(["run", "add za.s[w8, 0], {z0.s-z1.s}", "--set", "z1.s=-6", ...args]).stdout;
  expect(run("--model", out)).toContain("-> 0xfffffffa (4294967290)");
  expect(run()).toContain("-> 0xfffffffa (-6)");
});
