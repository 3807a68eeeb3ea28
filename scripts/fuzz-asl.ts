/**
 * Fuzzes the ASL parser with damaged copies of the pseudocode of a spec, by default asl/.
 *
 *     node dist/scripts/fuzz-asl.js [SPEC...] [--seed N] [--count N]
 */
import { parseArgs } from "node:util";
import { readSpec } from "../generator/read/index.js";
import { integerOption } from "../src/cli/command.js";
import { fuzz } from "./asl-fuzzer.js";

const { values, positionals } = parseArgs({
  options: { seed: { type: "string", default: "1" }, count: { type: "string", default: "100000" } },
  allowPositionals: true,
});
const { pages, shared, own } = await readSpec(positionals.length > 0 ? positionals : ["asl"]);
const blocks = pages.flatMap((page) => [
  ...page.encodings.map(({ decode }) => decode),
  page.sharedDecode,
  page.operation,
]);
const corpus = [...new Set([...blocks, ...shared, ...own])].filter((block) => block !== undefined);
const count = integerOption("count", values.count, 1);
fuzz(corpus, integerOption("seed", values.seed), count);
console.log(`${count} inputs from ${corpus.length} blocks: no fault found`);
