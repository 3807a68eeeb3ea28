/** Time is the count of instructions, at a nanosecond each, and sleep adds to it at once. */
import { Exit, fail } from "./errno.js";
import type { Calls, Kernel } from "./kernel.js";
import { SIGNAL } from "./signal-names.js";
import { int, words } from "./user.js";

/** When every program starts: the first second of 2025. */
export const EPOCH = 1_735_689_600n;
export const SECOND = 1_000_000_000n;
export const TICKS_A_SECOND = 100n;

const REAL_CLOCKS = [0, 5, 8, 11];
const CPU_CLOCKS = [2, 3];
const LAST_CLOCK = 11;
const ABSOLUTE = 1;
const FUTEX = { COMMAND: 0x7f, WAIT: 0, WAIT_BITSET: 9, REAL_CLOCK: 0x100 } as const;

function now({ machine, slept }: Kernel, clock: number): bigint {
  if (clock > LAST_CLOCK) fail("EINVAL");
  // A negative clock is that of a process or a thread.
  if (clock < 0 || CPU_CLOCKS.includes(clock)) return BigInt(machine.retired);
  return BigInt(machine.retired) + slept + (REAL_CLOCKS.includes(clock) ? EPOCH * SECOND : 0n);
}

const timespec = (time: bigint): bigint[] => [time / SECOND, time % SECOND];
const timeval = (time: bigint): bigint[] => [time / SECOND, (time % SECOND) / 1000n];

/** Sleeps for the time at `address`, or until `clock` shows it. */
export function sleep(kernel: Kernel, address: bigint, clock?: number): 0 {
  const [seconds, nanoseconds] = kernel.user.readWords(address, 2);
  if (seconds >> 63n || nanoseconds >= SECOND) fail("EINVAL");
  const time = seconds * SECOND + nanoseconds - (clock === undefined ? 0n : now(kernel, clock));
  if (time > 0n) kernel.slept += time;
  return 0;
}

export function waitForEver(): never {
  throw new Exit({ signal: SIGNAL.KILL, why: "the program waits for something that nothing can do: it runs alone" });
}

function futex(kernel: Kernel, ...[address, operation, value, timeout]: bigint[]): number {
  const command = int(operation) & FUTEX.COMMAND;
  if (command !== FUTEX.WAIT && command !== FUTEX.WAIT_BITSET) return 0;
  if (kernel.user.read(address, 4).readInt32LE() !== int(value)) fail("EAGAIN");
  if (timeout === 0n) waitForEver();
  sleep(kernel, timeout, command === FUTEX.WAIT ? undefined : int(operation) & FUTEX.REAL_CLOCK ? 0 : 1);
  return fail("ETIMEDOUT");
}

export const TIME_CALLS: Calls = {
  futex,
  clock_gettime(kernel, clock, to) {
    kernel.user.write(to, words(timespec(now(kernel, int(clock)))));
    return 0;
  },
  clock_getres: ({ user }, clock, to) => (int(clock) > LAST_CLOCK ? fail("EINVAL") : user.give(to, words([0, 1]))),
  gettimeofday(kernel, to, zone) {
    kernel.user.give(zone, words([0]));
    return kernel.user.give(to, words(timeval(now(kernel, 0))));
  },
  nanosleep: (kernel, time) => sleep(kernel, time),
  clock_nanosleep: (kernel, clock, flags, time) => sleep(kernel, time, int(flags) & ABSOLUTE ? int(clock) : undefined),
  times(kernel, to) {
    const ticks = (clock: number): bigint => (now(kernel, clock) * TICKS_A_SECOND) / SECOND;
    kernel.user.give(to, words([ticks(2), 0, 0, 0]));
    return ticks(1);
  },
  getrusage: (kernel, _who, to) => kernel.user.give(to, words([...timeval(now(kernel, 2)), ...Array(16).fill(0)])),
};
