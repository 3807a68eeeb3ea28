/** Prints the fingerprint of each function of a spec that has a tuned twin, and whether the twin is used for it. */
import { parseArgs } from "node:util";
import { compile } from "../generator/compile.js";
import { readSpec } from "../generator/read/index.js";
import { VERIFIED } from "../generator/tuned/verified.js";
import { reportError } from "../src/cli/errors.js";

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    options: { only: { type: "string", default: "sme" }, shared: { type: "string" } },
    allowPositionals: true,
  });
  const spec = await readSpec(positionals, { only: values.only.split(","), shared: values.shared });
  const { fingerprints } = compile(spec, { reference: false });
  const lines = fingerprints.map(
    ({ name, print }) => `${name} ${print} ${VERIFIED[name]?.includes(print) ? "verified" : "not verified"}`,
  );
  console.log(lines.sort().join("\n"));
  return 0;
}

process.exitCode = await main().catch(reportError);
