/**
 * Runs a program on the model and on the peer until they differ. Steps go to the peer in batches, each with probes for
 * what the model wrote. All else is compared at marks. After a difference both go back to the mark, to find the step
 * that caused it and try that one alone.
 */
import { counted } from "../../../common/text/counted.js";
import { hexText } from "../../../runtime/values/text.js";
import type { Judge } from "../../cases/index.js";
import type { Findings } from "../../diff/findings.js";
import { type Ending, isSystemCall } from "../process.js";
import { Batch, stepAt } from "./batch.js";
import type { Watch } from "./leader.js";
import type { Pair } from "./pair.js";
import { PAGE_BYTES } from "./recorder.js";
import { CORE } from "./register-map.js";
import { PeerLost } from "./stub.js";
import { enterSystem, systemCall } from "./system.js";
import { isStoreExclusive, judgeHere, tryStep } from "./trial.js";

const STEPS_A_MARK = 1 << 14;
/** A word that has differed as the architecture allows is tried alone, until it has agreed this often. */
const PROBATION = 20;

export type Conclusion =
  | { readonly kind: "ended"; readonly ending: Ending }
  /** The findings hold it. */
  | { readonly kind: "differs"; readonly address: bigint; readonly word: number; readonly before: number }
  /** There is a difference, but no one instruction can be shown to make it. */
  | { readonly kind: "unplaced"; readonly why: string }
  | { readonly kind: "incomplete"; readonly why: string };

/** Why a batch stopped short: at the step with this count before it, a probe failed or a new word made a choice. */
interface Doubt {
  readonly at: number;
  /** The peer went on past it. */
  readonly isAstray: boolean;
}

export class Lockstep {
  calls = 0;
  /** For each word that has been tried alone, how many more times it must be. */
  private readonly tried = new Map<number, number>();

  constructor(
    private readonly pair: Pair,
    private readonly judge: Judge,
    private readonly findings: Findings,
  ) {}

  async run(signal: AbortSignal, onProgress: (instructions: number) => void): Promise<Conclusion> {
    const { pair } = this;
    const { machine, limit } = pair.process;
    pair.mark();
    try {
      while (!signal.aborted) {
        const conclusion = await this.runToMark(Math.min(limit, machine.retired + STEPS_A_MARK));
        if (conclusion) return conclusion;
        onProgress(machine.retired);
      }
    } catch (thrown) {
      if (!(thrown instanceof PeerLost)) throw thrown;
      if (!signal.aborted) return this.lost(thrown);
    }
    return { kind: "incomplete", why: "interrupted" };
  }

  private async runToMark(end: number): Promise<Conclusion | undefined> {
    const { pair } = this;
    const { process } = pair;
    let doubt = await this.advance(end);
    let watch: Watch | undefined;
    for (let isAlone = doubt !== undefined; ; isAlone = true) {
      if (doubt) await this.repeat(doubt);
      const isLast = process.overLimit() !== undefined || process.isAboutToExit();
      const differences = pair.differences(await pair.survey([], isLast));
      if (!differences) {
        this.settle();
        const ending = process.overLimit();
        if (ending) return { kind: "ended", ending };
        if (!isAlone && process.machine.retired === end) return undefined;
        return this.stepAlone(watch?.ranges.map(({ address }) => Math.floor(Number(address) / PAGE_BYTES)) ?? []);
      }
      // Something that no probe covered has gone wrong since the mark.
      const seenAt = process.machine.retired;
      watch = differences;
      await pair.goBack(true);
      doubt = await this.advance(seenAt, watch);
      if (!doubt) return unplaced(watch, seenAt);
    }
  }

  /** Runs both, up to the count `end` or an instruction that must be tried alone. */
  private async advance(end: number, watch?: Watch): Promise<Doubt | undefined> {
    const { process, leader, remote } = this.pair;
    const { machine } = process;
    for (let isOver = false; !isOver; ) {
      const batch = new Batch();
      let isNew = false;
      while (!batch.isFull && !isNew) {
        const [address, count] = [process.pc, machine.retired];
        const word = count < end ? process.wordAt(address) : undefined;
        isOver = word === undefined || isStoreExclusive(word) || !!this.tried.get(word) || leader.step(word) !== "ok";
        if (isOver || word === undefined) break;
        batch.add(address, count, leader.describe(word, watch));
        isNew = !this.tried.has(word) && !this.judge.isSettled(machine.choices);
      }
      const { packets, replies } = batch.finish();
      const at = batch.firstDoubt(
        await remote.stub.send(packets, replies).catch((thrown: unknown) => {
          if (thrown instanceof PeerLost) this.rerun(batch.firstDoubt(thrown.replies) ?? machine.retired);
          throw thrown;
        }),
      );
      if (at !== undefined) return { at, isAstray: at < machine.retired - 1 };
      if (isNew) return { at: machine.retired - 1, isAstray: false };
    }
    return undefined;
  }

