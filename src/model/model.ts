import { createAssembler } from "../../common/assembly/index.js";
import type { Core } from "../../runtime/core.js";
import type { EncodingInfo, LeftOut, ModelInfo } from "../../runtime/definition.js";
import type { Machine, MachineOptions } from "../../runtime/machine.js";
import type { Point } from "../../runtime/trace.js";

type Assembler = ReturnType<typeof createAssembler>;

/** A generated model: its instructions, their assembly syntax, and machines that run them. */
export class Model {
  readonly info: ModelInfo;
  private loadedAssembler: Assembler | undefined;

  constructor(readonly core: Core) {
    this.info = core.info;
  }

  createMachine(options: MachineOptions): Machine {
    return this.core.createMachine(options);
  }

  /** The encoding that holds `word`, if this model has one. */
  encodingOf(word: number): EncodingInfo | undefined {
    return this.core.encodingOf(word);
  }

  /** The statements and branches of the pseudocode, as a tracer's `reach` numbers them. */
  points(): readonly Point[] {
    return this.core.points();
  }

  /** The selected encodings that could not be built, each with the reason. Their words are `unknown`. */
  leftOut(): readonly LeftOut[] {
    return this.core.leftOut();
  }

  /** The word for one line of assembly. Throws AssemblyError. */
  assemble(line: string): number {
    return this.assembler.assemble(line);
  }

  disassemble(word: number): string {
    return this.assembler.disassemble(word);
  }

  get assembler(): Assembler {
    this.loadedAssembler ??= createAssembler(this.core);
    return this.loadedAssembler;
  }
}
