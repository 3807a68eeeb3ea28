/** Fuzzes the assembler of a spec. With --llvm, a line that LLVM also takes must give LLVM's word. */
import { parseArgs } from "node:util";
import { counted } from "../common/text/counted.js";
import { UsageError } from "../runtime/outcome.js";
import { EXIT, integerOption, listOption } from "../src/cli/command.js";
import { reportError } from "../src/cli/errors.js";
import { Random } from "../src/vectors/random.js";
import { disagreements, fuzz } from "./assembly/fuzz.js";
import { Llvm } from "./assembly/llvm.js";
import { assemblerOf } from "./assembly/spec.js";

const USAGE =
  "usage: node dist/scripts/fuzz-assembly.js [--only NAMES] [--count N] [--seed N] [--llvm PROGRAM] SPEC...";
const BATCH = 10_000;

async function main(): Promise<number> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    options: { only: text, count: text, seed: text, llvm: text },
    allowPositionals: true,
  });
  if (positionals.length === 0) throw new UsageError(USAGE);
  const rounds = integerOption("count", values.count ?? "100000", 1);
  const { core, assembler } = await assemblerOf(positionals, listOption(values.only));
  const random = new Random(integerOption("seed", values.seed ?? "1"));
  let total = 0;
  for (let done = 0; done < rounds; done += BATCH) {
    const { faults, taken } = fuzz(core, assembler, Math.min(BATCH, rounds - done), random);
    if (values.llvm) faults.push(...disagreements(taken, new Llvm(values.llvm)));
    for (const fault of faults) console.log(fault);
    total += faults.length;
  }
  console.log(`${counted(rounds, "round")}: ${counted(total, "fault")}`);
  return total > 0 ? EXIT.difference : EXIT.success;
}

process.exitCode = await main().catch(reportError);