  /** Brings both back to the step in doubt. */
  private async repeat({ at, isAstray }: Doubt): Promise<void> {
    await this.pair.goBack(isAstray);
    await this.pair.remote.stub.send(this.rerun(at).map(stepAt).join("") + CORE.REQUEST, 1);
  }

  /** Runs the model alone from the mark to a count, and gives the addresses on the way. */
  private rerun(end: number): bigint[] {
    const { process, leader } = this.pair;
    const addresses: bigint[] = [];
    leader.goBack();
    while (process.machine.retired < end) {
      addresses.push(process.pc);
      if (leader.step(process.wordAt(process.pc) ?? 0) !== "ok") throw new Error("the model did not repeat itself");
    }
    return addresses;
  }

  /** Counts the steps since the mark as agreed, and moves the mark up. */
  private settle(): void {
    const counts = new Map<number, number>();
    for (const word of this.pair.leader.words) counts.set(word, (counts.get(word) ?? 0) + 1);
    for (const [word, count] of counts) this.findings.count(word, "agreed", count);
    this.pair.mark();
  }

  private async stepAlone(suspect: readonly number[]): Promise<Conclusion | undefined> {
    const { pair, findings } = this;
    const { process, remote } = pair;
    const { machine } = process;
    const [address, before] = [process.pc, machine.retired];
    const word = process.wordAt(address);
    let ending: Ending | undefined;
    if (word === undefined) {
      ending = await enterSystem(pair, machine.run(1));
    } else if (isSystemCall(word)) {
      this.calls++;
      ending = await systemCall(pair);
    } else if (process.kernel.identity.read(word) !== undefined) {
      await remote.step(address);
      machine.state.set(await remote.registers(machine));
      machine.retired++;
      // A peer that does not answer the read is given our kernel's answer.
      if (process.pc === address) {
        machine.retired--;
        ending = await enterSystem(pair, "undefined");
      }
    } else if (!process.model.encodingOf(word) && machine.step(word) === "unknown") {
      return { kind: "incomplete", why: `the model does not hold the instruction at ${process.placeOf(address)}` };
    } else {
      const { outcome, verdict } = await tryStep(pair, this.judge, word, suspect).catch((thrown: unknown) => {
        pair.leader.goBack();
        throw thrown;
      });
      const counted = verdict ? findings.add(verdict, verdict.observed, process.placeOf(address)) : "agreed";
      if (counted === "mismatched") return { kind: "differs", address, word, before };
      if (!verdict && outcome !== "ok") findings.count(word, "agreed");
      this.tried.set(word, counted === "agreed" ? Math.max(0, (this.tried.get(word) ?? 0) - 1) : PROBATION);
      if (outcome !== "ok") {
        // Only the model can say more of why, and only if it stopped too.
        if (verdict && verdict.own.outcome !== outcome) machine.detail = `the peer's outcome is ${outcome}`;
        ending = await enterSystem(pair, outcome);
      }
    }
    this.settle();
    return ending && { kind: "ended", ending };
  }

  /** The peer crashed or hung at the instruction that the model is about to run. */
  private lost({ cause, detail }: PeerLost): Conclusion {
    const { process } = this.pair;
    const [address, before] = [process.pc, process.machine.retired];
    const word = process.wordAt(address) ?? 0;
    const { testCase } = judgeHere(this.pair, this.judge, word, { outcome: "ok", final: {} });
    const counted = this.findings.failure(testCase, cause, detail, process.placeOf(address));
    if (counted !== "known") return { kind: "differs", address, word, before };
    return { kind: "incomplete", why: `${cause} at ${process.placeOf(address)}, as it is known to` };
  }
}

function unplaced({ slots, ranges }: Watch, count: number): Conclusion {
  const places = [
    ...slots.map(({ register }) => register.name.replace("[0]", "")),
    ...ranges.map(({ address }) => `memory near ${hexText(address)}`),
  ];
  const what = places.join(", ") || "a general register";
  const why = `after ${counted(count, "instruction")} the peer differed in ${what}, but not when the last ones ran again`;
  return { kind: "unplaced", why };
}
