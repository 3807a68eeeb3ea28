/** Writes src/generated from asl/. With `--check` it writes nothing, and fails if src/generated is stale. */
import { existsSync, rmSync } from "node:fs";
import { parseArgs } from "node:util";
import { compile } from "../generator/compile.js";
import { readSpec } from "../generator/read/index.js";
import { packageRoot } from "../generator/write/package-root.js";
import { readTree, type Tree, writeTree } from "../generator/write/tree.js";
import { EXIT } from "../src/cli/command.js";
import { reportError } from "../src/cli/errors.js";

const FOLDER = "src/generated";

async function main(): Promise<number> {
  const { values } = parseArgs({ options: { check: { type: "boolean" } } });
  process.chdir(packageRoot());
  const { files } = compile(await readSpec(["asl"]), { reference: false, runtimePath: "../../runtime" });
  const present: Tree = existsSync(FOLDER) ? readTree(FOLDER) : new Map();
  const stale = [...new Set([...files.keys(), ...present.keys()])].filter(
    (path) => files.get(path) !== present.get(path),
  );
  if (stale.length === 0) {
    console.log(`${FOLDER} is up to date`);
  } else if (values.check) {
    console.error(
      `${FOLDER} is stale: ${stale.join(", ")}\nRun \`node dist/scripts/generate-bundled.js\`, then build again.`,
    );
    return EXIT.difference;
  } else {
    for (const path of stale) rmSync(`${FOLDER}/${path}`, { force: true });
    writeTree(FOLDER, new Map([...files].filter(([path]) => stale.includes(path))));
    console.log(`${FOLDER}: ${stale.length} of ${files.size} files changed; build again to use them`);
  }
  return EXIT.success;
}

process.exitCode = await main().catch(reportError);
