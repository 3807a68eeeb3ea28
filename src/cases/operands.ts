import type { Model } from "../model/model.js";
import type { LaneFormat, LaneSize } from "./lanes.js";
import { NO_SIGNS, probeSigns, type Signs } from "./signs.js";

/** What an instruction takes its lanes for. `mixed` is integers in some registers and floating point in others. */
export type Reading = LaneFormat["kind"] | "mixed";

/** By mnemonic, in A64's naming scheme: [pattern, inputs, results]. It affects only how lanes are typed and shown. */
const READINGS: readonly (readonly [RegExp, Reading, Reading])[] = [
  [/^[su]cvtf/, "integer", "float"],
  [/^(fj?cvt[amnpz][su]|flogb)/, "float", "integer"],
  [/^bfscale/, "mixed", "bfloat"],
  [/^(fscale|fexpa|ftsmul|ftssel)/, "mixed", "float"],
  [/^bf(?!(i|m|c|xil) )/, "bfloat", "bfloat"],
  [/^f/, "float", "float"],
  [/^(mov|ld|st|zip|uzp|trn|sel|luti|zero|rev|dup|tb[lx]|ext|\.inst)/, "bits", "bits"],
];

/** What `Operands` needs of a model. With no machines, it can't tell which lanes are unsigned. */
type Source = Pick<Model, "disassemble"> &
  Partial<Pick<Model, "createMachine">> & { readonly assembler: Pick<Model["assembler"], "laneSizes"> };

/** How an instruction divides and reads its vectors. */
export class Operands {
  readonly assembly: string;
  readonly inputs: Reading;
  readonly results: Reading;
  /** The lane size of each register that the operands name with one. */
  readonly sizes: ReadonlyMap<string, number>;

  constructor(
    private readonly model: Source,
    readonly word: number,
    private knownSigns?: Signs,
  ) {
    this.assembly = model.disassemble(word);
    this.sizes = model.assembler.laneSizes(word);
    const found = READINGS.find(([pattern]) => pattern.test(this.assembly));
    this.inputs = found?.[1] ?? "integer";
    this.results = found?.[2] ?? "integer";
  }

  /** Which lanes are unsigned. The first use runs the instruction some thousands of times. */
  get signs(): Signs {
    const { model } = this;
    const hasIntegers = this.inputs === "integer" || this.results === "integer";
    this.knownSigns ??= hasIntegers && model.createMachine ? probeSigns(model as Model, this) : NO_SIGNS;
    return this.knownSigns;
  }

  /** The lane size that the operands give a register, if they name it with one. */
  sizeOf(register: string): LaneSize | undefined {
    return this.sizes.get(register.replace(/\[.*/, "")) as LaneSize | undefined;
  }

  /** The same as a source, for a register that is the destination too, as in `uqxtnb z0.b, z0.h`. */
  inputSizeOf(register: string): LaneSize | undefined {
    const [, number] = /^z(\d+)$/.exec(register) ?? [];
    if (number === undefined) return this.sizeOf(register);
    const [, lane, scalar] =
      new RegExp(`.*\\b(?:[zv]${number}\\.\\d*([bhsdq])|([bhsdq])${number})\\b`).exec(this.assembly) ?? [];
    return (lane ?? scalar) ? ((8 << "bhsdq".indexOf(lane ?? scalar)) as LaneSize) : this.sizeOf(register);
  }

  /** How to show a register as a result or, given `inputs`, as an input. It is `undefined` if there are no lanes. */
  formatOf(register: string, inputs?: Reading): LaneFormat | undefined {
    if (!register.startsWith("z")) return undefined;
    const size = inputs ? this.inputSizeOf(register) : this.sizeOf(register);
    if (size === undefined) return { size: this.sizeOf("za") ?? 32, kind: "bits" };
    const reading = inputs ?? this.results;
    if (reading !== "integer") return { size, kind: reading === "mixed" ? "bits" : reading };
    const isUnsigned = (): boolean => (inputs && this.signs.inputs[register]) ?? this.signs.result;
    return {
      size,
      kind: reading,
      get unsigned() {
        return isUnsigned();
      },
    };
  }
}
