/** QEMU in user mode, or real hardware: whatever runs the harness. */
import { UsageError } from "../../runtime/outcome.js";
import type { Case } from "../cases/index.js";
import type { Model } from "../model/index.js";
import { lengthsOf, type Profile } from "../model/profile.js";
import { type Device, readDevice } from "./device.js";
import { type Exchange, Harness, type Job, type Observation, SIGNAL } from "./harness/harness.js";
import { DEFAULT_CPU, qemuVersion, type Target } from "./harness/launch.js";
import { STATUS } from "./harness/protocol.js";
import { Obstacles, REFUSALS } from "./obstacles.js";
import { type Answer, type Attempt, type Failure, failure, HUNG, type Peer, type Question, skipped } from "./peer.js";
import { describeStatus } from "./process.js";
import { changesOf, jobFor } from "./setup.js";
import { fromProbes, fromSyndrome, OUTCOME_OF, probesFor, type Stopped } from "./signals.js";
import { kindOf } from "./words.js";

/** The time allowed for each answer while the profile is read, whatever the time allowed for a case. */
const PROFILE_SECONDS = 60;
const ONE_BACK = BigInt.asUintN(64, -4n);

export class LinuxPeer implements Peer {
  readonly profile: Profile;
  private readonly obstacles: Obstacles;

  private constructor(
    readonly name: string,
    model: Model,
    device: Device,
    readonly target: Target,
    private readonly seconds: number,
    private harness: Harness | undefined,
  ) {
    this.profile = { name, ...device.profile };
    this.obstacles = new Obstacles(model, device);
  }

  /** Throws a UsageError if QEMU is absent or too old, or the harness does not start. */
  static async open(model: Model, given: Target, seconds: number, signal: AbortSignal): Promise<LinuxPeer> {
    const { qemu, via, cpu = DEFAULT_CPU } = given;
    const what = qemu === undefined ? "hardware" : `qemu-aarch64 ${await qemuVersion({ qemu, via }, signal)}`;
    let target = given;
    let { harness, device } = await meet(model, target, signal);
    // QEMU can't disable the keys of pointer authentication, so the nearest to the model's platform is a CPU with none.
    if (qemu !== undefined && device.signsPointers && !/,pauth/.test(cpu)) {
      harness.stop();
      target = { ...given, cpu: `${cpu},pauth=off` };
      ({ harness, device } = await meet(model, target, signal));
    }
    const name = given.cpu === undefined ? what : `${what} -cpu ${cpu}`;
    return new LinuxPeer(name, model, device, target, seconds, harness);
  }

  async attempt(questions: readonly Question[], signal: AbortSignal): Promise<Attempt> {
    this.harness ??= await Harness.start(this.target, signal);
    const answers = new Array<Answer>(questions.length);
    const asked: { number: number; testCase: Case; job: Job }[] = [];
    for (const [number, question] of questions.entries()) {
      const testCase = { ...question.testCase, ...lengthsOf(this.profile, question.testCase) };
      const job = jobFor(testCase);
      const reason = this.obstacles.of(question, job, this.harness.platform);
      if (reason) answers[number] = skipped(reason);
      else asked.push({ number, testCase, job });
    }
    const { observations, failed } = await this.run(
      asked.map(({ job }) => job),
      signal,
    );
    if (observations.length < asked.length) {
      return { answers: [], failure: failed, suspect: asked[observations.length].number };
    }

    const probes = observations.map(({ status, signal: raised, syndrome }, at) =>
      status === STATUS.RAN && raised === SIGNAL.ILL && !fromSyndrome(syndrome)
        ? probesFor(asked[at].testCase, this.profile)
        : [],
    );
    const probed = await this.run(probes.flat(2), signal);
    if (probed.observations.length < probes.flat(2).length) return { answers: [], failure: probed.failed };
    const seen = [...probed.observations];
    for (const [at, { number, testCase, job }] of asked.entries()) {
      const illegal = (): Stopped | undefined =>
        fromSyndrome(observations[at].syndrome) ?? fromProbes(probes[at].map(({ length }) => seen.splice(0, length)));
      answers[number] = answer(testCase, job, observations[at], illegal);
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
    const harness = this.harness as Harness;
    const { observations, ending } = await harness.run(jobs, this.seconds, signal);
    if (ending.kind === "done") return { observations };
    this.close();
    return { observations, failed: failureOf(ending, harness.stderr, this.seconds) };
  }
}

/** Starts the harness, and reads what the machine has. */
async function meet(model: Model, target: Target, signal: AbortSignal): Promise<{ harness: Harness; device: Device }> {
  const harness = await Harness.start(target, signal);
  try {
    const device = await readDevice(model, harness.platform, async (jobs) => {
      const { observations, ending } = await harness.run(jobs, PROFILE_SECONDS, signal);
      if (ending.kind === "done") return observations;
      const { cause = "interrupted", detail } = failureOf(ending, harness.stderr, PROFILE_SECONDS) ?? {};
      throw new UsageError(`could not read the peer's features: ${cause}${detail ? `: ${detail}` : ""}`);
    });
    return { harness, device };
  } catch (error) {
    harness.stop();
    throw error;
  }
}

function failureOf(ending: Exchange["ending"], stderr: string, seconds: number): Failure | undefined {
  switch (ending.kind) {
    case "exited":
      return failure(`the peer crashed (${describeStatus(ending.status)})`, stderr);
    case "silent":
      return failure(HUNG, `It gave no answer for ${seconds} s (--timeout).`, stderr);
    case "rejected":
      return failure("the harness's answer is not valid", ending.message, stderr);
    default:
      return undefined;
  }
}

function answer(testCase: Case, job: Job, seen: Observation, illegal: () => Stopped | undefined): Answer {
  if (seen.status !== STATUS.RAN) return skipped(REFUSALS[seen.status]);
  // Linux answers the exception of a memory copy or set by going back to the first of its three instructions.
  const wentBack = seen.advance === ONE_BACK || seen.advance === ONE_BACK - 4n;
  const outcome = wentBack && kindOf(job.code[0]) === "memory operation" ? "exception" : OUTCOME_OF[seen.signal];
  // The state is then not reported: a fault leaves it open, and the system changes it for an exception.
  if (outcome) return { kind: "result", result: { outcome, final: {} } };
  if (seen.signal !== 0 && seen.signal !== SIGNAL.ILL) return failure(`the instruction raised signal ${seen.signal}`);
  const stopped = seen.signal === 0 ? { outcome: "ok" as const } : illegal();
  if (!stopped) return skipped("the peer's SIGILL could be a trap or UNDEFINED");
  const { final, strayAddress } = changesOf(testCase, job, seen);
  return { kind: "result", result: { ...stopped, final }, strayAddress };
}
