/** Loads a program into the model at the addresses that QEMU has for it, and gives both the same stack. */
import { UsageError } from "../../../runtime/outcome.js";
import { EXECUTE, READ, WRITE } from "../../../runtime/state/memory.js";
import type { Elf } from "../../elf/index.js";
import { PAGE, pageDown } from "../linux/address-space.js";
import { callNumber } from "../linux/call-names.js";
import { MAP } from "../linux/memory-calls.js";
import { STACK_SIZE } from "../linux/process-calls.js";
import { load } from "../loader.js";
import type { Process } from "../process.js";
import { Pair } from "./pair.js";
import type { Recorder } from "./recorder.js";
import { bufferOf } from "./register-map.js";
import type { Remote } from "./remote.js";

/** In a space of its own, no stray address of the program's is one of QEMU's. */
const RESERVED = 1n << 37n;
const MOVZ = { mask: 0x7fffffe0, value: 0x52800000 } as const;

export function addressOptions({ segments }: Elf): string[] {
  return segments.every(({ address, size }) => address + size < RESERVED / 2n) ? ["-R", `${RESERVED >> 30n}G`] : [];
}

/** Whether any instruction puts the number of `prctl` in a register, as one must to change a vector length. */
export function mayCallPrctl({ segments }: Elf): boolean {
  const wanted = MOVZ.value | (callNumber("prctl") << 5);
  return segments.some(({ bytes, executable }) => {
    const code = bufferOf(bytes);
    for (let at = 0; executable && at + 4 <= code.length; at += 4) {
      if ((code.readInt32LE(at) & MOVZ.mask) === wanted) return true;
    }
    return false;
  });
}

export async function startPair(process: Process, remote: Remote, recorder: Recorder): Promise<Pair> {
  const { elf, kernel, machine } = process;
  const permissions = READ | WRITE | (elf.executableStack ? EXECUTE : 0);
  const guard = await remote.call("mmap", [0, BigInt(STACK_SIZE) + PAGE, 0, MAP.PRIVATE | MAP.ANONYMOUS, -1, 0]);
  if (guard < 0n) throw new UsageError("QEMU has no room for the program's stack");
  const stackBottom = guard + PAGE;
  await remote.call("mprotect", [stackBottom, STACK_SIZE, permissions]);
  process.layout = { bias: remote.entry - elf.entry, stackBottom };
  load(process);
  kernel.space.heapStart = kernel.space.heapEnd = await remote.call("brk", [0]);
  kernel.signals.placeReturnCode(remote.helper);

  const pair = new Pair(process, remote, recorder, stackBottom);
  const sp = machine.get("sp");
  await pair.give([{ address: sp, size: Number(stackBottom + BigInt(STACK_SIZE) - sp) }]);
  // QEMU maps whole pages of the file, so it has other bytes around each segment.
  const edges = elf.segments.flatMap(({ address, bytes }) => [
    address,
    address + BigInt(Math.max(0, bytes.length - 1)),
  ]);
  const pages = edges.map((edge) => Number(pageDown(edge + process.layout.bias) / PAGE));
  for (const [page, bytes] of await pair.differingPages(pages)) machine.memory.write(BigInt(page) * PAGE, bytes);
  for (const { address, bytes } of elf.segments) machine.memory.write(address + process.layout.bias, bytes);
  await remote.setRegisters(machine);
  return pair;
}
