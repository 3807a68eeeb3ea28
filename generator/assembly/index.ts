/** Derives a model's assembly syntax from the templates, the symbols and the aliases of its pages. */
import { ANY, both } from "../../common/assembly/bits.js";
import type { Bits, Form, Syntax } from "../../common/assembly/syntax.js";
import { addTo } from "../lists.js";
import type { BitPattern, Encoding, Page } from "../read/spec.js";
import { type Diagnostic, SpecError } from "../syntax/diagnostic.js";
import { readCondition, reservedWords } from "./condition.js";
import { impliedBy, type Solved, solveEquivalence } from "./equivalence.js";
import { draftsOf } from "./form.js";
import { intersect } from "./patterns.js";
import { PartPool } from "./pool.js";
import { checkRoundTrip } from "./round-trip.js";
import { templateSpan } from "./template.js";
import { otherElementSizes } from "./variants.js";

export const bitsOf = ({ mask, value }: BitPattern): Bits => [mask, value];

/**
 * The syntax of the `built` encodings. An encoding with a problem has no syntax, and neither do the words for which
 * an alias with a problem may be the preferred one.
 */
export function deriveSyntax(
  pages: readonly Page[],
  built: ReadonlySet<string>,
): { syntax: Syntax; problems: Diagnostic[] } {
  const aliases = new Map<string, Encoding[]>();
  for (const alias of pages.flatMap((page) => page.encodings)) {
    if (alias.equivalent) addTo(aliases, alias.equivalent.page, alias);
  }
  const deriver = new Deriver(aliases);
  const forms = pages
    .filter((page) => !page.isAlias)
    .flatMap((page) =>
      page.encodings
        .filter(({ name }) => built.has(name))
        .map((encoding) => [encoding.name, deriver.formsOf(encoding, page)] as const),
    )
    .filter(([, found]) => found.some(({ mnemonic }) => mnemonic));
  const syntax: Syntax = { selfContained: true, parts: deriver.pool.parts, forms: Object.fromEntries(forms) };
  return { syntax, problems: deriver.problems };
}

interface Instruction {
  readonly base: Encoding;
  readonly page: Page;
  /** The words that are UNDEFINED for their bits alone. */
  readonly reserved: readonly Bits[];
}

class Deriver {
  readonly pool = new PartPool();
  readonly problems: Diagnostic[] = [];
  private readonly reported = new Set<string>();
  /** The user's own encodings, by all that their text is made of. */
  private readonly ownByText = new Map<string, Encoding>();

  /** `aliases` are by the page of the instruction that they spell. */
  constructor(private readonly aliases: ReadonlyMap<string, readonly Encoding[]>) {}

  /** In the order in which disassembly tries them. */
  formsOf(base: Encoding, page: Page): Form[] {
    const [preferred, undecided, unknown, neverPreferred]: Form[][] = [[], [], [], []];
    const dialect = base.decode?.dialect ?? "asl0";
    const reserved = reservedWords(base, `${base.decode?.text}\n${page.sharedDecode?.text}`, dialect);
    const instruction = { base, page, reserved };
    for (const alias of this.aliases.get(page.name) ?? []) {
      if (!alias.equivalent || !both(bitsOf(alias), bitsOf(base))) continue;
      const { condition } = alias.equivalent;
      const preference = this.attempt(() => readCondition(alias, condition, dialect));
      const forms = preference && this.attempt(() => this.spellAlias(alias, instruction, preference.patterns));
      if (condition === "Never") neverPreferred.push(...(forms?.preferred ?? []));
      else if (!forms) unknown.push({ parts: [], ...wordsOf(alias, base, preference?.patterns ?? [ANY], []) });
      else (preference.isDecided ? preferred : undecided).push(...forms.preferred);
      neverPreferred.push(...(forms?.others ?? []));
    }
    const own = this.attempt(() => {
      const forms = this.spell(base, instruction, [ANY]);
      if (page.origin === "own") checkRoundTrip(base, this.pool.parts, forms);
      return forms;
    });
    if (own && page.origin === "own") this.checkDistinct(base, own);
    return [...preferred, ...undecided, ...unknown, ...(own ?? [{ parts: [] }]), ...neverPreferred];
  }

