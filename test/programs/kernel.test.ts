import fc from "fast-check";
import { expect, test } from "vitest";
import { CALL_NAMES } from "../../src/programs/linux/call-names.js";
import { Exit } from "../../src/programs/linux/errno.js";
import { KeptOutput, MAX_KEPT_OUTPUT } from "../../src/programs/streams.js";
import { tempDir } from "../support/index.js";
import { DATA, E, system } from "./system.js";

const ANONYMOUS = 0x22;
const ones = (bits: number) => (1n << BigInt(bits)) - 1n;

function thrownBy(action: () => void) {
  try {
    action();
  } catch (thrown) {
    return thrown;
  }
  return undefined;
}

test("a call that is not there gives ENOSYS, and one note", () => {
  const { call, notes } = system();
  expect([call("socket"), call("socket"), call("clone"), call(9999)]).toEqual(Array(4).fill(E.NOSYS));
  expect(notes).toEqual([
    "system call 198 (socket) is not supported, and got ENOSYS",
    "system call 220 (clone) is not supported, and got ENOSYS",
    "system call 9999 is not supported, and got ENOSYS",
  ]);
  for (let number = 1000; number < 2000; number++) call(number);
  expect(notes).toHaveLength(100);
});

// The rules are those of Linux's sve.rst and sme.rst. QEMU does not follow the first, so it is no witness.
test("a call keeps the low 128 bits of Z, and clears P and FFR", () => {
  const { machine, call } = system();
  for (const name of ["z31", "p15", "ffr"]) machine.set(name, ones(machine.widthOf(name)));
  call("getpid");
  expect(["z31", "p15", "ffr", "fpsr"].map((name) => machine.get(name))).toEqual([ones(128), 0n, 0n, 0n]);
});

test("a call leaves streaming mode and keeps ZA, until the streaming length changes", () => {
  const { machine, call } = system();
  machine.set("svcr", 3n);
  for (const name of ["z0", "za[63]", "zt0"]) machine.set(name, 5n);
  expect(call("prctl", 63, 64)).toBe(64);
  expect(["svcr", "z0", "za[63]", "zt0"].map((name) => machine.get(name))).toEqual([2n, 0n, 5n, 5n]);
  expect(call("prctl", 63, 128)).toBe(128);
  expect([machine.svl, machine.vl, machine.get("svcr")]).toEqual([1024, 256, 0n]);
});

test("prctl gives only the lengths that the device has", () => {
  const { call } = system({ profile: { svl: [512, 256], without: ["FEAT_SVE"] } });
  expect([16, 48, 256, 24].map((bytes) => call("prctl", 63, bytes))).toEqual([32, 32, 64, E.INVAL]);
  expect([call("prctl", 63, 32 | (1 << 18)), call("prctl", 64), call("prctl", 51)]).toEqual([32, 64, E.INVAL]);
});

test("memory stops at the cap, and a program that keeps asking is killed", () => {
  const { call, notes, kernel } = system({ mebibytes: 4 });
  kernel.space.heapStart = kernel.space.heapEnd = 0x100000n;
  const block = call("mmap", 0, 3 << 20, 3, ANONYMOUS, -1, 0);
  expect(block).toBeGreaterThan(0);
  expect([call("mmap", 0, 1 << 20, 3, ANONYMOUS, -1, 0), call("brk", 0x200000)]).toEqual([E.NOMEM, 0x100000]);
  expect(notes).toEqual(["the program reached the memory cap of 4 MiB (--memory), and got ENOMEM"]);
  expect([call("munmap", block, 1 << 20), call("brk", 0x200000)]).toEqual([0, 0x200000]);
  const thrown = thrownBy(() => {
    for (let tries = 0; tries < 1000; tries++) call("mmap", 0, 1 << 20, 3, ANONYMOUS, -1, 0);
  });
  expect(thrown).toMatchObject({ ending: { signal: 9 } });
});

test("a call can't use memory that the program could not", () => {
  const { call, stdout } = system();
  const readOnly = call("mmap", 0, 4096, 1, ANONYMOUS, -1, 0);
  expect([call("getrandom", readOnly, 8), call("write", 1, readOnly, 4097)]).toEqual([E.FAULT, E.FAULT]);
  expect(stdout.bytes).toHaveLength(0);
});

test("time follows the count of instructions, and random bytes the seed", () => {
  const { machine, call } = system();
  machine.retired = 2_000_000_007;
  call("clock_gettime", 0, DATA);
  const time = new BigUint64Array(machine.memory.read(DATA, 16).buffer);
  expect([...time]).toEqual([BigInt(Date.UTC(2025, 0, 1) / 1000 + 2), 7n]);
  const [first, again, other] = [1, 1, 2].map((seed) => {
    const own = system({ seed });
    return own.text(own.call("getrandom", DATA, 16));
  });
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

test("output that is kept has a limit", () => {
  const output = new KeptOutput();
  output.write(new Uint8Array(MAX_KEPT_OUTPUT));
  expect(thrownBy(() => output.write(new Uint8Array(1)))).toMatchObject({ code: "ENOSPC" });
});

test("any call with any arguments gives a result or ends the program", () => {
  const argument = fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(0, 0, 1, 2, 3, 4, 8, 0x22, 0x32, 0o102, 4096, -1, -100, DATA, DATA) },
    { weight: 2, arbitrary: fc.constantFrom("file", "sub", ".", "", "new") },
    { weight: 1, arbitrary: fc.nat(63).map((bit) => 1n << BigInt(bit)) },
  );
  const step = fc.tuple(fc.constantFrom(...CALL_NAMES.values()), fc.array(argument, { minLength: 6, maxLength: 6 }));
  const succeeded = new Set();
  fc.assert(
    fc.property(fc.array(step, { minLength: 300, maxLength: 300 }), (steps) => {
      const { call, kernel, machine } = system({ dir: tempDir({ file: "text", "sub/deep": "" }), mebibytes: 4 });
      call("openat", -100, "file", 2);
      call("openat", -100, "sub", 0);
      for (const [name, args] of steps) {
        // Modes that shut the owner out would leave files that the test can't remove.
        if (!machine.memory.allows(DATA, 0x8000, 0) || /chmod|mkdir|umask/.test(name)) continue;
        const thrown = thrownBy(() => call(name, ...args) >= 0 && succeeded.add(name));
        if (thrown !== undefined && !(thrown instanceof Exit)) throw thrown;
      }
      kernel.files.closeAll();
    }),
    { seed: 1, numRuns: 50, endOnFailure: true },
  );
  expect(succeeded.size).toBeGreaterThan(60);
});
