import type { Case, Result } from "../cases/index.js";
import type { Profile } from "../model/profile.js";

/** A case, and the model's result for it. A peer uses that only to tell whether it can set the case up. */
export interface Question {
  readonly testCase: Case;
  readonly own: Result;
}

export interface Failure {
  readonly kind: "failure";
  /** The same for all failures of one sort, since findings are grouped by it. */
  readonly cause: string;
  readonly detail?: string;
}

export type Answer =
  /** `strayAddress` is a byte that the peer wrote and the case does not map, which a result has no way to say. */
  | { readonly kind: "result"; readonly result: Result; readonly strayAddress?: string }
  | { readonly kind: "skipped"; readonly reason: string }
  | Failure;

/** One try at some questions. */
export interface Attempt {
  /** One for each question, unless it failed or was interrupted. */
  readonly answers: readonly Answer[];
  readonly failure?: Failure;
  /** The question that it seemed to be on. A peer that buffers its output may have been further. */
  readonly suspect?: number;
}

/** What the model is compared with. */
export interface Peer {
  /** Such as `qemu-aarch64 11.1.4`. */
  readonly name: string;
  /** What it says of itself, if it can. */
  readonly profile?: Profile;
  /** `moreSoon` says that this is one of many small attempts, for which a peer had better not start afresh. */
  attempt(questions: readonly Question[], signal: AbortSignal, moreSoon?: boolean): Promise<Attempt>;
  close(): void;
}

export const HUNG = "the peer hung";
export const NOT_IMPLEMENTED = "the peer does not implement it";

export function skipped(reason: string): Answer {
  return { kind: "skipped", reason };
}

/** The detail is made of those `details` that are not empty. */
export function failure(cause: string, ...details: string[]): Failure {
  const detail = details.filter((text) => text !== "").join("\n");
  return detail === "" ? { kind: "failure", cause } : { kind: "failure", cause, detail };
}

/** `unknown` is no result to compare. */
export function answered(result: Result): Answer {
  return result.outcome === "unknown" ? skipped(NOT_IMPLEMENTED) : { kind: "result", result };
}
