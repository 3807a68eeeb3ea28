/** What a case is called in a run's results. */
import type { EncodingInfo } from "../../runtime/definition.js";
import type { Case } from "../cases/index.js";
import type { Model } from "../model/index.js";
import { selectEncodings } from "../vectors/select.js";

/** The encoding under which a case is counted. A word that was drawn one bit from an encoding counts for that one. */
export function encodingName(model: Model, testCase: Pick<Case, "word"> & Partial<Case>): string {
  const { word, unallocated, encoding } = testCase;
  const neighbour = unallocated === true && typeof encoding === "string" ? encoding : undefined;
  return model.encodingOf(Number(word))?.name ?? neighbour ?? (model.info.whole ? "(unallocated)" : "(unknown)");
}

/** A recorded case without its result, which a peer could repeat, and with the labels of a generated one. */
export function questionOf(testCase: Case, place: string, model: Model): Case {
  const { name, word, svl, vl, without, initial, unallocated } = testCase;
  const encoding = model.encodingOf(Number(word));
  return {
    name: typeof name === "string" ? name : place,
    ...(encoding && { encoding: encoding.name, asm: model.disassemble(Number(word)) }),
    ...(!encoding && unallocated === true && { encoding: encodingName(model, testCase), unallocated }),
    word,
    svl,
    ...(vl !== undefined && { vl }),
    ...(without && { without }),
    initial,
  };
}

/** The encodings that `--only` takes these names for, or all of them. An error speaks of `option`. */
export function encodingsNamed(model: Model, names?: readonly string[], option = "--only"): readonly EncodingInfo[] {
  return selectEncodings(model.core, names, option);
}
