import { EXECUTE, READ, WRITE } from "../../../runtime/state/memory.js";
import { untagged } from "../../../runtime/state/region-table.js";
import { PAGE } from "./address-space.js";
import { Exit, fail } from "./errno.js";
import type { Calls, Kernel } from "./kernel.js";
import { PROCESS_ID, USER_ID } from "./process-calls.js";
import { CONTEXT, FRAME_RECORD, FRAME_SIZE, frameOf, restoreFrom, type SignalInfo } from "./signal-frame.js";
import { SIGNAL, signalName } from "./signal-names.js";
import { int, words } from "./user.js";
import { discardVectorState, switchZAOff } from "./vector-state.js";

const LAST_SIGNAL = 64;
const [DEFAULT, IGNORE] = [0n, 1n];
const FLAG = { RESTORER: 0x4000000n, ON_STACK: 0x8000000n, NO_DEFER: 0x40000000n, RESET: 0x80000000n } as const;
const STACK = { IN_USE: 1, DISABLED: 2, MIN_SIZE: 5120n } as const;
/** These are ignored or stop the process, and nothing is there to see it stopped. */
const HARMLESS = [17, 18, 19, 20, 21, 22, 23, 28];
const SENT = { BY_KILL: 0, BY_TKILL: -6 } as const;
const MAX_NESTED = 256;
/** `mov x8, #139` and `svc #0`: a handler returns to rt_sigreturn. */
export const RETURN_CODE = words([0xd4000001_d2801168n]);

const bit = (signal: number): bigint => 1n << BigInt(signal - 1);
const BLOCKABLE = BigInt.asUintN(64, ~(bit(SIGNAL.KILL) | bit(SIGNAL.STOP)));

/** The signals that a program sends itself or that its instructions raise, and its handlers for them. */
export class Signals {
  /** Each is a `struct sigaction`: the handler, flags, restorer and mask. */
  readonly actions = new Map<number, bigint[]>();
  blocked = 0n;
  readonly pending = new Map<number, SignalInfo & { readonly why: string }>();
  stack = { address: 0n, size: 0n };
  /** Where RETURN_CODE lies, once a handler has needed it. */
  private returnAddress: bigint | undefined;
  /** The state that each frame interrupted. The SVE and SME registers come back from here. */
  private readonly interrupted = new Map<bigint, { state: Uint8Array; svl: number; vl: number }>();

  constructor(private readonly kernel: Kernel) {}

  send(signal: number, why: string, code: number = SENT.BY_KILL): void {
    this.pending.set(signal, { signal, code, why, address: BigInt(PROCESS_ID) | (BigInt(USER_ID) << 32n) });
  }

  /** Acts on the signals that are pending and not blocked. */
  deliver(): void {
    for (const [signal, info] of this.pending) {
      if (this.blocked & bit(signal)) continue;
      this.pending.delete(signal);
      const [handler] = this.actions.get(signal) ?? [DEFAULT];
      if (handler === IGNORE || (handler === DEFAULT && HARMLESS.includes(signal))) continue;
      if (handler === DEFAULT) throw new Exit({ signal, why: info.why });
      if (!this.enter(info)) throw new Exit({ signal: SIGNAL.SEGV, why: "the stack has no room for a signal's frame" });
    }
  }

  /** Starts the handler of a signal, if it has one that can run. */
  enter(info: SignalInfo): boolean {
    const { machine, user } = this.kernel;
    const [handler, flags, restorer, mask] = this.actions.get(info.signal) ?? [DEFAULT];
    if (handler === DEFAULT || handler === IGNORE || this.blocked & bit(info.signal)) return false;
    const switches = flags & FLAG.ON_STACK && this.stackFlags() === 0;
    const top = switches ? this.stack.address + this.stack.size : machine.get("sp");
    const frame = untagged(top - BigInt(FRAME_SIZE)) & -16n;
    if (!machine.memory.allows(frame, FRAME_SIZE, WRITE)) return false;
    user.write(frame, frameOf(machine, info, this.blocked, this.describeStack()));
    this.interrupted.delete(frame);
    this.interrupted.set(frame, { state: machine.state.slice(), svl: machine.svl, vl: machine.vl });
    // A handler that leaves by longjmp never returns its frame.
    if (this.interrupted.size > MAX_NESTED) this.interrupted.delete([...this.interrupted.keys()][0]);
    discardVectorState(machine);
    switchZAOff(machine);
    const registers = {
      x0: BigInt(info.signal),
      x1: frame,
      x2: frame + BigInt(CONTEXT),
      x29: frame + BigInt(FRAME_RECORD),
      x30: flags & FLAG.RESTORER ? restorer : (this.returnAddress ?? this.placeReturnCode()),
      sp: frame,
      pc: handler,
      tpidr2_el0: 0n,
    };
    for (const [name, value] of Object.entries(registers)) machine.set(name, value);
    this.blocked |= (mask | (flags & FLAG.NO_DEFER ? 0n : bit(info.signal))) & BLOCKABLE;
    if (flags & FLAG.RESET) this.actions.delete(info.signal);
    return true;
  }

