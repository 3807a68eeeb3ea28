/** Seeded cases for any model, drawn by watching the model run. */

import { createAssembler } from "../../common/assembly/index.js";
import { formatWord } from "../../common/assembly/word.js";
import type { Core } from "../../runtime/core.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import { UsageError } from "../../runtime/outcome.js";
import type { Case } from "../cases/case.js";
import type { Profile } from "../model/profile.js";
import { Branches } from "./frontier.js";
import { hintsByPage, NO_HINTS } from "./hints.js";
import { hash, hashText } from "./random.js";
import { Rehearsal } from "./rehearsal.js";
import { selectEncodings } from "./select.js";
import { Series, type Tools } from "./series.js";
import { deviceOf } from "./setup.js";
import { Survey } from "./survey.js";

/** Plain JSON, so a worker can be given the same. */
export interface VectorOptions {
  readonly seed: number;
  /** Names of pages, encodings or groups; by default, every encoding. */
  readonly only?: readonly string[];
  /** The streaming vector lengths to draw from; by default, all five. */
  readonly svl?: readonly number[];
  /** Exactly these encodings, in place of `only`. */
  readonly encodings?: readonly string[];
  /** The device to draw for: no case then switches a feature off, or needs a length or a register that it lacks. */
  readonly profile?: Profile;
}

export interface Vectors {
  /** The selected encodings. They take turns, so `n * encodings.length` cases hold `n` of each. */
  readonly encodings: readonly EncodingInfo[];
  /**
   * Case number `index`, from 0: a function of the model, the options and `index` alone. It has the labels `name`,
   * `encoding` and `asm`, and no result yet: evaluate it (with a Coverage's tracer, for coverage).
   */
  caseAt(index: number): Case;
}

/** Throws a UsageError for an unknown name in `only` or an illegal vector length. */
export function createVectors(core: Core, options: VectorOptions): Vectors {
  const { seed } = options;
  const named = options.encodings && new Set(options.encodings);
  const encodings = selectEncodings(core, named ? undefined : options.only).filter(
    ({ name }) => named?.has(name) ?? true,
  );
  if (encodings.length === 0) throw new UsageError("the model has no encodings");
  const device = deviceOf(core.info, options.profile, options.svl);
  const tools: Tools = {
    seed,
    core,
    device,
    survey: new Survey(core, device),
    assembler: createAssembler(core),
    rehearsal: new Rehearsal(core, device),
    branches: new Branches(core.points()),
  };
  const hints = hintsByPage(core.points());
  // The seed orders the turns, so that a run with fewer cases than encodings is a fair sample of them.
  const place = ({ name }: EncodingInfo): number => hash(hashText(name), seed);
  const turns = encodings
    .toSorted((a, b) => place(a) - place(b))
    .map((encoding) => new Series(encoding, hints.get(encoding.page) ?? NO_HINTS, tools));

  function caseAt(index: number): Case {
    const series = turns[index % turns.length];
    const draft = series.at(Math.floor(index / turns.length));
    const { word, svl, vl, without } = draft.setup;
    return {
      name: `seed-${seed}-case-${index}`,
      encoding: series.encoding.name,
      ...(core.encodingOf(word) === undefined && { unallocated: true }),
      asm: tools.assembler.disassemble(word),
      word: formatWord(word),
      svl,
      ...(vl !== svl && { vl }),
      ...(without.length > 0 && { without }),
      initial: draft.initial(),
    };
  }

  return { encodings, caseAt };
}
