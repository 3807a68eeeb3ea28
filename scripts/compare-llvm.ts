/** Disassembles words of each encoding of a spec, assembles them back, and compares both directions with LLVM. */
import { parseArgs } from "node:util";
import { formatWord } from "../common/assembly/word.js";
import { counted } from "../common/text/counted.js";
import { UsageError } from "../runtime/outcome.js";
import { EXIT, integerOption, listOption } from "../src/cli/command.js";
import { reportError } from "../src/cli/errors.js";
import { Random } from "../src/vectors/random.js";
import { compareWithLlvm, VERDICTS } from "./assembly/compare.js";
import { Llvm } from "./assembly/llvm.js";
import { assemblerOf, wordsOf } from "./assembly/spec.js";

const USAGE = "usage: node dist/scripts/compare-llvm.js [--only NAMES] [--count N] [--seed N] [--list] SPEC...";

async function main(): Promise<number> {
  const text = { type: "string" } as const;
  const options = { only: text, count: text, seed: text, list: { type: "boolean" } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (positionals.length === 0) throw new UsageError(USAGE);
  const count = integerOption("count", values.count ?? "100", 1);
  const random = new Random(integerOption("seed", values.seed ?? "1"));
  const { core, assembler, problems } = await assemblerOf(positionals, listOption(values.only));
  const words = core.info.encodings.flatMap((encoding) => wordsOf(core, encoding, count, random));
  const results = compareWithLlvm(assembler, words, new Llvm(process.env.LLVM_MC ?? "llvm-mc-22"));

  console.log(
    `${counted(core.info.encodings.length, "encoding")}, ${counted(problems.length, "problem")} in the syntax`,
  );
  if (values.list) for (const { message } of problems) console.log(`  ${message}`);
  for (const [verdict, meaning] of Object.entries(VERDICTS)) {
    const found = results.filter((result) => result.verdict === verdict);
    const examples = new Map(found.map((result) => [core.encodingOf(result.word)?.name, result]));
    if (found.length > 0)
      console.log(`${counted(found.length, "word")} of ${counted(examples.size, "encoding")}: ${meaning}`);
    if (verdict === "same" || !(values.list || verdict === "wrong")) continue;
    for (const [name, { word, ours, theirs = "nothing" }] of examples) {
      console.log(`  ${name} ${formatWord(word)}: ${ours}  |  LLVM: ${theirs}`);
    }
  }
  return results.some(({ verdict }) => verdict === "wrong") ? EXIT.difference : EXIT.success;
}

process.exitCode = await main().catch(reportError);
