import { expect, it } from "vitest";
import { checkCase, loadModel } from "../../src/index.js";
import { aslmodel, jsonLines, tempFile } from "../support/index.js";

const ADD = "add za.s[w8, 0], {z0.s-z1.s}";
const SUB = "sub za.s[w8, 0], {z2.s-z3.s}";
const SETTINGS = ["--set", "z0.s=5,6", "--set", "z2.s=1"];
const row = (digits: string) => `0x${digits.padStart(32, "0")}`;

it.each([
  ["arguments", [ADD, "0xc1a0_1c10", SUB], ""],
  ["one line", [`${ADD}; ${ADD}; ${SUB}`], ""],
  ["a file", [tempFile("k.s", `\t.text\r\ntop:\r\n.rept 2\r\n${ADD} // twice\r\n.endr\r\n${SUB}\r\n`)], ""],
  ["standard input", [], `0xc1a01c10\n${ADD}\n${SUB}\n`],
])("runs a sequence from %s", (_, args, input) => {
  const { stdout } = aslmodel(["run", ...args, ...SETTINGS, "--json"], { input });
  expect(JSON.parse(stdout)).toMatchObject({ outcome: "ok", steps: 3, final: { "za[0]": row("c00000009") } });
});

it("starts at a label, and gives each step as a case that stands by itself", async () => {
  const args = [`${SUB}\nstart: ${ADD}\n${SUB}`, "--entry", "start", "--set", "pc=0x1000", "--json", "--trace"];
  const steps = jsonLines(aslmodel(["run", ...args, ...SETTINGS]).stdout);
  expect(steps.map(({ name, final }) => [name, final])).toEqual([
    ["line 2", { pc: "0x1008", "za[0]": row("600000005") }],
    ["line 3", { pc: "0x100c", "za[0]": row("600000004") }],
  ]);
  const model = await loadModel();
  expect(steps.map((step) => checkCase(model, step).kind)).toEqual(["agree", "agree"]);
});

it("stops at an instruction that the profile's device lacks, and shows what came before", () => {
  const profile = tempFile("device.json", '{"svl":[256],"without":["FEAT_SME_I16I64"]}');
  const text = `${ADD}\nadd za.d[w8, 0], {z0.d-z1.d}\n${ADD}`;
  expect(aslmodel(["run", text, "--set", "z0.u32[7]=4000000000", "--profile", profile]).stdout).toContain(`
undefined after 1 instruction
  at 0x400004 (line 2)  add za.d[w8, 0, vgx2], { z0.d, z1.d }
  za[0].s  lane 7  0x00000000 (0) -> 0xee6b2800 (4000000000)
`);
});

it.each([
  [[ADD, ADD, "--limit", "1"], "had not ended at --limit 1"],
  [[`${ADD}\nadd za.s[w8, 9], {z0.s-z1.s}`], "line 2: "],
  [[ADD, "--entry", "main"], "no code has the label main"],
  [["none.s"], "none.s: no such file"],
])("exits 2 for %j", (args, cause) => {
  expect(aslmodel(["run", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
