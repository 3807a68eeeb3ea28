/** Holds an assembler against LLVM, word by word. */
import { type Assembler, AssemblyError } from "../../common/assembly/index.js";
import type { Llvm } from "./llvm.js";

/** From the best to the worst. */
export const VERDICTS = {
  same: "printed as LLVM prints it, and assembled back",
  neither: "printed by neither",
  onlyHere: "unknown to LLVM; assembled back",
  otherText: "printed in another spelling, which both assemble back",
  unprinted: "printed as .inst, though LLVM knows it",
  wrong: "at odds with LLVM, or not assembled back",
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
  const texts = pairs.flatMap(({ word, ours, theirs }) =>
    ours === theirs && tryAssemble(assembler, ours) === word ? [] : [ours, theirs ?? ours],
  );
  const lines = texts.filter((text) => !text.startsWith(".inst"));
  const asLlvmReads = new Map(llvm.assemble(lines).map((word, at) => [lines[at], word]));
  const judge = ({ word, ours, theirs }: Omit<Comparison, "verdict">): Comparison["verdict"] => {
    // A text may drop bits that the instruction ignores, so it is held against LLVM's own reading of it.
    const back = tryAssemble(assembler, ours);
    if (back !== word && (back === undefined || back !== asLlvmReads.get(ours))) return "wrong";
    if (ours === theirs) return "same";
    const read = theirs === undefined ? undefined : tryAssemble(assembler, theirs);
    if (read !== undefined && read !== word && read !== asLlvmReads.get(theirs ?? "")) return "wrong";
    if (ours.startsWith(".inst")) return theirs === undefined ? "neither" : "unprinted";
    if (asLlvmReads.get(ours) === word) return "otherText";
    return theirs === undefined && asLlvmReads.get(ours) === undefined ? "onlyHere" : "wrong";
  };
  return pairs.map((pair) => ({ ...pair, verdict: judge(pair) }));
}
