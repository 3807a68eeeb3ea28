/** The work that a run hands to its threads, a task at a time. */
import type { Case } from "../cases/index.js";
import { contextOf } from "../cases/parse.js";
import { readCases } from "../cases/read.js";
import type { CoverageData } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import { shardRange } from "../vectors/index.js";
import type { Entry, LedgerData } from "./ledger.js";
import { questionOf } from "./naming.js";
import type { Plan } from "./plan.js";
import type { Survey } from "./survey.js";

export type NumberedCase = readonly [index: number, testCase: Case];

export type Task =
  | { readonly kind: "survey" }
  /** `absent` are the selected encodings for which no case is drawn. */
  | { readonly kind: "generate"; readonly start: number; readonly end: number; readonly absent: readonly string[] }
  | { readonly kind: "replay"; readonly cases: readonly NumberedCase[] }
  | { readonly kind: "shrink"; readonly entries: readonly Entry[] };

export interface Reply {
  /** The peer's name. */
  readonly peer: string;
  /** What the model runs as. */
  readonly profile?: Profile;
  readonly survey?: Survey;
  readonly ledger?: LedgerData;
  readonly shrunk?: readonly Entry[];
  readonly coverage?: CoverageData;
  /** Why the peer is asked no more. */
  readonly gaveUp?: string;
  /** Whether the peer has ever given this thread a valid answer. */
  readonly hasAnswered: boolean;
}

/** Roughly the most hex digits that a batch holds, whatever its number of cases. */
export const BATCH_DIGITS: number = 1 << 22;

export function digitsIn({ initial }: Case): number {
  let digits = 0;
  for (const value of Object.values(initial)) {
    digits += typeof value === "string" ? value.length : Object.values(value ?? {}).join("").length;
  }
  return digits;
}

/** The tasks that cover the plan's shard. */
export async function* tasksOf(
  { source, shard, batch, profile = {} }: Plan,
  model: Model,
  survey?: Survey,
): AsyncGenerator<Task> {
  if (source.kind === "generated") {
    const { start, end } = shardRange(source.count, shard);
    const absent = survey?.absent.map(([encoding]) => encoding) ?? [];
    for (let at = start; at < end; at += batch)
      yield { kind: "generate", start: at, end: Math.min(at + batch, end), absent };
    return;
  }
  let cases: NumberedCase[] = [];
  let digits = 0;
  let index = 0;
  for (const file of source.files) {
    for await (const { line, testCase } of readCases(file, contextOf(model, profile))) {
      // How many cases the files hold is not known beforehand, so the shards take turns.
      if (index++ % shard.count !== shard.index - 1) continue;
      cases.push([index - 1, questionOf(testCase, `${file}:${line}`, model)]);
      digits += digitsIn(testCase);
      if (cases.length < batch && digits < BATCH_DIGITS) continue;
      yield { kind: "replay", cases };
      [cases, digits] = [[], 0];
    }
  }
  if (cases.length > 0) yield { kind: "replay", cases };
}
