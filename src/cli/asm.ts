import { formatWord } from "../../common/assembly/word.js";
import { InputError } from "../../common/text/errors.js";
import { nameOf } from "../../common/text/read.js";
import { loadModel } from "../model/load.js";
import { defineCommand, EXIT, MODEL_OPTION } from "./command.js";
import { translateLines } from "./translate.js";

export default defineCommand({
  usage: "[OPTION...] [FILE]",
  description: `Reads assembly in Arm's, LLVM's or GNU's spelling, and writes each instruction's word on a line.
Comments, blank lines and labels give nothing. With no FILE, or with -, it reads standard input.`,
  options: { model: MODEL_OPTION },
  maxPositionals: 1,
  examples: ["echo 'fadd za.s[w8, 0], {z0.s-z1.s}' | aslmodel asm", "aslmodel asm --model model kernel.s"],

  async run(options, [file = "-"]) {
    const listing = (await loadModel(options.model)).assembler.listing();
    await translateLines(file, (line) => listing.assemble(line).map(formatWord));
    if (listing.openComment !== undefined) {
      throw new InputError(`${nameOf(file)}:${listing.openComment}: this /* comment is not closed`);
    }
    return EXIT.success;
  },
});
