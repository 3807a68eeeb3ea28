import type { Core } from "../../runtime/core.js";

/** A line that is not an instruction of the model. The message names the operand and what is allowed there. */
export class AssemblyError extends Error {
  override readonly name = "AssemblyError";
}

export interface Assembler {
  /** The word that one line of assembly stands for. Throws an AssemblyError. */
  assemble(line: string): number;
  /** LLVM's text for a word, or `.inst 0x...` where the model has none. */
  disassemble(word: number): string;
  /** The lane size in bits that a word's operands give its registers, by name: `z0` to `z31`, `p0` to `p15`, `za`. */
  laneSizes(word: number): ReadonlyMap<string, number>;
}

export function createAssembler(_core: Core): Assembler {
  return {
    assemble(line) {
      throw new AssemblyError(`unknown instruction \`${line}\``);
    },
    disassemble: (word) => `.inst 0x${word.toString(16).padStart(8, "0")}`,
    laneSizes: () => new Map(),
  };
}
