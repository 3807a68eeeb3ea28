import { existsSync, lstatSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { checkDestination, STAGING_PREFIX } from "../../../generator/write/destination.js";
import { installModel } from "../../../generator/write/install.js";
import { readTree } from "../../../generator/write/tree.js";
import { ROOT, runNode, tempDir, tempFile } from "../../support/index.js";

const model = (page: string) =>
  new Map([
    ["model.json", JSON.stringify({ aslmodel: 1, files: [`pages/${page}.js`] })],
    [`pages/${page}.js`, `// ${page}`],
  ]);

async function withModel() {
  const parent = tempDir();
  const dir = join(parent, "model");
  await installModel(dir, model("old"));
  return { parent, dir };
}

/** Installs the model "new" in a process of its own. `meanwhile` runs when its first file has been staged. */
function installInChild(dir: string, meanwhile: string, cwd?: string) {
  const script = `
    import { installModel } from "${pathToFileURL(join(ROOT, "dist/generator/write/install.js"))}";
    const [first, second] = ${JSON.stringify([...model("new")])};
    await installModel(${JSON.stringify(dir)}, (function* () { yield first; ${meanwhile}; yield second; })());`;
  return runNode(["--input-type=module", "-e", script], { cwd });
}

test("a model replaces a model, and leaves none of its files", async () => {
  const { parent, dir } = await withModel();
  await installModel(dir, model("new"));
  expect(readTree(dir)).toEqual(model("new"));
  expect(readdirSync(parent)).toEqual(["model"]);
});

test("a link to a model stays a link", async () => {
  const { parent, dir } = await withModel();
  symlinkSync(dir, join(parent, "link"));
  await installModel(join(parent, "link"), model("new"));
  expect(lstatSync(join(parent, "link")).isSymbolicLink()).toBe(true);
  expect(readTree(dir)).toEqual(model("new"));
});

test("the current folder is filled, not replaced", async () => {
  const { dir } = await withModel();
  const { ino } = lstatSync(dir);
  expect(installInChild(".", "", dir).status).toBe(0);
  expect([readTree(dir), lstatSync(dir).ino]).toEqual([model("new"), ino]);
});

describe("a run that does not finish", () => {
  const broken = new Map([...model("new"), ["../outside.js", ""]]);

  test("leaves the old model, and no folder that it made", async () => {
    const { parent, dir } = await withModel();
    await expect(installModel(dir, broken)).rejects.toThrow("not a path inside a model");
    await expect(installModel(join(parent, "a/b/model"), broken)).rejects.toThrow();
    expect(readTree(dir)).toEqual(model("old"));
    expect(readdirSync(parent)).toEqual(["model"]);
  });

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
    "%s while writing ends it by that signal, with no litter",
    async (signal) => {
      const { parent, dir } = await withModel();
      expect(() => installInChild(dir, `process.kill(process.pid, "${signal}")`)).toThrow(`did not finish: ${signal}`);
      expect(readTree(dir)).toEqual(model("old"));
      expect(readdirSync(parent)).toEqual(["model"]);
    },
  );

  test("after SIGKILL the model is as it was, and the next run clears up", async () => {
    const { parent, dir } = await withModel();
    expect(() => installInChild(dir, 'process.kill(process.pid, "SIGKILL")')).toThrow("did not finish: SIGKILL");
    expect(readTree(dir)).toEqual(model("old"));
    expect(readdirSync(parent).sort()).toEqual([expect.stringContaining(STAGING_PREFIX), "model"]);
    await installModel(dir, model("new"));
    expect(readdirSync(parent)).toEqual(["model"]);
  });
});

describe("a destination is refused", () => {
  test("if it is a file, or lies under one", () => {
    const file = tempFile("notes.txt", "");
    expect(() => checkDestination(file)).toThrow("it is not a folder");
    expect(() => checkDestination(join(file, "model"))).toThrow("notes.txt is not a folder");
  });

  test.each([{ "notes.txt": "" }, { "model.json": '{ "layers": 3 }' }, { "model.json": "null" }])(
    "if it holds %j",
    (files) => {
      expect(() => checkDestination(tempDir(files as Record<string, string>))).toThrow("it is not a model");
    },
  );

  test.each(["notes.txt", "pages/mine.js", ".git/"])("if it is a model with the user's %s in it", async (extra) => {
    const { dir } = await withModel();
    if (extra.endsWith("/")) mkdirSync(join(dir, extra));
    else writeFileSync(join(dir, extra), "");
    await expect(installModel(dir, model("new"))).rejects.toThrow("would be lost");
    expect([existsSync(join(dir, extra)), existsSync(join(dir, "pages/old.js"))]).toEqual([true, true]);
  });
});
