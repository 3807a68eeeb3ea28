/** Holds an assembler against LLVM, word by word. */
import { type Assembler, AssemblyError } from "../../src/assembly/index.js";
import type { Llvm } from "./llvm.js";

/** From the best to the worst. */
export const VERDICTS = {
  same: "printed as LLVM prints it, and assembled back",
  neither: "printed by neither",
  onlyHere: "unknown to LLVM; assembled back",
  otherText: "printed in another spelling, which both assemble back",
  unprinted: "printed as .inst, though LLVM knows it",
  wrong: "printed or assembled wrongly",
} as const;

export interface Comparison {
  readonly word: number;
  readonly verdict: keyof typeof VERDICTS;
  readonly ours: string;
  readonly theirs: string | undefined;
}

/** The word of a line, unless the line is refused. */
export function tryAssemble(assembler: Assembler, line: string): number | undefined {
  try {
    return assembler.assemble(line);
  } catch (error) {
    if (error instanceof AssemblyError) return undefined;
    throw error;
  }
}

export function compareWithLlvm(assembler: Assembler, words: readonly number[], llvm: Llvm): Comparison[] {
  const pairs = llvm.disassemble(words).map((theirs, index) => {
    return { word: words[index], ours: assembler.disassemble(words[index]), theirs };
  });
  const differing = pairs.filter(({ ours, theirs }) => ours !== theirs && !ours.startsWith(".inst"));
  const asLlvmReads = new Map(
    llvm.assemble(differing.map(({ ours }) => ours)).map((word, at) => [differing[at], word]),
  );
  return pairs.map((pair) => {
    const { word, ours, theirs } = pair;
    const judge = (): Comparison["verdict"] => {
      if (tryAssemble(assembler, ours) !== word) return "wrong";
      if (ours === theirs) return "same";
      if (theirs !== undefined && (tryAssemble(assembler, theirs) ?? word) !== word) return "wrong";
      if (ours.startsWith(".inst")) return theirs === undefined ? "neither" : "unprinted";
      if (asLlvmReads.get(pair) === word) return "otherText";
      return theirs === undefined && asLlvmReads.get(pair) === undefined ? "onlyHere" : "wrong";
    };
    return { ...pair, verdict: judge() };
  });
}
