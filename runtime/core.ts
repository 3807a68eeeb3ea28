import type { Decoder, EncodingInfo, LeftOut, ModelInfo, ModuleLoader } from "./definition.js";
import { type InstructionSet, Machine, type MachineOptions } from "./machine.js";
import type { Point } from "./trace.js";

const GROUP_SHIFT = 21;

/** A generated model bound to the runtime: it finds a word's encoding and makes machines. */
export class Core implements InstructionSet {
  /** The encodings that a word's top eleven bits allow, filled as words are met. */
  private readonly candidates = new Map<number, EncodingInfo[]>();
  private readonly decoders = new Map<EncodingInfo, Decoder>();
  private readonly tracedDecoders = new Map<EncodingInfo, Decoder>();

  constructor(
    readonly info: ModelInfo,
    private readonly load: ModuleLoader,
  ) {}

  createMachine(options: MachineOptions): Machine {
    return new Machine(this, options);
  }

  /** The encoding that holds `word`, if this model has one. */
  encodingOf(word: number): EncodingInfo | undefined {
    const top = word >>> GROUP_SHIFT;
    let candidates = this.candidates.get(top);
    if (!candidates) {
      candidates = this.info.encodings.filter(({ mask, value }) => ((word ^ value) & mask) >>> GROUP_SHIFT === 0);
      this.candidates.set(top, candidates);
    }
    return candidates.find(
      ({ mask, value, excluded }) =>
        (word & mask) >>> 0 === value && !excluded?.some((other) => (word & other.mask) >>> 0 === other.value),
    );
  }

  /** Whether a word that no encoding of this model holds is one that its release leaves unallocated. */
  isUnallocated(word: number): boolean {
    if (!this.info.whole) return false;
    return !this.leftOut().some(({ pattern }) => (word & pattern.mask) >>> 0 === pattern.value);
  }

  decoderOf(encoding: EncodingInfo, traced: boolean): Decoder {
    const known = traced ? this.tracedDecoders : this.decoders;
    let decoder = known.get(encoding);
    if (!decoder) {
      decoder = this.load(`${traced ? "traced" : "pages"}/${encoding.page}`).decoders[encoding.name];
      known.set(encoding, decoder);
    }
    return decoder;
  }

  /** The statements and branches that a tracer's `reach` numbers. */
  points(): readonly Point[] {
    return this.load("points").points;
  }

  /** The selected encodings that could not be built. Their words are `unknown`. */
  leftOut(): readonly LeftOut[] {
    return this.load("left-out").leftOut;
  }

  syntax(): unknown {
    return this.load("syntax").syntax;
  }
}