  /** An alias with arithmetic of its own may be written for words where it is not preferred, as `lsl w0, w1, #0` is. */
  private spellAlias(
    alias: Encoding,
    of: Instruction,
    patterns: readonly Bits[],
  ): Record<"preferred" | "others", Form[]> {
    const solved = solveEquivalence(alias, of.base);
    const narrowed = intersect(intersect(patterns, impliedBy(alias, of.base)), solved?.patterns ?? [ANY]);
    return {
      preferred: this.spell(alias, of, narrowed, solved),
      others: solved ? this.spell({ ...alias, excluded: [] }, of, solved.patterns, solved) : [],
    };
  }

  /** The forms of `encoding`, which is the instruction or an alias of it, for the words that match one of `patterns`. */
  private spell(encoding: Encoding, instruction: Instruction, patterns: readonly Bits[], solved?: Solved): Form[] {
    const { base, page, reserved } = instruction;
    const tied = patterns.reduce((mask, [more]) => mask & more, -1);
    const fields = [
      ...encoding.fields,
      ...base.fields.filter(({ name }) => !encoding.fields.some((own) => own.name === name)),
    ];
    const [mask, value] = both(bitsOf(encoding), bitsOf(base)) ?? ANY;
    const [decode, shared, operation] = [base.decode, page.sharedDecode, page.operation].map((one) => one?.text ?? "");
    const pseudocode = { decode, whole: [decode, shared, operation].join("\n") };
    const context = { pseudocode, tied, reserved, solved: solved?.meanings };
    return [encoding.template, ...otherElementSizes(encoding.template, operation && pseudocode.whole)]
      .flatMap((template) => draftsOf({ ...encoding, mask, value, fields, template }, context))
      .map(({ mnemonic, when, pieces, label }) => {
        const words = wordsOf(encoding, base, intersect(patterns, [when]), [...reserved, ...base.excluded.map(bitsOf)]);
        return { mnemonic, parts: this.pool.sequence(pieces), ...words, ...(label && { label }) };
      });
  }

  /** Catches the copy of an instruction that was given new bits and kept its template. */
  private checkDistinct(encoding: Encoding, forms: readonly Form[]): void {
    const key = JSON.stringify([forms, encoding.excluded]);
    const twin = this.ownByText.get(key);
    this.ownByText.set(key, encoding);
    if (!twin) return;
    const message = `${encoding.name} is written exactly as ${twin.name} is, so the assembler could not tell them apart`;
    this.problems.push({ span: templateSpan(encoding), message, suggestion: "change the mnemonic or an operand" });
  }

  private attempt<T>(derive: () => T): T | undefined {
    try {
      return derive();
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      for (const problem of error.diagnostics) {
        const key = `${problem.span.source.file} ${problem.span.start} ${problem.message}`;
        if (!this.reported.has(key)) this.problems.push(problem);
        this.reported.add(key);
      }
      return undefined;
    }
  }
}

/** Which of the words of `base` a form is for. Nothing is said where it is for all of them. */
function wordsOf(
  encoding: Encoding,
  base: Encoding,
  patterns: readonly Bits[],
  reserved: readonly Bits[],
): Pick<Form, "when" | "unless"> {
  const when = patterns
    .map((bits) => both(bits, bitsOf(encoding)))
    .filter((bits): bits is Bits => bits !== undefined && both(bits, bitsOf(base)) !== undefined)
    .map(([mask, value]): Bits => [(mask & ~base.mask) >>> 0, (value & ~base.mask) >>> 0]);
  const unless = [...reserved, ...(encoding === base ? [] : encoding.excluded.map(bitsOf))];
  return { ...(!when.some(([mask]) => mask === 0) && { when }), ...(unless.length > 0 && { unless }) };
}
