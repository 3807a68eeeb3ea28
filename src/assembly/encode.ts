/** From one instruction to its word: tries each form of the mnemonic, and explains the nearest when none fits. */
import type { EncodingInfo } from "../../runtime/definition.js";
import { type Candidate, candidatesOf, complete } from "./candidate.js";
import { badOperands, unknownMnemonic } from "./explain.js";
import { Matcher, type Reading } from "./match.js";
import { canonical } from "./spelling.js";
import type { Syntax } from "./syntax.js";

export class Encoder {
  private readonly byMnemonic = new Map<string, Candidate[]>();

  constructor(
    private readonly syntax: Syntax,
    encodings: readonly EncodingInfo[],
  ) {
    for (const candidate of encodings.flatMap((encoding) => candidatesOf(syntax, encoding))) {
      const { mnemonic } = candidate.form;
      if (mnemonic === undefined) continue;
      const candidates = this.byMnemonic.get(mnemonic) ?? [];
      this.byMnemonic.set(mnemonic, candidates);
      candidates.push(candidate);
    }
  }

  knows(mnemonic: string): boolean {
    return this.byMnemonic.has(mnemonic);
  }

  encode(mnemonic: string, operands: string): number {
    const candidates = this.byMnemonic.get(mnemonic);
    if (!candidates) throw unknownMnemonic(mnemonic, [...this.byMnemonic.keys()]);
    const text = canonical(operands);
    for (const candidate of candidates) {
      for (const { bits } of this.read(candidate, text, false)) {
        const word = complete(candidate, bits);
        if (word !== undefined) return word;
      }
    }
    const attempts = candidates.flatMap((candidate) =>
      this.read(candidate, text, true).flatMap(({ fault, ...reading }) =>
        fault ? [{ ...candidate, ...reading, fault }] : [],
      ),
    );
    throw badOperands(this.syntax.parts, attempts, { mnemonic, operands, text });
  }

  private read({ form, encoding, excluded }: Candidate, text: string, lenient: boolean): Reading[] {
    const matcher = new Matcher(this.syntax.parts, text, excluded, lenient);
    return matcher.read(form.parts, [encoding.mask, encoding.value]);
  }
}
