/**
 * System calls and signals, during a comparison. The peer decides addresses, times and random bytes. Files and signals
 * stay with our own kernel, so that a program reaches no more of the host than it does under `exec`.
 */
import type { Outcome } from "../../../runtime/outcome.js";
import { untagged } from "../../../runtime/state/region-table.js";
import { CALL_NAMES, callNumber } from "../linux/call-names.js";
import { MAP } from "../linux/memory-calls.js";
import type { Ending } from "../process.js";
import type { Pair } from "./pair.js";
import { PAGE_BYTES } from "./recorder.js";

const MEMORY_CALLS = ["brk", "mmap", "mremap", "munmap", "mprotect"];
const ANSWERED_BY_PEER = ["clock_gettime", "gettimeofday", "getrandom"];
const LAST_ERROR = -4095n;

/** Has our kernel deal with the outcome of the instruction at PC, and brings the peer to the same state. */
export async function enterSystem(pair: Pair, outcome: Outcome): Promise<Ending | undefined> {
  const ending = pair.process.handle(outcome);
  if (ending) return ending;
  await pair.give(pair.process.kernel.user.written);
  await pair.remote.setRegisters(pair.process.machine);
  return undefined;
}

export async function systemCall(pair: Pair): Promise<Ending | undefined> {
  const { process, remote } = pair;
  const { machine, kernel } = process;
  const name = CALL_NAMES.get(kernel.callNumber) ?? "";
  const args = [0, 1, 2, 3, 4, 5].map((number) => machine.get(`x${number}`));
  // The peer may have kinds of protection, such as tags, that the platform does not enable.
  const isPlain = !["mmap", "mprotect"].includes(name) || BigInt.asUintN(32, args[2]) <= 7n;
  if (MEMORY_CALLS.includes(name) && isPlain) return changeMemory(pair, name, args);
  if (!ANSWERED_BY_PEER.includes(name)) return enterSystem(pair, "exception");
  const ending = process.handle("exception");
  if (ending) return ending;
  const { written } = kernel.user;
  if (written.length > 0) await remote.call(name, name === "getrandom" ? [args[0], written[0].size] : args);
  for (const { address, size } of written) {
    for (let done = 0; done < size; done += PAGE_BYTES) {
      const at = untagged(address) + BigInt(done);
      machine.memory.write(at, (await remote.read([{ address: at, size: Math.min(PAGE_BYTES, size - done) }]))[0]);
    }
  }
  await remote.setRegisters(machine);
  return undefined;
}

async function changeMemory(pair: Pair, name: string, args: readonly bigint[]): Promise<Ending | undefined> {
  const { process, remote } = pair;
  const { machine, kernel } = process;
  // The descriptors are not the peer's, so it maps zeros and is given the file's bytes.
  const flags = (args[3] & BigInt(MAP.FIXED | MAP.FIXED_NOREPLACE)) | BigInt(MAP.PRIVATE | MAP.ANONYMOUS);
  const result = await remote.call(name, name === "mmap" ? [...args.slice(0, 3), flags, -1, 0] : args);
  if (name === "brk" ? result === args[0] : result >= 0n || result < LAST_ERROR) {
    kernel.space.placement = result;
    return enterSystem(pair, "exception");
  }
  // The peer refused, so ours must do nothing either.
  const number = machine.get("x8");
  machine.set("x8", BigInt(callNumber("sched_yield")));
  const ending = process.handle("exception");
  machine.set("x8", number);
  machine.set("x0", name === "brk" ? kernel.space.heapEnd : BigInt.asUintN(64, result));
  await remote.setRegisters(machine);
  return ending;
}
