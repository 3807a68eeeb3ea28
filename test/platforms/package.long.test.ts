/** The last commit, as users get it. These tests need the npm registry. */
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { blocksOf, testReadme } from "../docs/pages.js";
import { findProgram, fixture, ROOT, tempDir } from "../support/index.js";

const enabled = process.env.ASLMODEL_TEST_PACKAGE === "1";
const CASES = ["core.jsonl.gz", "family.jsonl.gz", "features.jsonl"].map((name) => fixture(`vectors/${name}`));

/** Runs a program as a shell would, outside npm and this test run. It must succeed. */
function succeed(cwd: string, program: string, ...args: string[]) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(ASLMODEL_TEST|VITEST|npm_(?!config_))/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), npm_config_local_prefix: undefined, NO_COLOR: "1" };
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return { stdout, stderr };
}

function project(...packages: string[]) {
  const dir = tempDir({ "package.json": '{"private":true,"type":"module"}' });
  succeed(dir, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...packages);
  return dir;
}

const SCRIPT = `import { loadModel } from "aslmodel";
for (const model of [await loadModel(), await loadModel(process.argv[2])]) {
  const machine = model.createMachine({ svl: 512 });
  machine.set("z0", 0x3f800000n);
  console.log(machine.step(0xc1a01c00), machine.get("za[0]").toString(16));
}`;

/** Generates a model outside the project, and uses it from the command line and from the library. */
function expectToWork(dir: string, node = process.execPath) {
  const aslmodel = (...args: string[]) => succeed(dir, node, "node_modules/.bin/aslmodel", ...args);
  const model = join(tempDir(), "a model");
  cpSync(join(ROOT, "asl"), join(dir, "spec"), { recursive: true, filter: (path) => !path.endsWith("prelude") });
  expect(aslmodel("generate", "spec", "--out", model).stdout).toContain("Built 24 encodings");
  const passed = { stdout: "900 cases: 900 passed\n", stderr: "" };
  expect(aslmodel("check", "--model", model, ...CASES)).toEqual(passed);
  expect(aslmodel("check", ...CASES)).toEqual(passed);
  expect(aslmodel("diff", "--seed", "1", "--count", "50", "--against-model", model).stderr).toBe("");
  writeFileSync(join(dir, "use.js"), SCRIPT);
  expect(succeed(dir, node, "use.js", model)).toEqual({ stdout: "ok 3f800000\nok 3f800000\n", stderr: "" });
}

describe.skipIf(!enabled)(
  `the package${enabled ? "" : " (skipped: set ASLMODEL_TEST_PACKAGE=1)"}`,
  { timeout: 600_000 },
  () => {
    let clone: string;
    let tarball: string;

    beforeAll(() => {
      clone = join(tempDir(), "clone");
      succeed(ROOT, "git", "clone", "--quiet", ROOT, clone);
      succeed(clone, "npm", "ci", "--no-audit", "--no-fund", "--prefer-offline");
      const packed = tempDir();
      succeed(clone, "npm", "pack", "--pack-destination", packed);
      tarball = join(packed, readdirSync(packed)[0]);
    });

    it("runs an instruction, and its tests, in a fresh clone", () => {
      expect(succeed(clone, "npx", "aslmodel", "run", "0xc1a01c00", "--set", "z0.s=1.5").stdout).toContain("(1.5)");
      expect(succeed(clone, "npm", "test", "--", "test/cli/frame").stdout).toMatch(/Tests +\d+ passed/);
    });

    describe.for(["a git URL", "npm pack"])("installed from %s in an empty folder", (source) => {
      let cwd: string;
      const clients = "node_modules/aslmodel/clients";
      const example = (language: string, name: string) =>
        writeFileSync(join(cwd, name), blocksOf("docs/lockstep.md").find((block) => block.language === language).body);

      beforeAll(() => {
        cwd = project(source === "npm pack" ? tarball : `git+${pathToFileURL(clone)}`);
        cpSync(join(cwd, "node_modules/aslmodel/examples"), join(cwd, "examples"), { recursive: true });
      });

      it.runIf(source === "a git URL")("generates a model, and runs it", () => expectToWork(cwd));

      describe.skipIf(!findProgram("bash"))("follows the README", () => {
        testReadme(() => ({ cwd, cli: join(cwd, "node_modules/.bin/aslmodel") }));
      });

      it.skipIf(!findProgram("cc"))("has a C client", () => {
        example("c", "bench.c");
        succeed(cwd, "cc", "-I", clients, "bench.c", "-o", "bench");
        expect(succeed(cwd, "./bench").stdout).toBe("agreed\n");
      });

      it.skipIf(!findProgram("python3"))("has a Python client", () => {
        example("python", "bench.py");
        expect(succeed(cwd, "env", `PYTHONPATH=${clients}`, "python3", "bench.py").stdout).toBe("agreed\n");
      });
    });

    it.each(["20", "latest"])("works when installed from npm pack, on node@%s", (version) => {
      const dir = project(tarball, `node@${version}`);
      const node = join(dir, "node_modules/.bin/node");
      expect(succeed(dir, node, "--version").stdout).toMatch(version === "20" ? /^v20\./ : /^v(2[4-9]|[3-9]\d)\./);
      expectToWork(dir, node);
    });

    it("has types that a strict program compiles against", () => {
      const dir = project(tarball);
      const misuse = '// @ts-expect-error\n(await loadModel()).createMachine({ svl: "512" });';
      writeFileSync(join(dir, "use.ts"), `${SCRIPT.replace("process.argv[2]", '"model"')}\n${misuse}\n`);
      const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2023", "use.ts"];
      succeed(dir, process.execPath, join(clone, "node_modules/typescript/bin/tsc"), ...flags);
    });
  },
);
