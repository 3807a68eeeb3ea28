/** From one instruction to its word: tries each form of the mnemonic. */
import type { EncodingInfo } from "../../runtime/definition.js";
import { type Candidate, candidatesOf, complete, formsOf } from "./candidate.js";
import { ambiguous, badOperands, unknownMnemonic } from "./explain.js";
import { Matcher } from "./match.js";
import type { Reading } from "./reading.js";
import { canonical } from "./spelling.js";
import type { Syntax } from "./syntax.js";

export class Encoder {
  /** Filled as mnemonics are met, so that assembling one line starts quickly. */
  private readonly byMnemonic = new Map<string, readonly Candidate[]>();
  private known: ReadonlySet<string> | undefined;

  constructor(
    private readonly syntax: Syntax,
    private readonly encodings: readonly EncodingInfo[],
  ) {}

  get mnemonics(): ReadonlySet<string> {
    this.known ??= new Set(
      Object.values(this.syntax.forms).flatMap((forms) => forms.flatMap((form) => form.mnemonic ?? [])),
    );
    return this.known;
  }

  encode(mnemonic: string, operands: string): number {
    const candidates = this.candidates(mnemonic);
    if (candidates.length === 0) throw unknownMnemonic(mnemonic, [...this.mnemonics]);
    const text = canonical(operands);
    const found = new Map<number, string>();
    for (const candidate of candidates) {
      for (const { bits } of this.read(candidate, text, false)) {
        const word = complete(candidate, bits);
        if (word !== undefined) found.set(word, candidate.encoding.name);
      }
    }
    if (found.size > 1) throw ambiguous(found);
    for (const word of found.keys()) return word;
    const attempts = candidates.flatMap((candidate) =>
      this.read(candidate, text, true).flatMap(({ fault, ...reading }) =>
        fault ? [{ ...candidate, ...reading, fault }] : [],
      ),
    );
    throw badOperands(this.syntax.parts, attempts, { mnemonic, operands, text });
  }

  private candidates(mnemonic: string): readonly Candidate[] {
    const candidates =
      this.byMnemonic.get(mnemonic) ??
      this.encodings
        .filter((encoding) => formsOf(this.syntax, encoding).some((form) => form.mnemonic === mnemonic))
        .flatMap((encoding) => candidatesOf(this.syntax, encoding))
        .filter(({ form }) => form.mnemonic === mnemonic);
    if (candidates.length > 0) this.byMnemonic.set(mnemonic, candidates);
    return candidates;
  }

  private read({ form, encoding, excluded }: Candidate, text: string, lenient: boolean): Reading[] {
    return new Matcher(this.syntax.parts, text, excluded, lenient).read(form.parts, [encoding.mask, encoding.value]);
  }
}
