/** Runs an encoding on the models of two specs, to find a case that tells them apart. */
import { type Case, compareResults, Evaluator, type Result } from "../cases/index.js";
import { Coverage, type Tally } from "../coverage/index.js";
import { shrink } from "../diff/shrink.js";
import { AGREED, type Trial } from "../diff/trial.js";
import type { Model } from "../model/index.js";
import { createVectors } from "../vectors/index.js";

/** An encoding that both specs have. */
export interface Subject {
  readonly name: string;
  readonly oldName: string;
  readonly page: string;
  /** If it has no change of its own: the changed shared name that it uses, and its lines in the new spec. */
  readonly through?: {
    readonly name: string;
    readonly lines: readonly (readonly [file: string, first: number, last: number])[];
  };
}

/** A result, or the error with which the pseudocode stopped. */
export type Ending = Result | { readonly error: string };

export type Behaviour = { readonly encoding: string; readonly page: string; readonly through?: string } & (
  | { readonly verdict: "differs"; readonly case: Case; readonly old: Ending; readonly new: Ending }
  | {
      readonly verdict: "no difference found";
      readonly cases: number;
      /** What the cases of all the encodings reached in the new spec: of the page, or of the shared name. */
      readonly coverage: Readonly<Record<"statements" | "branches", Tally>>;
    }
  | { readonly verdict: "not run"; readonly reason: string }
);

export interface TrialOptions {
  readonly seed: number;
  /** For each encoding. Each model draws half, so that what only one of them tells apart is tried too. */
  readonly count: number;
  onProgress?(done: number, total: number, name: string): void;
}

export function notRun({ name, page, through }: Subject, reason: string): Behaviour {
  return { encoding: name, page, through: through?.name, verdict: "not run", reason };
}

function endingOf(evaluator: Evaluator, testCase: Case): Ending {
  try {
    return evaluator.evaluate(testCase);
  } catch (error) {
    if ((error as Error).name !== "PseudocodeError") throw error;
    return { error: (error as Error).message };
  }
}

class Pair {
  readonly coverage: Coverage;
  private readonly evaluators: readonly [old: Evaluator, now: Evaluator];

  constructor(readonly models: readonly [old: Model, now: Model]) {
    this.coverage = new Coverage(models[1].core);
    this.evaluators = [new Evaluator(models[0]), new Evaluator(models[1], this.coverage.tracer)];
  }

  /** Nothing if a model can't say: its spec gives the word to an encoding that was not built, or both failed. */
  run(testCase: Case): { old: Ending; new: Ending; differs: boolean } | undefined {
    const word = Number(testCase.word);
    const isHeld = this.models.map((model) => model.encodingOf(word) !== undefined);
    const isElsewhere = (model: Model, at: number): boolean =>
      !isHeld[at] && model.assembler.catalogue.lackingWith(word) !== undefined;
    if (!isHeld.includes(true) || this.models.some(isElsewhere)) return undefined;
    const [old, now] = this.evaluators.map((evaluator, at): Ending => {
      if (isHeld[at]) return endingOf(evaluator, testCase);
      return { outcome: "undefined", detail: "no encoding of the spec has the word", final: {} };
    });
    if ([old, now].some((one) => "outcome" in one && one.outcome === "unknown")) return undefined;
    if ("error" in old && "error" in now) return undefined;
    return {
      old,
      new: now,
      differs: "error" in old || "error" in now || compareResults(testCase, old, now).length > 0,
    };
  }

  /** The smallest case that still tells the two apart. */
  async shrunk(testCase: Case): Promise<Case> {
    const trialOf = (one: Case): Trial =>
      this.run(one)?.differs ? { kind: "mismatch", cause: "", testCase: one } : AGREED;
    const model = this.models.findLast((one) => one.encodingOf(Number(testCase.word))) ?? this.models[1];
    const [smallest] = await shrink([{ kind: "mismatch", cause: "", testCase }], model, async (cases) =>
      cases.map(trialOf),
    );
    const { word, svl, vl, without, initial } = smallest.testCase;
    return { asm: model.disassemble(Number(word)), word, svl, ...(vl && { vl }), ...(without && { without }), initial };
  }
}

/** Why a model lacks an encoding that it was asked to hold. */
function whyLacking(model: Model, name: string, side: string): string | undefined {
  if (model.info.encodings.some((encoding) => encoding.name === name)) return undefined;
  const reason = model
    .leftOut()
    .find((one) => one.name === name)
    ?.reason.replace(/^\S+:\d+: /, "");
  return `not built from the ${side} spec${reason ? `: ${reason}` : ""}`;
}

export async function compareBehaviour(
  older: Model,
  newer: Model,
  subjects: readonly Subject[],
  { seed, count, onProgress }: TrialOptions,
): Promise<Behaviour[]> {
  const pair = new Pair([older, newer]);
  const reasons = subjects.map(
    ({ name, oldName }) => whyLacking(older, oldName, "old") ?? whyLacking(newer, name, "new"),
  );
  const runnable = subjects.filter((_, at) => !reasons[at]);
  const outcomes = new Map<Subject, Behaviour | number>();
  for (const [done, subject] of runnable.entries()) {
    onProgress?.(done, runnable.length, subject.name);
    const sources = [
      createVectors(newer.core, { seed, encodings: [subject.name] }),
      createVectors(older.core, { seed: seed + 1, encodings: [subject.oldName] }),
    ];
    let compared = 0;
    let found: Case | undefined;
    for (let index = 0; index < count && !found; index++) {
      const testCase = sources[index % 2].caseAt(index >> 1);
      const result = pair.run(testCase);
      if (result) compared++;
      if (result?.differs) found = await pair.shrunk(testCase);
    }
    const endings = found && pair.run(found);
    const labels = { encoding: subject.name, page: subject.page, through: subject.through?.name };
    if (found && endings)
      outcomes.set(subject, { ...labels, verdict: "differs", case: found, old: endings.old, new: endings.new });
    else outcomes.set(subject, compared || notRun(subject, "no case ran on both models"));
  }

  const { pages, shared } = pair.coverage.summary();
  const coverageOf = ({ page, through }: Subject): Record<"statements" | "branches", Tally> => {
    const unit = pages.find(({ name }) => name === page);
    if (!through && unit) return { statements: unit.statements, branches: unit.branches };
    const tally = (kind: string): Tally => {
      const isIn = (point: (typeof shared.missed)[0]): boolean =>
        point.kind === kind &&
        !!through?.lines.some(
          ([file, first, last]) => point.file === file && point.line >= first && point.line <= last,
        );
      const reachable = newer
        .points()
        .filter((point) => point.reachable && point.page === undefined && isIn(point)).length;
      return { reached: reachable - shared.missed.filter(isIn).length, reachable };
    };
    return { statements: tally("statement"), branches: tally("branch") };
  };
  return subjects.map((subject, at) => {
    const outcome = outcomes.get(subject) ?? notRun(subject, reasons[at] ?? "");
    if (typeof outcome !== "number") return outcome;
    const labels = { encoding: subject.name, page: subject.page, through: subject.through?.name };
    return { ...labels, verdict: "no difference found", cases: outcome, coverage: coverageOf(subject) };
  });
}
