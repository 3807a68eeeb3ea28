import { wordsIn } from "../../common/assembly/word.js";
import { loadModel } from "../model/load.js";
import { defineCommand, EXIT, MODEL_OPTION } from "./command.js";
import { translateLines } from "./translate.js";

export default defineCommand({
  usage: "[OPTION...] [FILE]",
  description: `Reads words, such as 0xc1a01c00, and writes each on a line as LLVM prints it. A word that the model has no
text for is written as .inst. With no FILE, or with -, it reads standard input.`,
  options: { model: MODEL_OPTION },
  maxPositionals: 1,
  examples: ["echo 0xc1a01c00 | aslmodel disasm", "aslmodel disasm --model model words.txt"],

  async run(options, [file = "-"]) {
    const model = await loadModel(options.model);
    await translateLines(file, (line) => wordsIn(line).map((word) => model.disassemble(word)));
    return EXIT.success;
  },
});
