import { AssemblyError } from "../../common/assembly/error.js";
import { atPlace } from "../../common/text/errors.js";
import { readLineBatches } from "../../common/text/lines.js";
import { type Input, nameOf } from "../../common/text/read.js";
import { write } from "./output.js";

/** Writes the lines that `translate` makes of each line of a file, as it arrives. The first fault ends the run. */
export async function translateLines(file: Input, translate: (line: string) => readonly string[]): Promise<void> {
  for await (const batch of readLineBatches(file)) {
    let output = "";
    for (const { number, text } of batch) {
      try {
        for (const line of translate(text)) output += `${line}\n`;
      } catch (error) {
        await write(output);
        throw atPlace(error, `${nameOf(file)}:${(error instanceof AssemblyError && error.line) || number}`);
      }
    }
    await write(output);
  }
}
