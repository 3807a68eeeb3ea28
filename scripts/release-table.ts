/** Prints, as Markdown, how many encodings of each release and group parse, check and generate. */
import { parseArgs } from "node:util";
import { compile } from "../generator/compile.js";
import { readSpec } from "../generator/read/index.js";
import type { LeftOut } from "../runtime/definition.js";
import { UsageError } from "../runtime/outcome.js";
import { EXIT, listOption } from "../src/cli/command.js";
import { reportError } from "../src/cli/errors.js";

const GROUPS = ["sme", "sve", "simd", "base"];
const STAGES: readonly LeftOut["stage"][] = ["parse", "check", "generate"];
const USAGE = "usage: node dist/scripts/release-table.js [--only GROUP,GROUP] [--shared FILE] RELEASE...";

function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

async function main(): Promise<number> {
  const options = { only: { type: "string" }, shared: { type: "string" } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (positionals.length === 0) throw new UsageError(USAGE);
  printRow(["Release", "Shared pseudocode", "Group", "Encodings", "Parse", "Check", "Generate"]);
  console.log("|---|---|---|--:|--:|--:|--:|");
  for (const path of positionals) {
    // A group at a time, as `generate --only GROUP` builds it.
    for (const group of values.only ? listOption(values.only) : GROUPS) {
      const spec = await readSpec([path], { only: [group], shared: values.shared });
      const { leftOut } = compile(spec, { reference: false });
      const total = spec.pages.flatMap(({ isAlias, encodings }) => (isAlias ? [] : encodings)).length;
      const passed = STAGES.map(
        (_, index) => total - leftOut.filter(({ stage }) => STAGES.indexOf(stage) <= index).length,
      );
      const shared = values.shared ? "borrowed" : spec.shared.length > 0 ? "yes" : "no";
      printRow([spec.release, shared, group, total, ...passed]);
    }
  }
  return EXIT.success;
}

process.exitCode = await main().catch(reportError);
