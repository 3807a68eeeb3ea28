/** Respells and damages a model's own disassembly, to try the assembler on. */

import { type Assembler, AssemblyError } from "../../common/assembly/index.js";
import { formatWord } from "../../common/assembly/word.js";
import type { Core } from "../../runtime/core.js";
import type { Random } from "../../src/vectors/random.js";
import { tryAssemble } from "./compare.js";
import type { Llvm } from "./llvm.js";
import { wordsOf } from "./spec.js";

type Edit = (text: string, random: Random) => string;

const NUMBER = /(?<![\w.#-])#?(\d+)(?![\w.])/g;
const PIECES = [
  ..."{}[](),-+*:#./; \t0189zxwpbhsdq\"'\\\u00a0\u2013\0é😀",
  "za",
  "vgx2",
  "vgx4",
  "0x",
  "//",
  "/*",
  "*/",
];

/** Each keeps the meaning. */
const RESPELLINGS: readonly Edit[] = [
  (text) => text.toUpperCase(),
  (text) => text.replace(/, vgx2(?=\], \{)|, vgx4(?=\], \{ [^,}]+(?: - |(?:,[^,}]+){3}))/, ""),
  (text) =>
    text.replace(/\{ (z\d+\.\w), (z\d+\.\w) \}/g, (list, one, two) => (follows(one, two) ? `{${one}-${two}}` : list)),
  (text) => text.replace(/z(\d+)(\.\w) - z(\d+)\.\w/g, (_, first, size, last) => writtenOut(+first, +last, size)),
  (text) => text.replace(NUMBER, "#$1"),
  (text) => text.replace(NUMBER, "$1"),
  (text) => text.replace(NUMBER, (_, digits) => `#0x${Number(digits).toString(16)}`),
  (text) => text.replace(NUMBER, (_, digits) => `#(2 * ${digits} - ${digits})`),
  (text) => text.replace(/ ?([,{}]) ?/g, "$1"),
  (text, random) => text.replace(/[,[\]{}]/g, (mark) => `${random.pick(["", " ", "\t"])}${mark} `),
  (text) => text.replaceAll(" ", "\u00a0").replaceAll("-", "\u2013"),
  (text, random) =>
    `${random.pick(["\t", "loop: ", "1:", "/* a */ "])}${text}${random.pick([" // b", " ; c", ";", "\r"])}`,
];

const DAMAGE: readonly Edit[] = [
  (text, random) => replaceOne(text, /\d+/g, random, (digits) => String(Number(digits) + random.between(-4, 4))),
  (text, random) => replaceOne(text, /\d+/g, random, () => String(random.pick([8, 16, 31, 32, 64, 256, 2 ** 32]))),
  (text, random) => replaceOne(text, /(?<=\.)\w/g, random, () => random.pick([..."bhsdq"])),
  (text, random) => replaceOne(text, /\w+|\S/g, random, (token) => random.pick(["", token + token, `${token} `])),
  (text, random) => replaceOne(text, /, [^,[\]{}]+/g, random, () => ""),
  (text, random) => replaceOne(text, /./gu, random, (one) => random.pick(["", one]) + random.pick(PIECES)),
  (text, random) => text.slice(0, random.below(text.length)),
];

const numberOf = (register: string): number => Number.parseInt(register.slice(1), 10);
const follows = (one: string, two: string): boolean => (numberOf(one) + 1) % 32 === numberOf(two);

function writtenOut(first: number, last: number, size: string): string {
  return Array.from({ length: last - first + 1 }, (_, index) => `z${first + index}${size}`).join(", ");
}

function replaceOne(text: string, pattern: RegExp, random: Random, change: (found: string) => string): string {
  const found = [...text.matchAll(pattern)];
  if (found.length === 0) return text;
  const { 0: old, index } = random.pick(found);
  return text.slice(0, index) + change(old) + text.slice(index + old.length);
}

export interface FuzzResult {
  readonly faults: string[];
  /** Each damaged line that was taken, with its word. */
  readonly taken: Map<string, number>;
  readonly refused: string[];
}

/**
 * A respelled line must give its word. A damaged one must give a word that prints and assembles back, or else an
 * AssemblyError of one line.
 */
export function fuzz(core: Core, assembler: Assembler, count: number, random: Random): FuzzResult {
  const result: FuzzResult = { faults: [], taken: new Map(), refused: [] };
  const fault = (line: string, what: unknown): number => result.faults.push(`${JSON.stringify(line)}: ${what}`);
  for (let round = 0; round < count; round++) {
    const [word] = wordsOf(core, random.pick(core.info.encodings), 1, random);
    const text = word === undefined ? ".inst" : assembler.disassemble(word);
    if (text.startsWith(".inst")) continue;
    const respelled = RESPELLINGS.reduce((line, edit) => (random.chance(0.25) ? edit(line, random) : line), text);
    if (tryAssemble(assembler, respelled) !== word) fault(respelled, `does not give ${formatWord(word)}`);
    let damaged = text;
    do damaged = random.pick(DAMAGE)(damaged, random);
    while (random.chance(0.3));
    try {
      const other = assembler.assemble(damaged);
      result.taken.set(damaged, other);
      const printed = assembler.disassemble(other);
      if (!core.encodingOf(other) || assembler.assemble(printed) !== other) fault(damaged, `gives ${printed}`);
    } catch (error) {
      result.refused.push(damaged);
      if (!(error instanceof AssemblyError) || /\p{Cc}|undefined|NaN/u.test(error.message)) fault(damaged, error);
    }
  }
  return result;
}

/** Lines that LLVM would not answer with one word or one error: they have a comment, a string or a label. */
export const isForLlvm = (line: string): boolean =>
  /^[a-z]\w* [\w ,.#{}[\]()+*/:-]*$/.test(line) && !/\/[/*]|^\w+ +:/.test(line);

/** The lines that both take, but for different words. */
export function disagreements(taken: ReadonlyMap<string, number>, llvm: Llvm): string[] {
  const lines = [...taken.keys()].filter(isForLlvm);
  return llvm
    .assemble(lines)
    .flatMap((word, at) =>
      word === undefined || word === taken.get(lines[at]) ? [] : `${lines[at]}: LLVM gives ${formatWord(word)}`,
    );
}
