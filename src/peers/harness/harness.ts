/** The harness as its users see it: states and code in, changes out. */
import { UsageError } from "../../../runtime/outcome.js";
import { type Register, registerAt } from "../../../runtime/state/layout.js";
import type { Region } from "../../../runtime/state/memory.js";
import type { Ending, PeerProcess } from "../process.js";
import { describeFailedStart, launchHarness, START_SECONDS, type Target } from "./launch.js";
import { changedBytes, pagesOf } from "./pages.js";
import { CODE_SIZE, type HarnessRecord, MAGIC, RECORD, RecordReader, RecordWriter } from "./protocol.js";

/** A register's bytes, little-endian. Those that are left out at the end are zero. */
export type RegisterBytes = readonly [register: Register, bytes: Uint8Array];

export interface Job {
  /** Instruction words that fall through at their end. Jobs that share one array share its translation in QEMU. */
  readonly code: readonly number[];
  /** Where the code must lie, for code that depends on that. It must not cross a page boundary. */
  readonly address?: bigint;
  /** In bits, or 0 for whatever length the machine has. */
  readonly svl: number;
  readonly vl: number;
  /** The others are zero, SVCR too. */
  readonly registers: readonly RegisterBytes[];
  readonly memory: readonly Region[];
}

export interface Observation {
  /** One of STATUS. Only with STATUS.RAN does the rest mean anything. */
  readonly status: number;
  /** Linux's number for the signal that the code raised, or 0. */
  readonly signal: number;
  /** The low half of the exception's syndrome, or 0 where the system gives none. */
  readonly syndrome: number;
  /** How far past the start of the code the next instruction lies. */
  readonly advance: bigint;
  /** What changed. */
  readonly registers: readonly RegisterBytes[];
  readonly memory: readonly Region[];
}

/** What the machine says of itself. */
export interface Platform {
  /** HWCAP, HWCAP2 and HWCAP3. */
  readonly hwcaps: readonly bigint[];
  readonly pageSize: number;
  /** Addresses in the kernel's shared object, or 0, and in the harness's stack. */
  readonly vdso: bigint;
  readonly stack: bigint;
  /** Whether the system has agreed to raise SIGSYS for an SVC, in place of making the call. */
  readonly trapsCalls: boolean;
}

export interface Exchange {
  /** One for each job if `ending` is `done`. Otherwise fewer, and the harness is of no more use. */
  readonly observations: readonly Observation[];
  readonly ending: Ending;
}

export const SIGNAL = { ILL: 4, TRAP: 5, BUS: 7, SEGV: 11, SYS: 31 } as const;

const UDF = 0;
/** Few enough that the last job's output is soon seen, and that a case's pages are soon freed. */
const JOBS_PER_WRITE = 256;
const DYING_SECONDS = 5;

export class Harness {
  private constructor(
    private readonly process: PeerProcess,
    readonly platform: Platform,
  ) {}

  /** Throws a UsageError if it does not start. */
  static async start(target: Target, signal: AbortSignal): Promise<Harness> {
    const process = launchHarness(target);
    const reader = new RecordReader();
    let hello: HarnessRecord | undefined;
    const take = (chunk: Buffer): "done" | "waiting" => {
      [hello] = reader.push(chunk);
      return hello ? "done" : "waiting";
    };
    const ending = await process.read(take, START_SECONDS, signal);
    if (hello?.where !== BigInt(MAGIC)) {
      process.stop();
      const hint = target.qemu === undefined ? ". The machine must run AArch64 Linux" : "";
      throw new UsageError(describeFailedStart(target, "the harness", ending, process.stderr) + hint);
    }
    const { bytes } = hello;
    const word = (index: number): bigint => bytes.readBigUInt64LE(index * 8);
    return new Harness(process, {
      hwcaps: [0, 1, 2].map(word),
      pageSize: Number(word(3)),
      vdso: word(4),
      stack: word(5),
      trapsCalls: word(6) !== 0n,
    });
  }

  get stderr(): string {
    return this.process.stderr;
  }

