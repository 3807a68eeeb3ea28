import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { MODEL_FORMAT } from "../../runtime/definition.js";
import { aslmodel, LIBRARY_URL, ROOT, runNode, tempDir } from "../support/index.js";

const ADD = "0xc1201810";
const FADD = "0xc1a01c00";
let generated: string;

beforeAll(() => {
  generated = join(tempDir(), "model");
  const pages = ["add_za_zzv", "fadd_za_zw"].map((page) => join(ROOT, `asl/${page}.asl`));
  expect(aslmodel(["generate", ...pages, "--out", generated])).toMatchObject({ status: 0 });
});

function copy() {
  const dir = join(tempDir(), "moved #1 %20");
  cpSync(generated, dir, { recursive: true });
  return dir;
}

function edit(file: string, change: (text: string) => string) {
  writeFileSync(file, change(readFileSync(file, "utf8")));
}

it("loads from wherever its folder is, and only the code that the run needs", () => {
  const dir = copy();
  for (const path of ["traced", "points.js", "all.js", "pages/add_za_zzv.js"])
    rmSync(join(dir, path), { recursive: true });
  expect(aslmodel(["run", FADD, "--model", dir, "--set", "z0.s=1.5"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("-> 0x3fc00000 (1.5)"),
    stderr: "",
  });
  expect(aslmodel(["run", ADD, "--model", dir])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is damaged, so generate it again: pages\/add_za_zzv.js did not load.*\n$/),
  });
});

it.each([
  [`{"aslmodel":${MODEL_FORMAT + 1}}`, `has model format ${MODEL_FORMAT + 1}, and this aslmodel reads format`],
  ['{"aslmodel":0}', "no aslmodel has written model format 0"],
  ['{"name":"other"}', "aslmodel did not write its model.json"],
  ["{", "its model.json is not JSON"],
])("refuses a folder whose model.json is %s, and runs none of its code", (manifest, cause) => {
  const dir = tempDir({ "model.json": manifest, "index.js": "console.log('ran')" });
  expect(aslmodel(["run", ADD, "--model", dir])).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});

it("gives the new model after its folder is regenerated, and never a mixture", () => {
  const [dir, next] = [copy(), copy()];
  edit(join(next, "index.js"), (text) => text.replaceAll("fadd_za_zw_4x4_16", "renamed"));
  renameSync(next, `${dir}.next`);
  const script = `import { renameSync } from "node:fs";
    import { loadModel } from "${LIBRARY_URL}";
    const dir = process.argv[1];
    const isNew = (model) => model.info.encodings.some(({ name }) => name === "renamed");
    const first = await loadModel(dir);
    console.log(first === await loadModel(dir), isNew(first));
    renameSync(dir, dir + ".old");
    renameSync(dir + ".next", dir);
    const second = await loadModel(dir);
    console.log(isNew(second), second.createMachine({ svl: 128 }).step(${ADD}));
    try { first.createMachine({ svl: 128 }).step(${ADD}); } catch (error) { console.log(error.name); }`;
  expect(runNode(["--input-type=module", "-e", script, dir]).stdout).toBe("true false\ntrue ok\nModelError\n");
});
