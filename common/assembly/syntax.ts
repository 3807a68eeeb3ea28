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
  /** More terms, whose bits an earlier operand has said. */
  readonly given?: readonly Term[];
}

/** How a constant that is no sum of its bits is held. `size` is its width in bits. */
export type Code =
  /** `N:immr:imms`. `unless` leaves out the values that a move of 16 bits, or of a signed byte, could give. */
  | { readonly kind: "bitmask"; readonly size: number; readonly inverted?: boolean; readonly unless?: "wide" | "byte" }
  /** `hw:imm16` */
  | { readonly kind: "wide"; readonly size: number; readonly inverted?: boolean }
  /** A sign, three bits of exponent and four of fraction. */
  | { readonly kind: "float" }
  /** A bit for each of eight bytes. */
  | { readonly kind: "bytes" }
  /** `o0:op1:CRn:CRm:op2` */
  | { readonly kind: "system"; readonly access: "read" | "write" };

/** One way to write a symbol: `text`, then the number if there is one. */
export interface Spelling {
  readonly when?: Bits;
  readonly text: string;
  readonly number?: Formula;
  /** What is written is the constant that `number` holds in this code. */
  readonly code?: Code;
}

/** A `<symbol>` of a template. The first spelling that fits a word is printed, and all are read. */
export interface Value {
  readonly kind: "value";
  /** What a message calls it, such as "an offset". */
  readonly role?: string;
  readonly spellings: readonly Spelling[];
  /** Bits that the instruction ignores wherever the spelling does not say them. They are assembled as zeros. */
  readonly ignored?: number;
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
  /** The last operand is an offset from the instruction, or from its 4 KB page, and so may be written as a label. */
  readonly label?: "byte" | "page";
}

/** The mnemonics and the features are parted by spaces. Only an encoding that the model holds has its template. */
export type CatalogueRow = readonly [
  name: string,
  mnemonics: string,
  features: string,
  template: string,
  bits: Bits,
  ...excluded: Bits[],
];

export interface CataloguePage {
  readonly page: string;
  readonly group: string;
  readonly aliases?: readonly string[];
  readonly encodings: readonly CatalogueRow[];
}

export interface Syntax {
  /** Every encoding of the spec, whether the model holds it or not. Models of format 1 lack this. */
  readonly catalogue?: {
    /** The spec was all of a release. */
    readonly isComplete: boolean;
    readonly pages: readonly CataloguePage[];
    /** The syntax of the encodings that the model lacks, and that share a mnemonic with one that it holds. */
    readonly namesakes: Syntax;
  };
  /**
   * Each form's `unless` has all that its diagram excludes. It can then spell a word that a more specific encoding has
   * taken from it, as `hint #0` spells NOP. Models of format 1 lack this.
   */
  readonly selfContained?: true;
  /** Each distinct part, once. */
  readonly parts: readonly Part[];
  /** By the name of the encoding. The first form that fits a word is printed, and all are read. */
  readonly forms: Readonly<Record<string, readonly Form[]>>;
}
