import type { Machine } from "../../../runtime/machine.js";
import type { Profile } from "../../model/profile.js";
import { AddressSpace } from "./address-space.js";
import { CALL_NAMES } from "./call-names.js";
import { errorName, errorResult } from "./errno.js";
import { FILE_CALLS } from "./file-calls.js";
import { Files } from "./files.js";
import { Folder } from "./folder.js";
import type { Identity } from "./identity.js";
import { MEMORY_CALLS } from "./memory-calls.js";
import type { Stream } from "./open-file.js";
import { PATH_CALLS } from "./path-calls.js";
import { PROCESS_CALLS } from "./process-calls.js";
import { RandomBytes } from "./random.js";
import { SIGNAL } from "./signal-names.js";
import { SIGNAL_CALLS, Signals } from "./signals.js";
import { STATUS_CALLS } from "./status-calls.js";
import { TIME_CALLS } from "./time-calls.js";
import { UserMemory } from "./user.js";
import { discardVectorState, PRCTL_CALLS } from "./vector-state.js";

/** Gives the result for X0. It throws to fail, or to end the program. */
export type Call = (kernel: Kernel, ...args: bigint[]) => bigint | number;
export type Calls = Readonly<Record<string, Call>>;

const CALLS: Calls = {
  ...FILE_CALLS,
  ...MEMORY_CALLS,
  ...PATH_CALLS,
  ...PRCTL_CALLS,
  ...PROCESS_CALLS,
  ...SIGNAL_CALLS,
  ...STATUS_CALLS,
  ...TIME_CALLS,
};
const ARGUMENTS = ["x0", "x1", "x2", "x3", "x4", "x5"];
const MAX_NOTES = 100;

export interface KernelOptions {
  readonly identity: Identity;
  readonly profile: Profile;
  readonly streams: readonly Stream[];
  readonly dir: string | undefined;
  readonly seed: number;
  /** Told once of each thing that the program was refused. */
  readonly onNote: (text: string) => void;
}

/** As much of Linux as one process with one thread needs. */
export class Kernel {
  readonly user: UserMemory;
  readonly space: AddressSpace;
  readonly files: Files;
  readonly folder: Folder | undefined;
  readonly signals: Signals = new Signals(this);
  readonly random: RandomBytes;
  readonly identity: Identity;
  readonly profile: Profile;
  /** What the program has set with `prctl` and `setrlimit`. */
  name = "";
  readonly inherited = { svl: 0, vl: 0 };
  readonly limits = new Map<number, Buffer>();
  /** In nanoseconds. */
  slept = 0n;

  private readonly noted = new Set<string>();

  constructor(
    readonly machine: Machine,
    private readonly options: KernelOptions,
  ) {
    const note = (text: string): void => this.note(text);
    this.user = new UserMemory(machine.memory);
    this.space = new AddressSpace(machine.memory, note);
    this.files = new Files(options.streams);
    this.folder = options.dir === undefined ? undefined : new Folder(options.dir, note);
    this.random = new RandomBytes(options.seed);
    this.identity = options.identity;
    this.profile = options.profile;
  }

  /** Says something to the user, once for each `subject`. */
  note(text: string, subject: string = text): void {
    if (this.noted.has(subject) || this.noted.size >= MAX_NOTES) return;
    this.noted.add(subject);
    this.options.onNote(text);
  }

  /** The number of the system call that the registers ask for. */
  get callNumber(): bigint {
    return BigInt.asUintN(32, this.machine.get("x8"));
  }

  /** Carries out the system call, once PC is past the SVC. Throws Exit if the program ends. */
  call(): void {
    const { machine } = this;
    discardVectorState(machine);
    machine.set("x0", BigInt.asUintN(64, BigInt(this.resultOf(this.callNumber))));
    this.signals.deliver();
  }

  private resultOf(number: bigint): bigint | number {
    const name = CALL_NAMES.get(number);
    const call = name === undefined ? undefined : CALLS[name];
    if (!call) {
      this.note(`system call ${number}${name ? ` (${name})` : ""} is not supported, and got ENOSYS`);
      return errorResult("ENOSYS");
    }
    try {
      return call(this, ...ARGUMENTS.map((register) => this.machine.get(register)));
    } catch (thrown) {
      const code = errorName(thrown);
      if (!code) throw thrown;
      if (code === "EPIPE") this.signals.send(SIGNAL.PIPE, "nothing reads the program's output");
      return errorResult(code);
    }
  }
}
