/** QEMU in user mode, or real hardware: whatever runs the harness. */
import { registerWidth } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { bytesToHex, numberText, trimmed } from "../cases/hex.js";
import { type Case, Evaluator, initialValue, type State, vectorLength } from "../cases/index.js";
import type { Model } from "../model/index.js";
import { announcedFeatures } from "./features.js";
import { type Exchange, Harness, type Job, type Observation } from "./harness/harness.js";
import { qemuVersion, type Target } from "./harness/launch.js";
import { STATUS } from "./harness/protocol.js";
import {
  type Answer,
  type Attempt,
  type Failure,
  failure,
  HUNG,
  NOT_IMPLEMENTED,
  type Peer,
  type Question,
  skipped,
} from "./peer.js";
import { describeStatus } from "./process.js";
import { type Abilities, jobFor, obstacle, REFUSALS } from "./setup.js";
import { fromProbes, fromSyndrome, probesFor, SIGNAL, type Stopped } from "./signals.js";

export class LinuxPeer implements Peer {
  private readonly evaluator: Evaluator;
  private readonly abilities: Abilities;

  private constructor(
    readonly name: string,
    private readonly model: Model,
    private readonly target: Target,
    private readonly seconds: number,
    private harness: Harness | undefined,
  ) {
    const { platform } = harness as Harness;
    this.evaluator = new Evaluator(model);
    this.abilities = { features: announcedFeatures(platform), pageSize: platform.pageSize };
  }

  /** Throws a UsageError if QEMU is absent or too old, or the harness does not start. */
  static async open(model: Model, target: Target, seconds: number, signal: AbortSignal): Promise<LinuxPeer> {
    const { qemu, via } = target;
    const what = qemu === undefined ? "hardware" : `qemu-aarch64 ${await qemuVersion({ qemu, via }, signal)}`;
    return new LinuxPeer(what, model, target, seconds, await Harness.start(target, signal));
  }

  async attempt(questions: readonly Question[], signal: AbortSignal): Promise<Attempt> {
    const answers = new Array<Answer>(questions.length);
    const jobs: Job[] = [];
    const numbers: number[] = [];
    for (const [number, question] of questions.entries()) {
      const job = jobFor(question.testCase);
      const reason = obstacle(question, job.memory, this.abilities, this.evaluator);
      if (reason) answers[number] = skipped(reason);
      else numbers[jobs.push(job) - 1] = number;
    }
    const { observations, failed } = await this.run(jobs, signal);
    if (observations.length < jobs.length)
      return { answers: [], failure: failed, suspect: numbers[observations.length] };

    const probes = observations.map(({ status, signal: raised, syndrome }, index) =>
      status === STATUS.RAN && raised === SIGNAL.ILL && !fromSyndrome(syndrome)
        ? probesFor(questions[numbers[index]].testCase)
        : [],
    );
    const probed = await this.run(probes.flat(), signal);
    if (probed.observations.length < probes.flat().length) return { answers: [], failure: probed.failed };
    const seen = [...probed.observations];
    for (const [index, observation] of observations.entries()) {
      const { testCase } = questions[numbers[index]];
      const illegal = (): Stopped | undefined =>
        fromSyndrome(observation.syndrome) ?? fromProbes(testCase, probes[index], seen.splice(0, probes[index].length));
      answers[numbers[index]] = this.answer(testCase, jobs[index], observation, illegal);
    }
    return { answers };
  }

  close(): void {
    this.harness?.stop();
    this.harness = undefined;
  }

  private async run(
    jobs: readonly Job[],
    signal: AbortSignal,
  ): Promise<Pick<Exchange, "observations"> & { failed?: Failure }> {
    if (jobs.length === 0) return { observations: [] };
    this.harness ??= await Harness.start(this.target, signal);
    const { observations, ending } = await this.harness.run(jobs, this.seconds, signal);
    if (ending.kind === "done") return { observations };
    const { stderr } = this.harness;
    this.close();
    switch (ending.kind) {
      case "exited":
        return { observations, failed: failure(`the peer crashed (${describeStatus(ending.status)})`, stderr) };
      case "silent":
        return { observations, failed: failure(HUNG, `It gave no answer for ${this.seconds} s (--timeout).`, stderr) };
      case "rejected":
        return { observations, failed: failure("the harness's answer is not valid", ending.message, stderr) };
      case "interrupted":
        return { observations };
    }
  }

  private answer(testCase: Case, job: Job, seen: Observation, illegal: () => Stopped | undefined): Answer {
    if (seen.status !== STATUS.RAN) return skipped(REFUSALS[seen.status]);
    // What an access had done before it faulted is left open by the architecture, so it is not reported.
    if (seen.signal === SIGNAL.SEGV || seen.signal === SIGNAL.BUS) {
      return { kind: "result", result: { outcome: "fault", final: {} } };
    }
    if (seen.signal !== 0 && seen.signal !== SIGNAL.ILL) return failure(`the instruction raised signal ${seen.signal}`);
    const stopped = seen.signal === 0 ? { outcome: "ok" as const } : illegal();
    if (!stopped) return skipped("the peer's SIGILL could be a trap or UNDEFINED");
    if (stopped.outcome === "undefined") {
      const needed = this.model.encodingOf(Number(testCase.word))?.features ?? [];
      const missing = needed.filter((feature) => !this.abilities.features.has(feature));
      if (missing.length > 0) return skipped(`${NOT_IMPLEMENTED}: it lacks ${missing.join(", ")}`);
    }
    const { final, strayAddress } = changes(testCase, job.memory, seen);
    return { kind: "result", result: { ...stopped, final }, strayAddress };
  }
}

function changes(
  testCase: Case,
  mapped: readonly Region[],
  seen: Observation,
): { final: State; strayAddress?: string } {
  const final: State = {};
  const vl = vectorLength(testCase, initialValue(testCase, "svcr"));
  for (const [{ name, bank }, bytes] of seen.registers) {
    const size = Math.min(bytes.length, registerWidth(bank, testCase.svl, vl) / 8);
    const text = numberText(bytes, 0, size);
    final[name] = size === 8 && bank !== "P" ? trimmed(text) : text;
  }
  let strayAddress: string | undefined;
  for (const { address, bytes } of seen.memory) {
    // How many of the bytes, from the first on, lie in the case's own regions.
    let covered = 0;
    for (const region of mapped) {
      const offset = Number(region.address - address);
      const from = Math.max(offset, 0);
      const to = Math.min(offset + region.bytes.length, bytes.length);
      if (from >= to) continue;
      if (from === covered) covered = to;
      final.mem ??= {};
      final.mem[`0x${(address + BigInt(from)).toString(16)}`] = bytesToHex(bytes.subarray(from, to));
    }
    if (covered < bytes.length) strayAddress ??= `0x${(address + BigInt(covered)).toString(16)}`;
  }
  return { final, strayAddress };
}
