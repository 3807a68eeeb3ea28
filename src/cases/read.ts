import { type Input, nameOf, readText } from "../../common/text/read.js";
import type { CaseContext } from "./parse.js";
import { CaseSplitter, type LineFilter, type PlacedCase } from "./split.js";

/** The cases of a file, in batches: each holds those that have arrived since the last. A file with none is an error. */
export async function* readCaseBatches(
  input: Input,
  model: CaseContext,
  filter?: LineFilter,
): AsyncGenerator<PlacedCase[]> {
  const splitter = new CaseSplitter(nameOf(input), model, filter);
  for await (const piece of readText(input)) {
    const cases: PlacedCase[] = [];
    try {
      splitter.push(piece, cases);
    } catch (error) {
      yield cases;
      throw error;
    }
    yield cases;
  }
  splitter.end();
}

export async function* readCases(input: Input, model: CaseContext): AsyncGenerator<PlacedCase> {
  for await (const batch of readCaseBatches(input, model)) yield* batch;
}
