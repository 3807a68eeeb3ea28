/** Any program that behaves as `aslmodel eval` does. */
import { StringDecoder } from "node:string_decoder";
import { InputError, quoted } from "../../common/text/errors.js";
import { MAX_LINE_LENGTH } from "../../common/text/lines.js";
import { UsageError } from "../../runtime/outcome.js";
import { type Case, formatCase, validateResult } from "../cases/index.js";
import { parseJson } from "../cases/json.js";
import { readNumber } from "../cases/values.js";
import { type Answer, type Attempt, answered, type Failure, failure, HUNG, type Peer, type Question } from "./peer.js";
import { describeStatus, type Ending, PeerProcess } from "./process.js";

/** How long a peer that has answered everything gets to exit. */
const EXIT_SECONDS = 2;
/** A peer that has had time to start, and is silent for this long with its input open, holds its answers back. */
const PATIENCE_SECONDS = 2;
/** The first start may take this many timeouts, and at least this long. Later ones may take twice as long as it did. */
const FIRST_START = { timeouts: 6, seconds: 15 } as const;
const CANNOT_RUN: readonly number[] = [126, 127];
const TOO_MANY = "the peer printed too many lines";
const RUBBISH = "the peer's answer is not valid";

/**
 * Each attempt is a new process, whose input is closed after the last case. So a peer may buffer its output, and a
 * line too many or too few can't shift the answers of a later batch. Only under `moreSoon` is the process kept, for
 * as long as it answers at once.
 */
export class CommandPeer implements Peer {
  private hasPrinted = false;
  private answersAtOnce = true;
  /** The seconds from a start to the first answer, once that has been seen. */
  private startSeconds: number | undefined;
  private hasStarted = false;
  private kept: PeerProcess | undefined;

  constructor(
    readonly name: string,
    private readonly seconds: number,
  ) {}

  async attempt(questions: readonly Question[], signal: AbortSignal, moreSoon = false): Promise<Attempt> {
    const staysOpen = moreSoon && this.answersAtOnce;
    if (!staysOpen || !this.kept?.isInStep) this.close();
    const isNew = this.kept === undefined;
    const process = this.kept ?? new PeerProcess(this.name);
    const began = performance.now();
    const knewStart = this.startSeconds !== undefined;
    const timeToStart = isNew ? this.timeToStart() : 0;
    this.kept = undefined;
    const answers = new Answers(questions);
    process.write(questions.map(({ testCase }) => `${formatCase(testCase)}\n`).join(""));
    const take = (chunk: Buffer): "progress" | "waiting" => {
      this.hasPrinted = true;
      if (!answers.push(chunk)) return "waiting";
      this.startSeconds ??= (performance.now() - began) / 1000;
      return "progress";
    };
    const untilComplete = (chunk: Buffer): "done" | "progress" | "waiting" => {
      const step = take(chunk);
      return answers.complete ? "done" : step;
    };
    const [patience, grace] = isNew ? [PATIENCE_SECONDS, knewStart ? timeToStart : 0] : [this.seconds, 0];
    let ending = staysOpen ? await process.read(untilComplete, patience, signal, grace) : undefined;
    if (ending?.kind === "done") {
      this.kept = process;
      return { answers: answers.list };
    }
    process.endInput();
    if (!ending) ending = await process.read(untilComplete, this.seconds, signal, timeToStart);
    else if (ending.kind === "silent") {
      ending = await process.read(
        untilComplete,
        this.seconds,
        signal,
        answers.list.length > 0 ? 0 : timeToStart - grace,
      );
      if (ending.kind === "done" && knewStart) this.answersAtOnce = false;
    }
    if (ending.kind === "done") ending = await process.read(take, Math.min(EXIT_SECONDS, this.seconds), signal);
    process.stop();
    if (ending.kind === "interrupted") return { answers: answers.inStep ? answers.list : [] };
    if (ending.kind === "exited" && CANNOT_RUN.includes(ending.status) && !this.hasPrinted) {
      throw new UsageError(`--against-command could not run ${quoted(this.name, 200)}: ${process.stderr}`);
    }
    if (ending.kind !== "rejected") answers.finish();
    const failed = answers.rejection ?? this.failureOf(ending, answers, process.stderr);
    if (!failed) return { answers: answers.list };
    const located =
      !answers.complete && (answers.inStep || answers.rejection || ending.kind !== "exited" || ending.status);
    return { answers: [], failure: failed, suspect: located ? answers.list.length : undefined };
  }

  close(): void {
    this.kept?.stop();
    this.kept = undefined;
  }

  private timeToStart(): number {
    const isFirst = !this.hasStarted;
    this.hasStarted = true;
    if (!isFirst) return 2 * (this.startSeconds ?? 0);
    return Math.max(FIRST_START.timeouts * this.seconds, FIRST_START.seconds) - this.seconds;
  }

  private failureOf(ending: Ending, { complete }: Answers, stderr: string): Failure | undefined {
    if (ending.kind === "exited" && ending.status !== 0) {
      return failure(`the peer crashed (${describeStatus(ending.status)})`, stderr);
    }
    if (complete) return undefined;
    if (ending.kind === "silent") return failure(HUNG, `It gave no answer for ${this.seconds} s (--timeout).`, stderr);
    return failure("the peer ended without answering", stderr);
  }
}

/** Reads a peer's output as the answers to `questions`. */
class Answers {
  readonly list: Answer[] = [];
  rejection: Failure | undefined;
  /** Every line has repeated its case's word, so none is the answer to another case. */
  inStep = true;
  private readonly decoder = new StringDecoder("utf8");
  private pending = "";

  constructor(private readonly questions: readonly Question[]) {}

  get complete(): boolean {
    return this.list.length === this.questions.length;
  }

  /** Says whether the chunk completed an answer. Throws once there is a `rejection`. */
  push(chunk: Buffer): boolean {
    const before = this.list.length;
    const lines = this.decoder.write(chunk).split("\n");
    lines[0] = this.pending + lines[0];
    this.pending = lines.pop() as string;
    for (const line of lines) this.takeLine(line);
    if (this.pending.length > MAX_LINE_LENGTH) {
      this.rejection ??= failure(RUBBISH, `The line is longer than the limit of ${MAX_LINE_LENGTH} characters.`);
    }
    if (this.rejection) throw new Error(this.rejection.cause);
    return this.list.length > before;
  }

  /** A last line needs no newline. One that a crash cut short is no fault of its own. */
  finish(): void {
    if (this.pending.trimEnd().endsWith("}") || this.complete) this.takeLine(this.pending);
  }

  private takeLine(text: string): void {
    const line = text.trim();
    if (line === "" || this.rejection) return;
    if (this.complete) {
      this.rejection = failure(TOO_MANY, `It printed ${quoted(line, 200)}`);
      return;
    }
    try {
      this.list.push(this.read(line, this.questions[this.list.length].testCase));
    } catch (error) {
      if ((error as Error).name !== "InputError") throw error;
      this.rejection = failure(RUBBISH, (error as Error).message, `It printed ${quoted(line, 200)}`);
    }
  }

  private read(line: string, testCase: Case): Answer {
    const value = parseJson(line);
    const word = (value as { word?: unknown } | null)?.word;
    if (word === undefined || word === null) this.inStep = false;
    else if (Number(readNumber(word, "word")) !== Number(testCase.word)) {
      throw new InputError(`this answers another word than ${testCase.word}: each case takes one line, in order`);
    }
    return answered(validateResult(value, testCase));
  }
}