  async run(jobs: readonly Job[], seconds: number, signal: AbortSignal): Promise<Exchange> {
    if (jobs.length === 0) return { observations: [], ending: { kind: "done" } };
    const observations: Observation[] = [];
    const reader = new RecordReader();
    const pages = new Map<number, readonly Region[]>();
    let registers: RegisterBytes[] = [];
    let memory: Region[] = [];
    let sent = 0;
    const keepBusy = (): void => {
      while (sent < jobs.length && sent - observations.length <= JOBS_PER_WRITE) {
        const next = jobs.slice(sent, sent + JOBS_PER_WRITE);
        this.process.write(
          encode(
            next,
            next.map((job) => this.mapPages(job, sent++, pages)),
          ),
        );
      }
    };
    const take = (chunk: Buffer): "done" | "progress" => {
      for (const { kind, where, bytes } of reader.push(chunk)) {
        if (kind === RECORD.REGISTER) registers.push([registerAt(Number(where)), bytes]);
        else if (kind === RECORD.MEMORY) {
          memory.push(...changedBytes(pages.get(observations.length) ?? [], { address: where, bytes }));
        } else {
          pages.delete(observations.length);
          observations.push({ ...resultOf(jobs[observations.length], bytes), registers, memory });
          registers = [];
          memory = [];
        }
      }
      keepBusy();
      return observations.length >= jobs.length ? "done" : "progress";
    };
    keepBusy();
    const ending = await this.process.read(take, seconds, signal);
    if (ending.kind !== "rejected") return { ending, observations };
    // QEMU prints a failed assertion to standard output before it aborts, and the abort is what to report.
    const next = await this.process.read(() => "waiting", Math.min(seconds, DYING_SECONDS), signal);
    return { ending: next.kind === "exited" && next.status !== 0 ? next : ending, observations };
  }

  stop(): void {
    this.process.stop();
  }

  private mapPages(job: Job, number: number, pages: Map<number, readonly Region[]>): readonly Region[] {
    const { memory, address, code } = job;
    if (memory.length === 0 && address === undefined) return memory;
    const placed = address === undefined ? undefined : { address, bytes: bytesOf(code) };
    const mapped = pagesOf(memory, this.platform.pageSize, placed);
    pages.set(number, mapped);
    return mapped;
  }
}

/** Every run ends in a signal. One that the code's own words did not raise only marks where they led. */
function resultOf({ code }: Job, bytes: Buffer): Omit<Observation, "registers" | "memory"> {
  const [status, signal, syndrome] = [0, 4, 8].map((offset) => bytes.readUInt32LE(offset));
  const advance = bytes.readBigUInt64LE(16);
  const raised = signal === SIGNAL.SYS || (advance < code.length * 4 && advance % 4n === 0n);
  return raised ? { status, signal, syndrome, advance } : { status, signal: 0, syndrome: 0, advance };
}

function bytesOf(words: readonly number[]): Buffer {
  const bytes = Buffer.alloc(words.length * 4);
  for (const [index, word] of words.entries()) bytes.writeUInt32LE(word >>> 0, index * 4);
  return bytes;
}

/** All the code goes first: QEMU discards its translations of a page whenever that page is written. */
function encode(jobs: readonly Job[], pages: readonly (readonly Region[])[]): Buffer {
  const words = [UDF];
  const entries = new Map<Job["code"], number>();
  for (const { code, address } of jobs) {
    if (address !== undefined || entries.has(code)) continue;
    entries.set(code, words.length * 4);
    words.push(...code, UDF);
  }
  if (words.length * 4 > CODE_SIZE) throw new RangeError("the jobs' code does not fit the harness");

  const writer = new RecordWriter();
  writer.add(RECORD.CODE, 0, bytesOf(words));
  for (const [index, { code, address, svl, vl, registers }] of jobs.entries()) {
    writer.add(RECORD.LENGTHS, BigInt(svl / 8) | (BigInt(vl / 8) << 32n));
    for (const [{ offset }, bytes] of registers) writer.add(RECORD.REGISTER, offset, bytes);
    for (const page of pages[index]) writer.add(RECORD.MEMORY, page.address, page.bytes);
    if (address === undefined) writer.add(RECORD.RUN, entries.get(code) as number);
    else writer.add(RECORD.RUN_AT, address);
  }
  return writer.finish();
}
