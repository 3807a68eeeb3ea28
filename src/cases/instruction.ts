/** What to tell a person about a word: its assembly, why it is unknown, and how to read its registers' lanes. */

import { printable } from "../../common/text/errors.js";
import type { Model } from "../model/model.js";
import type { Case, Result } from "./case.js";
import type { LaneFormat, LaneSize } from "./lanes.js";

/** `add za.s[w8, 0, vgx2], { z0.s, z1.s }, z0.s  (0xc1201810, add_za_zzv_2x1)` */
export function describeInstruction(model: Model, { word, asm }: Case): string {
  const encoding = model.encodingOf(Number(word));
  if (encoding) return printable(`${model.disassemble(Number(word))}  (${word}, ${encoding.name})`);
  return typeof asm === "string" ? `${printable(asm)}  (${word})` : `.inst ${word}`;
}

/** `trap (ZA off)` */
export function describeOutcome({ outcome, detail }: Result): string {
  return typeof detail === "string" ? `${outcome} (${printable(detail)})` : outcome;
}

/** `Unpredictable_CHECKSPNONEACTIVE = false, MemoryAfterFault = any value` */
export function describeChoices(choices: NonNullable<Result["choices"]>): string {
  return printable(choices.map(({ name, value }) => `${name} = ${value ?? "any value"}`).join(", "));
}

/** Why the model's outcome for this case is `unknown`. */
export function whyUnknown(model: Model, { word }: Case, { detail }: Result): string {
  if (detail) return printable(`the pseudocode hands the word to an encoding that this model lacks (${detail})`);
  const leftOut = model.leftOut().find(({ pattern }) => (Number(word) & pattern.mask) >>> 0 === pattern.value);
  if (leftOut) return printable(`${leftOut.name} was left out of this model: ${leftOut.reason.split("\n", 1)[0]}`);
  const { release, encodings } = model.info;
  return printable(`none of this model's ${encodings.length} encodings (${release}) holds the word`);
}

/** What an instruction takes its lanes for. `mixed` is integers in some registers and floating point in others. */
export type Reading = LaneFormat["kind"] | "mixed";

/** By mnemonic, in A64's naming scheme: [pattern, inputs, results]. It affects only how lanes are typed and shown. */
const READINGS: readonly (readonly [RegExp, Reading, Reading])[] = [
  [/^[su]cvtf/, "integer", "float"],
  [/^(fj?cvt[amnpz][su]|flogb)/, "float", "integer"],
  [/^bfscale/, "mixed", "bfloat"],
  [/^(fscale|fexpa|ftsmul|ftssel)/, "mixed", "float"],
  [/^bf/, "bfloat", "bfloat"],
  [/^f/, "float", "float"],
  [/^(mov|ld|st|zip|uzp|trn|sel|luti|zero|rev|dup|tb[lx]|ext|\.inst)/, "bits", "bits"],
];

/** What `Operands` needs of a model. */
type Disassembler = Pick<Model, "disassemble"> & { readonly assembler: Pick<Model["assembler"], "laneSizes"> };

/** How an instruction divides and reads its vectors. */
export class Operands {
  readonly assembly: string;
  readonly inputs: Reading;
  readonly results: Reading;
  private readonly sizes: ReadonlyMap<string, number>;

  constructor(model: Disassembler, word: number) {
    this.assembly = model.disassemble(word);
    this.sizes = model.assembler.laneSizes(word);
    [, this.inputs, this.results] = READINGS.find(([pattern]) => pattern.test(this.assembly)) ?? [
      0,
      "integer",
      "integer",
    ];
  }

  /** The lane size that the operands give a register, if they name it with one. */
  sizeOf(register: string): LaneSize | undefined {
    return this.sizes.get(register.replace(/\[.*/, "")) as LaneSize | undefined;
  }

  /** How to show a register, or `undefined` if it has no lanes. */
  formatOf(register: string, reading: Reading = this.results): LaneFormat | undefined {
    if (!register.startsWith("z")) return undefined;
    const size = this.sizeOf(register);
    if (size === undefined) return { size: this.sizeOf("za") ?? 32, kind: "bits" };
    return { size, kind: reading === "mixed" ? "bits" : reading };
  }
}
