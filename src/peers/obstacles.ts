/** What a Linux process can't make of a case, and what it must not try. */
import { kindOfChoice } from "../../runtime/choices.js";
import type { Region } from "../../runtime/state/memory.js";
import { untagged } from "../../runtime/state/region-table.js";
import { type Case, Evaluator, initialValue, type Result } from "../cases/index.js";
import type { Model } from "../model/index.js";
import { lackedLength } from "../model/profile.js";
import type { Device } from "./device.js";
import type { Job, Platform } from "./harness/harness.js";
import { type PageRange, pageRanges } from "./harness/pages.js";
import { HARNESS_RANGE, MAX_MAPPED, MAX_MAPPINGS, STATUS } from "./harness/protocol.js";
import type { Question } from "./peer.js";
import { displacement, pcOf } from "./setup.js";
import { kindOf, stripsPointer } from "./words.js";

/** What is left of a signed pointer once it is authenticated. */
const UNSIGNED = (1n << 48n) - 1n;
/** More than the size of the stack or of the kernel's shared object, and as much as a branch's offset. */
const REACH = 1n << 27n;

export const REFUSALS: Readonly<Record<number, string>> = {
  [STATUS.VECTOR_LENGTH]: "the peer lacks the case's vector length",
  [STATUS.ADDRESS]: "the peer can't map memory at the case's address",
  [STATUS.CONTROL_BITS]: "the peer lacks a bit that the case sets in FPCR, FPSR or FPMR",
};
const HARNESS_OWN = "the case's address is the harness's own";

type Answers = Parameters<Evaluator["evaluate"]>[1];

export class Obstacles {
  private readonly evaluator: Evaluator;
  private readonly prober: Evaluator;
  private probed: [address: bigint, size: number][] = [];

  constructor(
    private readonly model: Model,
    private readonly device: Device,
  ) {
    this.evaluator = new Evaluator(model, undefined, device.profile);
    this.prober = new Evaluator(model, { probe: (address, size) => this.probed.push([address, size]) }, device.profile);
  }

  /** Why the case can't be set up as it is written, if that can be told beforehand. `platform` is the live harness's. */
  of(question: Question, job: Job, platform: Platform): string | undefined {
    return (
      this.inSetting(question.testCase) ??
      this.inWord(question, job, platform) ??
      this.inMemory(question, job, platform)
    );
  }

  private inSetting(testCase: Case): string | undefined {
    const { lacks, profile } = this.device;
    if (testCase.without?.some((feature) => !lacks.has(feature))) return "the peer can't switch features off";
    if (lackedLength(profile, testCase)) return REFUSALS[STATUS.VECTOR_LENGTH];
    if (lacks.has("FEAT_SME") && Number(initialValue(testCase, "svcr")) !== 0) {
      return "the peer has no SME, so svcr must be 0";
    }
    return pcOf(testCase) % 4n === 0n ? undefined : "the case's pc is not a multiple of 4";
  }

  private inWord({ testCase, own }: Question, job: Job, platform: Platform): string | undefined {
    const word = job.code[0];
    const kind = kindOf(word);
    if (kind === "semihosting" || (kind === "call" && !(this.device.trapsCalls && platform.trapsCalls))) {
      return "the peer would call the system";
    }
    if (this.device.signsPointers && this.usesKey(word)) return "the peer can't disable pointer authentication";
    if (job.address === undefined) return undefined;
    if (isHarness(job.address, platform, REACH)) return HARNESS_OWN;
    if (kind === "literal") {
      const next = job.address + 8n;
      const overlaps = ({ address, bytes }: Region): boolean =>
        address < next && address + BigInt(bytes.length) > next - 8n;
      return job.memory.some(overlaps) ? "the case's memory overlaps its instruction or the next" : undefined;
    }
    if (kind === "register branch") {
      const targets = [(word >>> 5) & 31, 30].map((n) => BigInt(initialValue(testCase, `x${n}`)) & UNSIGNED);
      if (targets.some((target) => isHarness(target, platform))) return HARNESS_OWN;
    }
    if (own.outcome !== "ok" || typeof own.final.pc !== "string") return undefined;
    const itself = kind === "register branch" ? job.address : pcOf(testCase);
    return BigInt(own.final.pc) === itself ? "the harness can't stop a branch to itself" : undefined;
  }

  private usesKey(word: number): boolean {
    const features = this.model.encodingOf(word)?.features ?? [];
    return features.some((feature) => feature.startsWith("FEAT_PAuth")) && !stripsPointer(word);
  }

  private inMemory(question: Question, job: Job, platform: Platform): string | undefined {
    const code = job.address === undefined ? [] : [{ address: job.address, bytes: new Uint8Array(4) }];
    const pages = pageRanges([...job.memory, ...code], platform.pageSize);
    const size = pages.reduce((sum, { start, end }) => sum + Number(end - start), 0);
    if (size > MAX_MAPPED || pages.length > MAX_MAPPINGS) return "the case's memory spans more than the harness maps";
    const shift = job.address === undefined ? 0n : displacement(question.testCase);
    for (const given of this.unmappedAccesses(question, job)) {
      const address = untagged(given + shift);
      if (holds(pages, address)) return "the peer can't unmap part of a page";
      if (isHarness(address, platform)) return HARNESS_OWN;
    }
    return undefined;
  }

  /**
   * The unmapped bytes that the model meets: where it faults, with its own answers to the open choices or with one
   * changed (a share of a copy to the most), and where a first-fault load stops.
   */
  private unmappedAccesses({ testCase, own }: Question, { memory }: Job): bigint[] {
    const runs: [Answers | undefined, Result][] = [[undefined, own]];
    for (const { name, value, options } of own.choices ?? []) {
      const isShare = options && "high" in options && kindOfChoice(name) === "step";
      const other = isShare ? options.high : typeof value === "boolean" ? !value : undefined;
      if (other !== undefined) runs.push([{ [name]: other }, this.evaluator.evaluate(testCase, { [name]: other })]);
    }
    const listed = memory.map(({ address, bytes }) => ({ start: address, end: address + BigInt(bytes.length) }));
    return runs.flatMap(([answers, { outcome, detail = "", final }]) => {
      const faulted = outcome === "fault" && /^unmapped address (0x[\da-f]+)/.exec(detail)?.[1];
      if (faulted) return [BigInt(faulted)];
      if (final.ffr === undefined) return [];
      this.probed = [];
      this.prober.evaluate(testCase, answers);
      const ends = this.probed.flatMap(([address, size]) => [address, address + BigInt(size - 1)]);
      return ends.filter((address) => !holds(listed, untagged(address)));
    });
  }
}

function holds(ranges: readonly PageRange[], address: bigint): boolean {
  return ranges.some(({ start, end }) => address >= start && address < end);
}

/** Whether the address is in, or within `margin` of, what the harness's process has mapped for itself. */
function isHarness(address: bigint, { vdso, stack }: Platform, margin = 0n): boolean {
  const { address: start, size } = HARNESS_RANGE;
  const around = [vdso, stack].filter(Boolean).map((at) => ({ start: at - REACH - margin, end: at + REACH + margin }));
  return holds([{ start: start - margin, end: start + size + margin }, ...around], address);
}
