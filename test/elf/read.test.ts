import fc from "fast-check";
import { expect, test } from "vitest";
import { readElf, readElfFile, SymbolTable } from "../../src/elf/index.js";
import { tempDir } from "../support/index.js";
import { BASE, CODE, elfOf, patched } from "./support.js";

const NOP = 0xd503201f;
const file = elfOf(Array(6).fill(NOP), { __first: [0, 8], first: [0, 8], inner: [4, 0], $x: [0, 0], tail: [12, 0] });
const at = (offset: number) => BigInt(BASE + CODE + offset);

test("reads the segments, sections and symbols", () => {
  const elf = readElf(file, "a.out");
  expect(elf).toMatchObject({ type: "executable", entry: at(0), interpreter: undefined });
  expect(elf.segments).toMatchObject([{ address: BigInt(BASE), size: 280n, executable: true, writable: false }]);
  expect(elf.sections.map(({ name }) => name)).toEqual(["", ".text", ".symtab", ".strtab"]);
  expect(elf.sections[1]).toMatchObject({ executable: true, bytes: file.subarray(CODE, CODE + 24) });
  expect(elf.symbols.map(({ kind }) => kind)).toEqual(["function", "function", "label", "mapping", "label"]);
});

test("names an address after the function or label that holds it", () => {
  const table = new SymbolTable(readElf(file, "a.out"), 0x1000n);
  const names = [-4, 0, 4, 8, 12, 20, 24].map((offset) => table.nameOf(at(offset) + 0x1000n));
  expect(names).toEqual([undefined, "first", "first+0x4", undefined, "tail", "tail+0x8", undefined]);
});

test("a name can't drive a terminal", () => {
  expect(readElf(elfOf([NOP], { "a\x1b[2J": [0, 4] }), "a.out").symbols[0].name).toBe("a\\u001b[2J");
});

test.each([
  ["not an ELF file: it is empty", new Uint8Array()],
  ["it is a script", Buffer.from("#!/bin/sh\n")],
  ["built for x86-64, not AArch64", patched(file, 18, 2, 62)],
  ["big-endian", patched(patched(file, 5, 1, 2), 18, 2, 183 << 8)],
  ["32-bit", patched(file, 4, 1, 1)],
  ["ELF type 4", patched(file, 16, 2, 4)],
  ["the limit is 1024", patched(file, 56, 2, 0xffff)],
  ["larger in the file than in memory", patched(file, 64 + 40, 8, 1)],
  ["past the end of the address space", patched(file, 64 + 16, 8, -1)],
  ["cut short: it has 200 bytes, and segment 0 ends at 280", file.subarray(0, 200)],
  ["a string table is missing", patched(file, 62, 2, 9)],
])("refuses: %s", (cause, bytes) => {
  expect(() => readElf(bytes, "a.out")).toThrow(new RegExp(`^a\\.out: .*${cause}`));
});

test("refuses a folder and a missing file", () => {
  expect(() => readElfFile(tempDir())).toThrow("not a regular file");
  expect(() => readElfFile(`${tempDir()}/absent`)).toThrow("absent: no such file");
});

test("a file that is cut anywhere is refused", () => {
  for (let size = 4; size < file.length; size++) expect(() => readElf(file.subarray(0, size), "")).toThrow("cut short");
});

test("a damaged file is read, or refused as bad input", () => {
  const value = fc.oneof(fc.bigInt(-2n, 700n), fc.bigInt(0n, (1n << 64n) - 1n));
  const edit = fc.tuple(fc.nat(file.length - 8), fc.constantFrom(1, 2, 4, 8), value);
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), (edits) => {
      const bytes = edits.reduce((damaged, [to, size, bits]) => patched(damaged, to, size, bits), file);
      try {
        new SymbolTable(readElf(bytes, "a.out")).nameOf(at(4));
        outcomes.add("read");
      } catch (error) {
        outcomes.add(error.name);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(outcomes).toEqual(new Set(["read", "InputError"]));
});
