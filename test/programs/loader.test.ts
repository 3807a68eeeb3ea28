import fc from "fast-check";
import { expect, test } from "vitest";
import { readElf } from "../../src/elf/index.js";
import { checkProgram, layoutOf, load } from "../../src/programs/loader.js";
import { BASE, CODE, elfOf, patched } from "../elf/support.js";
import { capped, tempFile } from "../support/index.js";
import { system } from "./system.js";

const file = elfOf([0xd503201f]);
const SEGMENT = 64;

function loaded(bytes: Uint8Array, argv = ["a.out"], environment: string[] = []) {
  const { kernel, machine } = system();
  machine.memory.clear();
  const elf = readElf(bytes, "a.out");
  checkProgram(elf, "a.out", machine.memory.limit);
  load({ kernel, elf, layout: layoutOf(elf), argv, environment });
  return kernel;
}

/** With a second program header, of this type, over the bytes at 0xc0. */
function withHeader(type: number, bytes: Buffer) {
  const copy = patched(patched(patched(patched(file, 56, 2, 2), 120, 4, type), 128, 8, 0xc0), 152, 8, bytes.length);
  bytes.copy(copy, 0xc0);
  return copy;
}

test("the stack holds the arguments, the environment and the auxiliary vector", () => {
  const { machine, user } = loaded(patched(file, 16, 2, 3), ["a.out", "one"], ["A=b"]);
  const sp = machine.get("sp");
  const [count, name, first, end, variable, last, ...rest] = user.readWords(sp, 46);
  expect([sp % 16n, count, end, last]).toEqual([0n, 2n, 0n, 0n]);
  expect([name, first, variable].map((address) => user.readPath(address))).toEqual(["a.out", "one", "A=b"]);
  const auxiliary = new Map(rest.flatMap((key, at) => (at % 2 ? [] : [[Number(key), rest[at + 1]]])));
  const base = machine.get("pc") - BigInt(CODE);
  expect(base).toBeGreaterThan(BASE);
  expect([3, 5, 6, 9].map((key) => auxiliary.get(key))).toEqual([base + 64n, 1n, 4096n, machine.get("pc")]);
  expect([base, sp].map((address) => machine.memory.permissionsAt(address))).toEqual([5, 3]);
});

test.each([
  ["dynamically linked (it asks for /lib/ld.so)", withHeader(3, Buffer.from("/lib/ld.so\0"))],
  ["shared library", withHeader(2, patched(Buffer.alloc(16), 0, 8, 1))],
  ["an object file", patched(file, 16, 2, 1)],
  ["no segment to load", patched(file, SEGMENT, 4, 0)],
  ["is in no executable segment", patched(file, SEGMENT + 4, 4, 6)],
  ["outside the addresses", patched(file, SEGMENT + 40, 8, 2 ** 60)],
  ["--memory allows 64", patched(file, SEGMENT + 40, 8, 2 ** 40)],
])("refuses: %s", (cause, bytes) => {
  expect(() => loaded(bytes)).toThrow(cause);
});

test("refuses more than 2 MiB of arguments", () => {
  expect(() => loaded(file, ["a.out", "x".repeat(1 << 21)])).toThrow("more than 2 MiB");
});

test("a damaged program is loaded, or refused as bad input", () => {
  const two = patched(patched(withHeader(1, Buffer.alloc(8)), 136, 8, BASE + 0x800), 160, 8, 0x2000);
  const value = fc.oneof(
    fc.bigInt(-2n, 300n),
    fc.bigInt(BigInt(BASE - 0x2000), BigInt(BASE + 0x2000)),
    fc.nat(63).map((bit) => (1n << BigInt(bit)) - 1n),
  );
  const edit = fc.tuple(fc.integer({ min: 2, max: 21 }), value);
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      try {
        loaded(edits.reduce((bytes, [word, bits]) => patched(bytes, word * 8, 8, bits), two));
        outcomes.add("loaded");
      } catch (error) {
        outcomes.add(error.name === "InputError" ? "refused" : error.message);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(outcomes).toEqual(new Set(["loaded", "refused"]));
});

test.each([
  ["built for x86-64, not AArch64", [tempFile("a.out", patched(file, 18, 2, 62))]],
  ["--memory allows 2048", [tempFile("a.out", patched(file, SEGMENT + 40, 8, 2 ** 40))]],
  ["this model lacks the base instructions", [tempFile("a.out", file), "--help"]],
  ["--limit takes a whole number", ["--limit", "soon", "a.out"]],
  ["give a program to run", []],
])("exec exits 125: %s", (cause, args) => {
  expect(capped(["exec", ...args])).toMatchObject({ status: 125, stdout: "", stderr: expect.stringContaining(cause) });
});
