import { AssemblyError, quote } from "../../common/assembly/error.js";
import { formatWord } from "../../common/assembly/word.js";
import { atPlace } from "../../common/text/errors.js";
import { nameOf } from "../../common/text/read.js";
import { loadModel } from "../model/load.js";
import { defineCommand, EXIT, MODEL_OPTION } from "./command.js";
import { write } from "./output.js";
import { translateLines } from "./translate.js";

export default defineCommand({
  usage: "[OPTION...] [FILE]",
  description: `Reads assembly in Arm's, LLVM's or GNU's spelling, such as a compiler's .s file, and writes each word of its
code on a line. With no FILE, or with -, it reads standard input.`,
  options: { model: MODEL_OPTION },
  maxPositionals: 1,
  examples: ["echo 'fadd za.s[w8, 0], {z0.s-z1.s}' | aslmodel asm", "aslmodel asm --model model kernel.s"],

  async run(options, [file = "-"]) {
    const listing = (await loadModel(options.model)).assembler.listing();
    await translateLines(file, (line) => listing.assemble(line).map(formatWord));
    try {
      await write(listing.finish().reduce((text, { word }) => `${text}${formatWord(word)}\n`, ""));
    } catch (error) {
      throw error instanceof AssemblyError ? atPlace(error, `${nameOf(file)}:${error.line}`) : error;
    }
    for (const [symbol, line] of listing.unresolved) {
      const cause = `only a linker can resolve ${quote(symbol)}, so its bits are left zero`;
      process.stderr.write(`aslmodel: ${nameOf(file)}:${line}: warning: ${cause}\n`);
    }
    return EXIT.success;
  },
});
