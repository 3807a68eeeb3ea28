/** The work that a run hands to its threads, a task at a time. */
import type { Case } from "../cases/index.js";
import { readCases } from "../cases/read.js";
import type { CoverageData } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import { shardRange } from "../vectors/index.js";
import type { Entry, LedgerData } from "./ledger.js";
import type { Plan } from "./plan.js";

export type NumberedCase = readonly [index: number, testCase: Case];

export type Task =
  | { readonly kind: "generate"; readonly start: number; readonly end: number }
  | { readonly kind: "replay"; readonly cases: readonly NumberedCase[] }
  | { readonly kind: "shrink"; readonly entries: readonly Entry[] };

export interface Reply {
  /** The peer's name. */
  readonly peer: string;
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
export async function* tasksOf({ source, shard, batch }: Plan, model: Model): AsyncGenerator<Task> {
  if (source.kind === "generated") {
    const { start, end } = shardRange(source.count, shard);
    for (let at = start; at < end; at += batch) yield { kind: "generate", start: at, end: Math.min(at + batch, end) };
    return;
  }
  let cases: NumberedCase[] = [];
  let digits = 0;
  let index = 0;
  for (const file of source.files) {
    for await (const { line, testCase } of readCases(file, model)) {
      // How many cases the files hold is not known beforehand, so the shards take turns.
      if (index++ % shard.count !== shard.index - 1) continue;
      cases.push([index - 1, question(testCase, `${file}:${line}`, model)]);
      digits += digitsIn(testCase);
      if (cases.length < batch && digits < BATCH_DIGITS) continue;
      yield { kind: "replay", cases };
      [cases, digits] = [[], 0];
    }
  }
  if (cases.length > 0) yield { kind: "replay", cases };
}

/** A recorded case without its result, which a peer could repeat, and with the labels of a generated one. */
function question({ name, word, svl, vl, without, initial }: Case, place: string, model: Model): Case {
  const encoding = model.encodingOf(Number(word));
  return {
    name: typeof name === "string" ? name : place,
    ...(encoding && { encoding: encoding.name, asm: model.disassemble(Number(word)) }),
    word,
    svl,
    ...(vl !== undefined && { vl }),
    ...(without && { without }),
    initial,
  };
}
