/** What a model holds and what it lacks, for `list`, for `--only`, and for saying why a word or a mnemonic is outside it. */
import type { Core } from "../../runtime/core.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import { findNamed, type Named, selectNamed } from "../select.js";
import { counted } from "../text/counted.js";
import { printable } from "../text/errors.js";
import { fits } from "./bits.js";
import { formsOf } from "./candidate.js";
import { printForm, shortenLists } from "./print.js";
import type { Bits, Syntax } from "./syntax.js";

/** What the catalogue and the assembler need of a model. */
export type SyntaxSource = Pick<Core, "syntax" | "encodingOf"> &
  Partial<Pick<Core, "leftOut">> & {
    readonly info: Pick<Core["info"], "encodings"> & Partial<Pick<Core["info"], "release" | "whole">>;
  };

export interface Entry extends Named {
  /** Arm's template. A model of format 1 has only an example. It is empty for an encoding that the model lacks. */
  readonly syntax: string;
  readonly bits: Bits;
  readonly excluded: readonly Bits[];
}

export class Catalogue {
  /** In the order of the model's `info.encodings`. */
  readonly held: readonly Entry[];
  /** The other encodings of its spec. */
  readonly lacking: readonly Entry[];
  /** The two together are all that a release has. */
  readonly isComplete: boolean;

  constructor(private readonly core: SyntaxSource) {
    const syntax = core.syntax() as Syntax;
    const all = new Map<string, Entry>();
    for (const { page, group, aliases, encodings } of syntax.catalogue?.pages ?? []) {
      for (const [name, mnemonics, features, template, bits, ...excluded] of encodings) {
        const [names, tested] = [mnemonics, features].map((list) => list.match(/\S+/g) ?? []);
        all.set(name, {
          name,
          page,
          group,
          aliases,
          mnemonics: names,
          features: tested,
          syntax: template,
          bits,
          excluded,
        });
      }
    }
    this.held = core.info.encodings.map((encoding) => all.get(encoding.name) ?? entryOf(encoding, syntax));
    for (const { name } of this.held) all.delete(name);
    this.lacking = [...all.values()];
    this.isComplete = syntax.catalogue?.isComplete ?? false;
  }

  /** The encodings of the model that the names stand for. Throws a UsageError, which speaks of `option`. */
  select(names: readonly string[], option?: string): Entry[] {
    const excuse = (name: string): string | undefined => this.explainName(name);
    const cure = (name: string): string | undefined =>
      this.isComplete ? undefined : `If Arm has it, ${this.cure(name)}`;
    return selectNamed(this.held, names, { holder: "the model", option, others: this.lacking, excuse, cure });
  }

  /** Why the model has nothing of a name that its spec has. */
  explainName(name: string, shown: string = name): string | undefined {
    const entries = findNamed(this.lacking, name);
    if (entries.length === 0) return undefined;
    const start = `this model has no \`${shown}\`, though ${this.release} has ${counted(entries.length, "encoding")} of it`;
    return `${start}: ${this.reason(entries, findNamed(this.lacking, shown).length === entries.length ? shown : name)}`;
  }

  /** Why the model lacks an encoding of its spec, and what would hold it. */
  explainEntry(entry: Entry): string {
    return `${entry.name} (${entry.mnemonics[0]}, in the group ${entry.group}), which this model lacks: ${this.reason([entry], entry.page)}`;
  }

  /** The encoding of the spec that has a word which the model lacks. */
  lackingWith(word: number): Entry | undefined {
    const entries = this.lacking.filter(
      ({ bits, excluded }) => fits(word, bits) && !excluded.some((one) => fits(word, one)),
    );
    return entries.find(({ bits }) => entries.every((other) => !(other.bits[0] & ~bits[0]))) ?? entries[0];
  }

  /** Why no encoding of the model has this word. */
  explainWord(word: number): string {
    const narrowest = this.lackingWith(word);
    if (narrowest) return `it is ${this.explainEntry(narrowest)}`;
    const left = this.core.leftOut?.().find(({ pattern }) => fits(word, [pattern.mask, pattern.value]));
    if (left) return printable(`it is ${left.name}, which could not be built: ${left.reason}`);
    if (!this.isComplete) return `this model has no encoding for it: ${this.cure(groupOf(word))}`;
    const cure = this.core.info.whole ? "" : "; only a model generated with no --only calls such a word undefined";
    return `no encoding of ${this.release} has it${cure}`;
  }

  /** How to get a model that has more than this one. */
  cure(only: string): string {
    const spec = this.isComplete ? "" : " from Arm's release";
    return `generate a model${spec} that has it, with \`aslmodel generate RELEASE --only ${only} --out DIR\`, and give --model DIR`;
  }

  private get release(): string {
    return this.core.info.release === "asl" ? "its spec" : (this.core.info.release ?? "its spec");
  }

  private reason(entries: readonly Entry[], only: string): string {
    const leftOut = this.core.leftOut?.() ?? [];
    const reasons = entries.map((entry) => leftOut.find(({ name }) => name === entry.name)?.reason);
    return reasons.every(Boolean) ? printable(`it could not be built: ${reasons[0]}`) : this.cure(only);
  }
}

/** The part of the A64 encoding space in which a word lies, which is mostly told by its bits 31 and 28:25. */
export function groupOf(word: number): "sme" | "sve" | "simd" | "base" {
  const space = (word >>> 25) & 0b1111;
  if (space === 0b0000 && word >>> 31) return "sme";
  if (space === 0b0010) return "sve";
  // Memory copy and set lie among the loads and stores of SIMD registers.
  if ((word & 0x3f200c00) === 0x1d000400) return "base";
  return (space & 0b0110) === 0b0110 ? "simd" : "base";
}

/** A model of format 1 has no catalogue. */
function entryOf(encoding: EncodingInfo, syntax: Syntax): Entry {
  const { name, page, group, features, mask, value } = encoding;
  const forms = formsOf(syntax, encoding).filter(({ mnemonic }) => mnemonic);
  const examples = [0, ~mask].flatMap((free) =>
    forms.map((form) => printForm(syntax.parts, form, (value | free) >>> 0)),
  );
  const mnemonics = [...new Set(forms.flatMap(({ mnemonic }) => mnemonic ?? []))];
  const example = shortenLists(examples.find(Boolean)?.text ?? mnemonics[0] ?? "");
  return { name, page, group, features, mnemonics, syntax: example, bits: [mask, value], excluded: [] };
}
