/** From one instruction to its word: tries each form of the mnemonic. */
import { type Candidate, candidatesOf, complete, type Diagram, formsOf } from "./candidate.js";
import { AssemblyError, quote } from "./error.js";
import { ambiguous, badOperands } from "./explain.js";
import { respellings } from "./idioms.js";
import { stateWriteOf } from "./llvm.js";
import { COST, Matcher } from "./match.js";
import type { Reading } from "./reading.js";
import { canonical } from "./spelling.js";
import type { Form, Syntax } from "./syntax.js";

/** Makes the errors for text that may be sound, though no encoding here fits it. */
export interface Outside {
  noMnemonic(mnemonic: string, known: Iterable<string>): AssemblyError;
  /** `fault` is what is wrong if the nearest form was meant. `isFar` says that the text is not much like it. */
  noOperands(mnemonic: string, operands: string, fault: AssemblyError, isFar: boolean): AssemblyError;
}

export class Encoder {
  /** Filled as mnemonics are met, so that assembling one line starts quickly. */
  private readonly byMnemonic = new Map<string, readonly Candidate[]>();
  private readonly encodingsByMnemonic = new Map<string, Diagram[]>();
  private words: ReadonlySet<string> | undefined;

  constructor(
    private readonly syntax: Syntax,
    encodings: readonly Diagram[],
    private readonly outside?: Outside,
  ) {
    for (const encoding of encodings) {
      for (const { mnemonic } of formsOf(syntax, encoding)) {
        const list = this.encodingsByMnemonic.get(mnemonic ?? "") ?? [];
        if (mnemonic && list.at(-1) !== encoding) this.encodingsByMnemonic.set(mnemonic, [...list, encoding]);
      }
    }
  }

  /** Every word that the operands of some form have, such as `lsl` and `vgx2`. */
  get vocabulary(): ReadonlySet<string> {
    this.words ??= new Set(
      this.syntax.parts
        .flatMap((part) =>
          typeof part === "string" ? part : part.kind === "value" ? part.spellings.map(({ text }) => text) : [],
        )
        .flatMap((text) => text.toLowerCase().match(/\w+/g) ?? []),
    );
    return this.words;
  }

  /** Whether the mnemonic is one of the model's, or an idiom for one. */
  has(mnemonic: string): boolean {
    return this.meant(mnemonic).length > 0;
  }

  /** Whether the last operand of some form of `mnemonic` may be a label, and what its offset counts from. */
  labelOf(mnemonic: string): Form["label"] {
    return this.meant(mnemonic).find(({ form }) => form.label)?.form.label;
  }

  /** The word, if the operands fit a form as they stand. */
  tryEncode(mnemonic: string, operands: string): number | undefined {
    const text = canonical(operands);
    return this.find(mnemonic, text) ?? this.findByIdiom(mnemonic, text);
  }

  /** An error shows the operands as they were `written`, before their symbols became numbers. */
  encode(mnemonic: string, operands: string, written: string = operands): number {
    const word = this.tryEncode(mnemonic, operands);
    if (word !== undefined) return word;
    const [text, candidates] = [canonical(operands), this.meant(mnemonic)];
    if (candidates.length === 0) {
      const known = this.encodingsByMnemonic.keys();
      throw this.outside?.noMnemonic(mnemonic, known) ?? new AssemblyError(`no instruction ${quote(mnemonic)}`);
    }
    const attempts = candidates.flatMap((candidate) =>
      this.read(candidate, text, true).flatMap(({ fault, ...reading }) =>
        fault ? [{ ...candidate, ...reading, fault }] : [],
      ),
    );
    const fault = badOperands(this.syntax.parts, attempts, { mnemonic, operands: written, text });
    const isFar = attempts.every(({ cost }) => cost >= COST.otherShape);
    throw this.outside?.noOperands(mnemonic, operands, fault, isFar) ?? fault;
  }

  private find(mnemonic: string, text: string): number | undefined {
    const found = new Map<number, string>();
    for (const candidate of this.candidates(mnemonic)) {
      for (const { bits } of this.read(candidate, text, false)) {
        const word = complete(candidate, bits);
        if (word !== undefined) found.set(word, candidate.encoding.name);
      }
    }
    if (found.size > 1) throw ambiguous(found);
    return found.keys().next().value;
  }

  private findByIdiom(mnemonic: string, text: string): number | undefined {
    for (const other of respellings(`${mnemonic} ${text}`)) {
      const space = other.indexOf(" ");
      const word = this.find(other.slice(0, space), other.slice(space + 1));
      if (word !== undefined) return word;
    }
    return mnemonic === "msr" && this.has(mnemonic) ? stateWriteOf(text) : undefined;
  }

  private meant(mnemonic: string): readonly Candidate[] {
    const own = this.candidates(mnemonic);
    return own.length > 0 ? own : respellings(`${mnemonic} 0`).flatMap((text) => this.candidates(text.split(" ")[0]));
  }

  private candidates(mnemonic: string): readonly Candidate[] {
    let candidates = this.byMnemonic.get(mnemonic);
    if (!candidates) {
      candidates = (this.encodingsByMnemonic.get(mnemonic) ?? [])
        .flatMap((encoding) => candidatesOf(this.syntax, encoding))
        .filter(({ form }) => form.mnemonic === mnemonic);
      if (candidates.length > 0) this.byMnemonic.set(mnemonic, candidates);
    }
    return candidates;
  }

  private read({ form, encoding, excluded }: Candidate, text: string, lenient: boolean): Reading[] {
    return new Matcher(this.syntax.parts, text, excluded, lenient).read(form.parts, [encoding.mask, encoding.value]);
  }
}
