/** Makes a finding's case as small as it can be while it still shows the same cause. */
import type { Case } from "../cases/index.js";
import { Operands } from "../cases/instruction.js";
import type { Model } from "../model/index.js";
import { HUNG } from "../peers/index.js";
import { features, fields, memory, type Parts, pieces, registers } from "./edits.js";
import { inFirstLanes, inFirstRows, shorter } from "./moves.js";
import { isAlike, type Symptom, type Trial } from "./trial.js";

/** Yields smaller cases, the boldest first, and is told which is the first that shows the symptom, or -1. */
type Search = Generator<readonly Case[], Case, number>;

/** Tries cases. The trials stop short when the run is interrupted. `moreSoon` is as for a peer's attempt. */
export type TryCases = (cases: readonly Case[], moreSoon: boolean) => Promise<Trial[]>;

const CHUNKS = 8;
const MAX_ROUNDS = 400;
/** A peer that fails is started afresh for each try, and each try on which it hangs costs the whole timeout. */
const MAX_TRIES_ALONE = 150;
const MAX_HANGS = 2;

/** Drops as many of the parts as it can: in large chunks, then in smaller ones, and at last one by one. */
function* prune<Part>(testCase: Case, { parts, without }: Parts<Part>): Search {
  let best = testCase;
  let dropped: Part[] = [];
  let left = [...parts];
  for (let size = left.length; left.length > 0 && size > 0; size = size === 1 ? 0 : size) {
    size = Math.ceil(size / CHUNKS);
    const pending = left;
    left = [];
    while (pending.length > 0) {
      const most = Math.min(CHUNKS, Math.ceil(pending.length / size));
      const counts = Array.from({ length: most }, (_, index) => (most - index) * size);
      const candidates = counts.map((count) => without([...dropped, ...pending.slice(0, count)]));
      const found = yield candidates;
      if (found >= 0) {
        best = candidates[found];
        dropped = dropped.concat(pending.splice(0, counts[found]));
      }
      if (found !== 0) left.push(...pending.splice(0, size));
    }
  }
  return best;
}

function* firstOf(testCase: Case, candidates: readonly Case[]): Search {
  return (candidates.length > 0 && candidates[yield candidates]) || testCase;
}

function* search(start: Case, model: Model): Search {
  let best = start;
  for (let before: string | undefined; before !== JSON.stringify(best); ) {
    before = JSON.stringify(best);
    best = yield* prune(best, registers(best));
    best = yield* firstOf(best, shorter(best));
    best = yield* prune(best, features(best));
    best = yield* prune(best, fields(best, model));
    best = yield* prune(best, memory(best, "unmapped"));
    best = yield* prune(best, memory(best, "zeroed"));
    const operands = new Operands(model, Number(best.word));
    const lanes = pieces(best, (register) => operands.formatOf(register)?.size ?? 64);
    best = yield* prune(best, lanes);
    best = yield* firstOf(best, shorter(best));
    best = yield* firstOf(best, inFirstLanes(best));
    best = yield* firstOf(best, inFirstRows(best, model));
    const bits = pieces(best, () => 1);
    best = yield* prune(best, bits);
  }
  return best;
}

class Shrinking {
  private readonly steps: Search;
  private step: IteratorResult<readonly Case[]>;
  private rounds = 0;

  constructor(
    public best: Symptom,
    model: Model,
  ) {
    this.steps = search(best.testCase, model);
    this.step = this.steps.next();
  }

  /** What to try next. There is nothing once the search has ended. */
  get candidates(): readonly Case[] {
    return this.step.done || this.rounds >= MAX_ROUNDS ? [] : this.step.value;
  }

  /** `trials` are those of the first few candidates, or of all. */
  advance(trials: readonly Trial[]): void {
    const found = trials.findIndex((trial) => isAlike(this.best, trial));
    if (found >= 0) this.best = trials[found] as Symptom;
    this.rounds++;
    this.step = this.steps.next(found);
  }
}

/** The smallest form of each symptom, or the smallest so far if the trials stop short. */
export async function shrink(symptoms: readonly Symptom[], model: Model, tryCases: TryCases): Promise<Symptom[]> {
  const all = symptoms.map((symptom) => new Shrinking(symptom, model));
  const failures = all.filter(({ best }) => best.kind === "failure");
  const others = all.filter((shrinking) => !failures.includes(shrinking));
  await shrinkTogether(others, tryCases);
  for (const shrinking of failures) await shrinkAlone(shrinking, tryCases);
  return all.map(({ best }) => best);
}

/** The searches go in step, so that one start of a peer serves them all. */
async function shrinkTogether(all: readonly Shrinking[], tryCases: TryCases): Promise<void> {
  for (;;) {
    const active = all.filter(({ candidates }) => candidates.length > 0);
    const cases = active.flatMap(({ candidates }) => candidates);
    const trials = await tryCases(cases, true);
    if (cases.length === 0 || trials.length < cases.length) return;
    for (const shrinking of active) shrinking.advance(trials.splice(0, shrinking.candidates.length));
  }
}

async function shrinkAlone(shrinking: Shrinking, tryCases: TryCases): Promise<void> {
  let tries = 0;
  let hangs = 0;
  while (shrinking.candidates.length > 0 && tries < MAX_TRIES_ALONE && hangs < MAX_HANGS) {
    const trials: Trial[] = [];
    for (const candidate of shrinking.candidates) {
      const [trial] = await tryCases([candidate], false);
      if (!trial) return;
      tries++;
      trials.push(trial);
      if (trial.kind === "failure" && trial.cause === HUNG) hangs++;
      if (isAlike(shrinking.best, trial) || hangs >= MAX_HANGS) break;
    }
    shrinking.advance(trials);
  }
}
