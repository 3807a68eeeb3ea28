import { countNewlines } from "../../common/text/decode.js";
import { atPlace, InputError } from "../../common/text/errors.js";
import { type Input, nameOf, readText } from "../../common/text/read.js";
import { type Profile, validateProfile } from "../model/profile.js";
import type { Described } from "../model/settings.js";
import { JsonError, parseJson } from "./json.js";
import { type CaseContext, validateCase } from "./parse.js";
import { type LineFilter, type PlacedCase, Splitter } from "./split.js";

/** The cases of a file, in batches: each holds those that have arrived since the last. A file with none is an error. */
export async function* readCaseBatches(
  input: Input,
  model: CaseContext,
  filter?: LineFilter,
): AsyncGenerator<PlacedCase[]> {
  const splitter = new Splitter(
    nameOf(input),
    (value, line) => ({ line, testCase: validateCase(value, model) }),
    filter,
  );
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
  if (splitter.end() === 0) throw new InputError(`${nameOf(input)}: no cases`);
}

export async function* readCases(input: Input, model: CaseContext): AsyncGenerator<PlacedCase> {
  for await (const batch of readCaseBatches(input, model)) yield* batch;
}

/** The longest profile, in characters. */
const MAX_PROFILE_LENGTH = 1 << 20;

export async function readProfile(input: Input, model: Described): Promise<Profile> {
  let text = "";
  for await (const piece of readText(input)) {
    text += piece;
    if (text.length <= MAX_PROFILE_LENGTH) continue;
    throw new InputError(`${nameOf(input)}: the profile is longer than the limit of ${MAX_PROFILE_LENGTH} characters`);
  }
  try {
    return validateProfile(parseJson(text), model);
  } catch (error) {
    const line = error instanceof JsonError ? `:${countNewlines(text.slice(0, error.offset)) + 1}` : "";
    throw atPlace(error, nameOf(input) + line);
  }
}