  /** Goes back to what the frame at SP interrupted. */
  leave(): void {
    const { machine, user } = this.kernel;
    const frame = machine.get("sp");
    const saved = this.interrupted.get(frame);
    if (saved?.svl !== machine.svl || saved.vl !== machine.vl || !machine.memory.allows(frame, FRAME_SIZE, READ)) {
      throw new Exit({ signal: SIGNAL.SEGV, why: "a handler returned with a bad frame, or another vector length" });
    }
    this.interrupted.delete(frame);
    machine.state.set(saved.state);
    this.blocked = restoreFrom(user.read(frame, FRAME_SIZE), machine) & BLOCKABLE;
  }

  /** A `stack_t`. */
  describeStack(): Buffer {
    return words([this.stack.address, this.stackFlags(), this.stack.size]);
  }

  stackFlags(): number {
    const above = this.kernel.machine.get("sp") - this.stack.address;
    return this.stack.size === 0n ? STACK.DISABLED : above > 0n && above <= this.stack.size ? STACK.IN_USE : 0;
  }

  /** Maps the page to which handlers return. It is the system's own, and no part of the cap. */
  placeReturnCode(address: bigint = this.kernel.space.findRoom(PAGE)): bigint {
    const { memory } = this.kernel.machine;
    memory.limit += Number(PAGE);
    memory.allocate(address, Number(PAGE), READ | EXECUTE);
    this.kernel.user.fill(address, RETURN_CODE);
    this.returnAddress = address;
    return address;
  }
}

function kill({ signals }: Kernel, targets: readonly bigint[], given: bigint, code: number): number {
  const signal = int(given);
  if (signal < 0 || signal > LAST_SIGNAL) fail("EINVAL");
  if (!targets.every((target) => [0, PROCESS_ID, -PROCESS_ID].includes(int(target)))) fail("ESRCH");
  if (signal > 0) signals.send(signal, `the program sent itself ${signalName(signal)}`, code);
  return 0;
}

export const SIGNAL_CALLS: Calls = {
  kill: (kernel, process, signal) => kill(kernel, [process], signal, SENT.BY_KILL),
  tkill: (kernel, thread, signal) => kill(kernel, [thread], signal, SENT.BY_TKILL),
  tgkill: (kernel, process, thread, signal) => kill(kernel, [process, thread], signal, SENT.BY_TKILL),
  rt_sigaction({ signals, user }, given, from, to) {
    const signal = int(given);
    if (signal < 1 || signal > LAST_SIGNAL || (from !== 0n && !(bit(signal) & BLOCKABLE))) fail("EINVAL");
    const old = signals.actions.get(signal) ?? [0, 0, 0, 0];
    if (from !== 0n) signals.actions.set(signal, user.readWords(from, 4));
    return user.give(to, words(old));
  },
  rt_sigprocmask({ signals, user }, how, from, to) {
    const old = signals.blocked;
    if (from !== 0n) {
      const [set] = user.readWords(from, 1);
      signals.blocked = ([old | set, old & ~set, set][int(how)] ?? fail("EINVAL")) & BLOCKABLE;
    }
    return user.give(to, words([old]));
  },
  rt_sigpending: ({ signals, user }, to) =>
    user.give(to, words([[...signals.pending.keys()].reduce((set, signal) => set | bit(signal), 0n)])),
  rt_sigreturn({ signals, machine }) {
    signals.leave();
    return machine.get("x0");
  },
  sigaltstack({ signals, user }, from, to) {
    const old = signals.describeStack();
    if (from !== 0n) {
      const [address, flags, size] = user.readWords(from, 3);
      const disables = int(flags) & STACK.DISABLED;
      if (signals.stackFlags() === STACK.IN_USE) fail("EPERM");
      if (!disables && size < STACK.MIN_SIZE) fail("ENOMEM");
      signals.stack = disables ? { address: 0n, size: 0n } : { address, size };
    }
    return user.give(to, old);
  },
};
