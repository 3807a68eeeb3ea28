/** LLVM as a witness, in both directions. */
import { spawnSync } from "node:child_process";
import { readElf } from "../../src/elf/index.js";

const ENCODED = /^\s*(.*?)\s*\/\/ (?:.*\n\s*\/\/ )?encoding: \[0x(..),0x(..),0x(..),0x(..)\]/gm;

export class Llvm {
  constructor(private readonly path: string) {}

  /** The text of each word that LLVM knows. */
  disassemble(words: readonly number[], flags: readonly string[] = []): (string | undefined)[] {
    const bytesOf = (word: number): string => [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff).join(" ");
    const results = this.run(
      ["--disassemble", ...flags],
      words.map(bytesOf),
      /:(\d+):\d+: warning: invalid instruction/g,
    );
    return results.map((result) => result?.text);
  }

  /** The word of each line that LLVM takes. */
  assemble(lines: readonly string[]): (number | undefined)[] {
    // LLVM checks the instruction after a prefix, such as MOVPRFX, against it. A breakpoint may follow any.
    const spaced = lines.flatMap((line) => [line, "brk #0"]);
    return this.run([], spaced, /:(\d+):\d+: error:/g).flatMap((result, index) => (index % 2 ? [] : [result?.word]));
  }

  /** The words in the `.text` of a whole source text. */
  program(text: string): number[] {
    const args = ["-triple=aarch64", "-mattr=+all", "-filetype=obj"];
    const { status, stdout, stderr } = spawnSync(this.path, args, { input: `${text}\n`, maxBuffer: 1 << 29 });
    if (status !== 0) throw new Error(String(stderr));
    const code = Buffer.from(readElf(stdout, "the object").sections.find(({ name }) => name === ".text")?.bytes ?? []);
    return Array.from({ length: code.length / 4 }, (_, index) => code.readUInt32LE(4 * index));
  }

  private run(
    flags: string[],
    lines: readonly string[],
    refusal: RegExp,
  ): ({ text: string; word: number } | undefined)[] {
    const args = ["-triple=aarch64", "-mattr=+all", "-show-encoding", ...flags];
    const options = { input: `${lines.join("\n")}\n`, encoding: "utf8", maxBuffer: 1 << 29 } as const;
    const { stdout, stderr, error } = spawnSync(this.path, args, options);
    if (error) throw error;
    const refused = new Set(Array.from(stderr.matchAll(refusal), ([, line]) => Number(line) - 1));
    const results = Array.from(stdout.matchAll(ENCODED), ([, text, ...bytes]) => ({
      text: text.replace(/\s+/g, " "),
      word: Number(`0x${bytes.reverse().join("")}`),
    }));
    if (results.length + refused.size !== lines.length) {
      throw new Error(`${this.path} answered ${results.length + refused.size} of ${lines.length} lines`);
    }
    let next = 0;
    return lines.map((_, index) => (refused.has(index) ? undefined : results[next++]));
  }
}
