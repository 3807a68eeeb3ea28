/** Puts questions to a peer that may fail, and pins each failure on the case that causes it. */
import { type Answer, type Failure, failure, HUNG, type Peer, type Question } from "./peer.js";

/** A run ends early once a peer has failed on this many cases, or hung on this many, in one worker. */
const MAX_FAILURES = 100;
const MAX_HANGS = 2;
/** It ends sooner if the peer has yet to give one valid answer. */
const FIRST_FAILURES = 5;

const NOT_ALONE =
  "It did not fail when given fewer cases at a time, so this case may not be the cause: the peer may carry state from " +
  "case to case, or need a longer --timeout or a smaller --batch.";

export class Asker {
  private failures = 0;
  private hangs = 0;
  /** Whether the peer has given a valid answer. */
  hasAnswered = false;

  constructor(
    private readonly peer: Peer,
    private readonly signal: AbortSignal,
    private readonly keepGoing: boolean,
    /** Tells the failures that the user has accepted, which do not count toward giving up. */
    private readonly isKnown?: (question: Question, failure: Failure) => boolean,
  ) {}

  /** Why no more questions are put, if the peer is the reason. */
  get gaveUp(): string | undefined {
    if (this.keepGoing) return undefined;
    if (!this.hasAnswered && (this.hangs > 0 || this.failures >= FIRST_FAILURES)) {
      return "the peer gave no valid answer at all (--keep-going goes on)";
    }
    if (this.hangs >= MAX_HANGS) return `the peer hung on ${MAX_HANGS} cases (--keep-going goes on)`;
    return this.failures >= MAX_FAILURES
      ? `the peer failed on ${MAX_FAILURES} cases (--keep-going goes on)`
      : undefined;
  }

  /** The answers, in order. They stop short after an interrupt or after giving up. */
  async ask(questions: readonly Question[], moreSoon = false): Promise<Answer[]> {
    if (questions.length === 0 || this.signal.aborted || this.gaveUp) return [];
    const attempt = await this.peer.attempt(questions, this.signal, moreSoon);
    const failed = attempt.failure;
    this.hasAnswered ||= attempt.answers.length > 0;
    if (!failed) return [...attempt.answers];
    if (questions.length === 1) return [this.isKnown?.(questions[0], failed) ? failed : this.counted(failed)];

    // Even the answers before the failure are asked for again: a lost or an extra line puts them out of step.
    const at = Math.min(attempt.suspect ?? 0, questions.length - 1);
    let answers: Answer[] = [];
    if (attempt.suspect !== undefined) {
      answers = await this.askInParts([questions.slice(0, at), questions.slice(at, at + 1)]);
      if (answers.length <= at) return answers;
    }
    const rest = questions.slice(answers.length);
    const cut = answers.some(isFailure) ? 0 : rest.length >> 1;
    answers = answers.concat(await this.askInParts([rest.slice(0, cut), rest.slice(cut)]));
    if (answers.length === questions.length && !answers.some(isFailure)) {
      answers[at] = this.counted(failure(failed.cause, failed.detail ?? "", NOT_ALONE));
    }
    return answers;
  }

  private async askInParts([first, second]: (readonly Question[])[]): Promise<Answer[]> {
    const answers = await this.ask(first);
    return answers.length < first.length ? answers : answers.concat(await this.ask(second));
  }

  private counted(failed: Failure): Failure {
    this.failures++;
    if (failed.cause === HUNG) this.hangs++;
    return failed;
  }
}

function isFailure({ kind }: Answer): boolean {
  return kind === "failure";
}
