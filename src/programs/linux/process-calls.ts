/** The system calls about the process itself, which is the only one, on the only processor. */
import { Exit, fail } from "./errno.js";
import { MAX_DESCRIPTORS } from "./files.js";
import type { Call, Calls, Kernel } from "./kernel.js";
import { CHUNK } from "./open-file.js";
import { int, words } from "./user.js";

export const PROCESS_ID = 100;
export const USER_ID = 1000;
export const STACK_SIZE = 8 << 20;

const LIMIT = { STACK: 3, FILES: 7, ADDRESS_SPACE: 9, COUNT: 16 } as const;
const UNLIMITED = -1;
const UTS_NAME = ["Linux", "aslmodel", "6.12.0", "#1", "aarch64", "(none)"];
const UTS_FIELD = 65;
const RSEQ_UNREGISTER = 1;

const exit: Call = (_kernel, status) => {
  throw new Exit({ status: int(status) & 0xff });
};

/** A program may set a limit and read it back, but only those of `exec` hold. */
function resourceLimit({ machine, user, limits }: Kernel, given: bigint, from: bigint, to: bigint): number {
  const resource = int(given);
  if (resource < 0 || resource >= LIMIT.COUNT) fail("EINVAL");
  const own = {
    [LIMIT.STACK]: STACK_SIZE,
    [LIMIT.FILES]: MAX_DESCRIPTORS,
    [LIMIT.ADDRESS_SPACE]: machine.memory.limit,
  };
  const old = limits.get(resource) ?? words(Array(2).fill(own[resource as keyof typeof own] ?? UNLIMITED));
  if (from !== 0n) limits.set(resource, user.read(from, 16));
  return user.give(to, old);
}

export const PROCESS_CALLS: Calls = {
  exit,
  exit_group: exit,
  getpid: () => PROCESS_ID,
  gettid: () => PROCESS_ID,
  getpgid: () => PROCESS_ID,
  getsid: () => PROCESS_ID,
  getppid: () => 1,
  set_tid_address: () => PROCESS_ID,
  getuid: () => USER_ID,
  geteuid: () => USER_ID,
  getgid: () => USER_ID,
  getegid: () => USER_ID,
  setuid: (_kernel, id) => (int(id) === USER_ID ? 0 : fail("EPERM")),
  setgid: (_kernel, id) => (int(id) === USER_ID ? 0 : fail("EPERM")),
  getgroups: () => 0,
  wait4: () => fail("ECHILD"),
  set_robust_list: () => 0,
  sched_yield: () => 0,
  sched_setaffinity: ({ user }, _process, _size, mask) => (user.read(mask, 1)[0] & 1 ? 0 : fail("EINVAL")),
  sched_getaffinity({ user }, _process, size, to) {
    if (size < 8n) fail("EINVAL");
    user.write(to, words([1]));
    return 8;
  },
  getcpu: ({ user }, cpu, node) => user.give(cpu, new Uint8Array(4)) || user.give(node, new Uint8Array(4)),
  // The processor's number is all that there is to give: nothing interrupts a sequence.
  rseq: ({ user }, area, _size, flags) => (int(flags) & RSEQ_UNREGISTER ? 0 : user.give(area, words([0]))),
  prlimit64: (kernel, _process, resource, from, to) => resourceLimit(kernel, resource, from, to),
  getrlimit: (kernel, resource, to) => resourceLimit(kernel, resource, 0n, to),
  setrlimit: (kernel, resource, from) => resourceLimit(kernel, resource, from, 0n),
  uname: ({ user }, to) => user.give(to, Buffer.from(UTS_NAME.map((field) => field.padEnd(UTS_FIELD, "\0")).join(""))),
  sysinfo({ user, machine }, to) {
    const { limit } = machine.memory;
    return user.give(to, words([0, 0, 0, 0, limit, limit, 0, 0, 0, 0, 1, 0, 0, 1]));
  },
  getrandom({ user, random }, to, size) {
    const bytes = random.bytes(Math.min(Number(size), CHUNK));
    user.write(to, bytes);
    return bytes.length;
  },
};
