import { existsSync } from "node:fs";
import { InputError } from "../../common/text/errors.js";
import { nameOf } from "../../common/text/read.js";
import type { Case } from "../cases/case.js";
import type { CaseContext } from "../cases/parse.js";
import { readCases } from "../cases/read.js";

/** The cases of `FILE`, or those that start on one line of it: `FILE:LINE`, as `check` names a case. */
export async function* casesAt(place: string, model: CaseContext): AsyncGenerator<Case> {
  const [, file = place, number] = (!existsSync(place) && /^(.+):(\d+)$/s.exec(place)) || [];
  let found = false;
  for await (const { line, testCase } of readCases(file, model)) {
    if (number !== undefined && line > Number(number)) break;
    if (number !== undefined && line < Number(number)) continue;
    found = true;
    yield testCase;
  }
  if (!found) throw new InputError(`${nameOf(file)}:${number}: no case starts on this line`);
}
