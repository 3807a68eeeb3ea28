/** A model's assembly syntax: the plain data that generator/assembly writes, and that is read here in both directions. */

/** The words for which `(word & mask) >>> 0 === value`. */
export type Bits = readonly [mask: number, value: number];

/** The bits `word[low + width - 1 : low]` as an unsigned number, times `weight`. */
export type Term = readonly [low: number, width: number, weight: number];

/** A number held in a word: `offset` plus the terms, which run from the heaviest to the lightest. */
export interface Formula {
  readonly terms: readonly Term[];
  readonly offset: number;
  readonly modulo?: number;
  /** The numbers that are allowed, where the bits could hold more. */
  readonly range?: readonly [least: number, most: number];
}

/** One way to write a symbol: `text`, then the number if there is one. */
export interface Spelling {
  readonly when?: Bits;
  readonly text: string;
  readonly number?: Formula;
}

/** A `<symbol>` of a template. The first spelling that fits a word is printed, and all are read. */
export interface Value {
  readonly kind: "value";
  /** What a message calls it, such as "an offset". */
  readonly role?: string;
  readonly spellings: readonly Spelling[];
}

/** Alternatives, or an optional part. The first option that fits a word is printed, and all are read. */
export interface Choice {
  readonly kind: "choice";
  readonly options: readonly { readonly when?: Bits; readonly parts: Sequence }[];
}

/** Registers in braces. */
export interface List {
  readonly kind: "list";
  readonly members: readonly Sequence[];
}

/** ZA tiles in braces, held as one bit for each 64-bit tile, from bit `low` up. */
export interface Tiles {
  readonly kind: "tiles";
  readonly low: number;
}

/** A string is literal text, as it is printed. */
export type Part = string | Value | Choice | List | Tiles;

/** Indexes into `Syntax.parts`. */
export type Sequence = readonly number[];

/** One way to write some or all of an encoding's words. */
export interface Form {
  /** Absent where the spec prefers a syntax that could not be derived: these words are not printed. */
  readonly mnemonic?: string;
  readonly parts: Sequence;
  /** The form is for the words that match one of these. */
  readonly when?: readonly Bits[];
  readonly unless?: readonly Bits[];
}

export interface Syntax {
  /** Each distinct part, once. */
  readonly parts: readonly Part[];
  /** By the name of the encoding. The first form that fits a word is printed, and all are read. */
  readonly forms: Readonly<Record<string, readonly Form[]>>;
}
