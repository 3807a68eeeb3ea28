/** Times a word in a loop under QEMU, by the guest's own counter, so that start-up and translation are left out. */

import { hexText } from "../runtime/values/text.js";
import { Harness, type Job, type Observation } from "../src/peers/harness/harness.js";
import { qemuVersion } from "../src/peers/harness/launch.js";
import { STATUS } from "../src/peers/harness/protocol.js";
import { jobFor, registerBytes } from "../src/peers/setup.js";
import { isFloat, LONGER, loopOf, type Workload } from "./workload.js";

const FREQUENCY_TO_X25 = 0xd53be019; // mrs x25, cntfrq_el0
const COUNTER_TO_X26 = 0xd53be05a; // mrs x26, cntvct_el0
const COUNTER_TO_X27 = 0xd53be05b; // mrs x27, cntvct_el0
const UNROLL = 8;
/** An integer instruction that takes less than this for a burst is repeated more, to outweigh reading the counter. */
const SHORT_NS = 20_000;
const TICK_NS = 1000;
const SECONDS = 60;
const NEVER = new AbortController().signal;

export class QemuTimer {
  private overhead = 0;

  private constructor(
    readonly version: string,
    private readonly harness: Harness,
  ) {}

  static async start(qemu: string): Promise<QemuTimer> {
    const timer = new QemuTimer(await qemuVersion({ qemu }, NEVER), await Harness.start({ qemu }, NEVER));
    timer.overhead = (await timer.best(jobFor({ word: "0x0", svl: 128, initial: {} }), [], 1, 500)) ?? 0;
    return timer;
  }

  /** Nanoseconds for one instruction, the best of `samples` bursts; `undefined` if QEMU does not run it, or too briefly to time. */
  async time(
    { asm, testCase, burst }: Workload,
    samples: number,
    copies: number = UNROLL,
  ): Promise<number | undefined> {
    const job = jobFor(testCase);
    const body = new Array<number>(Math.min(burst, copies)).fill(job.code[0]);
    let steps = burst;
    let time = await this.best(job, body, steps / body.length, samples);
    if (time !== undefined && time < (isFloat(asm) ? this.overhead + TICK_NS / 2 : SHORT_NS)) {
      const longer = await this.best(job, body, (LONGER * steps) / body.length, samples);
      if (longer !== undefined) [time, steps] = [longer, LONGER * steps];
    }
    if (time !== undefined && time < SHORT_NS / 4 && samples > 1)
      time = await this.best(job, body, steps / body.length, 5 * samples);
    return time === undefined || time < this.overhead + TICK_NS / 4 ? undefined : (time - this.overhead) / steps;
  }

  stop(): void {
    this.harness.stop();
  }

  private async best(job: Job, body: readonly number[], laps: number, samples: number): Promise<number | undefined> {
    const timed: Job = {
      ...job,
      code: [FREQUENCY_TO_X25, COUNTER_TO_X26, ...loopOf(body), COUNTER_TO_X27],
      registers: [...job.registers, registerBytes("x28", hexText(laps))],
    };
    // The first run also translates the loop.
    const { observations, ending } = await this.harness.run(new Array(samples + 1).fill(timed), SECONDS, NEVER);
    if (ending.kind !== "done") throw new Error(`QEMU stopped (${ending.kind}): ${this.harness.stderr}`);
    if (observations.some(({ status, signal }) => status !== STATUS.RAN || signal !== 0)) return undefined;
    // The counter is coarse, so the least of many short times would be too low. Those near it are averaged.
    const times = observations.slice(1).map(nanoseconds);
    const near = times.filter((time) => time <= Math.min(...times) + TICK_NS);
    return near.reduce((sum, time) => sum + time) / near.length;
  }
}

function nanoseconds({ registers }: Observation): number {
  const [frequency, start, end] = ["x25", "x26", "x27"].map((wanted) =>
    Buffer.from(registers.find(([{ name }]) => name === wanted)?.[1] ?? new Uint8Array(8)).readBigUInt64LE(),
  );
  return (Number(end - start) * 1e9) / Number(frequency);
}
