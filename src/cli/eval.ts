import { atPlace } from "../../common/text/errors.js";
import { nameOf } from "../../common/text/read.js";
import { withResult } from "../cases/case.js";
import { Evaluator } from "../cases/evaluate.js";
import { contextOf, formatCase } from "../cases/parse.js";
import { readCaseBatches } from "../cases/read.js";
import { defineCommand, EXIT, MODEL_OPTION, openDevice, PROFILE_OPTION } from "./command.js";
import { write } from "./output.js";

export default defineCommand({
  usage: "[OPTION...] [FILE]",
  description: `Reads cases and writes each back, on one line, with the model's \`outcome\` and \`final\`.
Each is answered as soon as it arrives. With no FILE, or with -, it reads standard input.`,
  options: { model: MODEL_OPTION, profile: PROFILE_OPTION },
  maxPositionals: 1,
  examples: [`echo '{"word":"0xc1201810","svl":128,"initial":{"z0":"0x2","z1":"0x10"}}' | aslmodel eval`],

  async run(options, [file = "-"]) {
    const { model, profile } = await openDevice(options);
    const evaluator = new Evaluator(model, undefined, profile);
    for await (const batch of readCaseBatches(file, contextOf(model, profile))) {
      let output = "";
      for (const { line, testCase } of batch) {
        try {
          output += `${formatCase(withResult(testCase, evaluator.evaluate(testCase)))}\n`;
        } catch (error) {
          await write(output);
          throw atPlace(error, `${nameOf(file)}:${line}`);
        }
      }
      await write(output);
    }
    return EXIT.success;
  },
});
