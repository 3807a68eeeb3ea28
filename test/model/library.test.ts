import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { diff, exec, formatCase, generate, loadModel, vectors } from "../../src/index.js";
import { aslmodel, ROOT, tempDir, tempFile } from "../support/index.js";

const model = await loadModel();

it("makes a machine that is a profile's device", () => {
  const profile = { svl: [512, 256], without: ["FEAT_SME_I16I64"] };
  const machine = model.createMachine({ profile });
  const outcomes = ["s", "d"].map((size) =>
    machine.step(model.assemble(`add za.${size}[w8, 0], {z0.${size}-z1.${size}}`)),
  );
  expect([machine.svl, ...outcomes]).toEqual([512, "ok", "undefined"]);
  expect(() => model.createMachine({ profile, svl: 128 })).toThrow("the profile's device has only 512, 256");
});

it("draws the vectors that the command does", async () => {
  const cases = await vectors(model, { count: 6, only: ["fadd"], profile: { svl: [256] } });
  const args = ["vectors", "--count", "6", "--only", "fadd", "--profile", tempFile("device.json", '{"svl":[256]}')];
  expect(Array.from(cases, (one) => `${formatCase(one)}\n`).join("")).toBe(aslmodel(args).stdout);
});

/** The built modules and the packages that importing an entry loads. */
function importsOf(entry: string) {
  const found = new Set([join("src", entry)]);
  for (const module of found) {
    const text = module.endsWith(".js") ? readFileSync(join(ROOT, "dist", module), "utf8") : "";
    for (const [, path] of text.matchAll(/^(?:import|export)[^;(]*? from "([^"]+)"/gm)) {
      found.add(path.startsWith(".") ? join(dirname(module), path) : path);
    }
  }
  return [...found];
}

it("loads no job until it is called", () => {
  const loaded = importsOf("index.js");
  expect(loaded).toContain(join("src/model/model.js"));
  expect(loaded.filter((path) => /^generator|^src.(diff|vectors|programs|peers|report)/.test(path))).toEqual([]);
});

it("the browser's entry imports no package, so it needs no bundler", () => {
  expect(importsOf("browser.js").filter((path) => !/^(src|common|runtime)\b/.test(path))).toEqual([]);
});

it.each([
  [() => loadModel(5), "the model's folder must be a string, not 5"],
  [() => model.createMachine(), "the options of createMachine must be an object"],
  [() => model.createMachine({ svl: "512" }), "illegal vector length"],
  [() => model.createMachine({ svl: 128, without: "FEAT_SME2" }), "without must be an array of strings"],
  [() => model.assemble(0xc1a01c00), "a line of assembly must be a string"],
  [() => model.disassemble(1n), "a word must be a number, not 1n"],
  [() => vectors("model"), "model must be a model"],
  [() => vectors(model, { count: "5" }), "count must be a whole number"],
  [() => vectors(model, { cuont: 5 }), "vectors has no option cuont"],
  [() => generate([], { out: tempDir() }), "generate needs a spec"],
  [() => generate("asl", {}), "out must be a string"],
  [() => diff({ model, againstModel: "other" }), "model must be a string"],
  [() => exec(model, { args: [] }), "program must be a string or bytes"],
])("a wrong argument is a UsageError: %s", async (call, cause) => {
  await expect((async () => call())()).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(cause),
  });
});
