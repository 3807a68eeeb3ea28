/** What the readers make of `.asl` files and of Arm's releases. Pseudocode is still text here. */
import { fieldMask } from "../../runtime/definition.js";
import type { Source, Span } from "../syntax/source.js";

export type Group = "sme" | "sve" | "simd" | "base" | "other";

/** The words for which `(word & mask) >>> 0 === value`. */
export interface BitPattern {
  readonly mask: number;
  readonly value: number;
}

export interface Field {
  readonly name: string;
  readonly low: number;
  readonly width: number;
}

export const maskOf = ({ low, width }: Field): number => fieldMask(low, width);

/** What one `<symbol>` of an assembler template stands for. */
export interface SymbolExplanation {
  /** As the template writes it, such as `<Wv>`. */
  readonly name: string;
  /** Arm's prose for this encoding's variant, or the definition in an `.asl` file. */
  readonly text: string;
  readonly span: Span;
  /** Which of the two `text` is. */
  readonly form: "prose" | "definition";
  /** The fields that a release says hold the symbol, such as `i3h:i3l`. */
  readonly encodedIn?: string;
  /** A release's value table: `bits` has an entry, with digits 0, 1 and x, for each of `columns`. */
  readonly table?: {
    readonly columns: readonly string[];
    readonly rows: readonly { readonly bits: readonly string[]; readonly text: string }[];
  };
}

export interface Encoding extends BitPattern {
  /** Unique in the spec. */
  readonly name: string;
  /** The bit diagram. */
  readonly span: Span;
  /** Every named field of the diagram, those that this encoding fixes too. */
  readonly fields: readonly Field[];
  /** Words that match `mask` and `value` but are not this encoding: the `!=` constraints. */
  readonly excluded: readonly BitPattern[];
  /** Bits drawn as `(0)` and `(1)`. They are not in `mask`. */
  readonly shouldBe: BitPattern;
  /** Absent on an alias page. Encodings of one class share one object. */
  readonly decode?: Source;
  /** The assembler template, in Arm's notation. */
  readonly template: string;
  readonly symbols: readonly SymbolExplanation[];
  /** On an alias page: the instruction that this spells, and when disassembly prefers it (such as "Unconditionally"). */
  readonly equivalent?: { readonly page: string; readonly template: string; readonly condition: string };
}

export interface Page {
  /** The file's name without its extension, such as `fadd_za_zw`. */
  readonly name: string;
  readonly title: string;
  readonly file: string;
  readonly group: Group;
  /** A fault in the user's own page stops `generate`; one in a release's page leaves its encodings out. */
  readonly origin: "own" | "release";
  readonly isAlias: boolean;
  readonly encodings: readonly Encoding[];
  /** Runs after each encoding's decode. */
  readonly sharedDecode?: Source;
  readonly operation?: Source;
}

export interface Spec {
  /** The release's name, such as `ISA_A64_xml_A_profile-2025-09`, or `asl` where there is none. */
  readonly release: string;
  /** SHA-256 of what was read, the same wherever the input lies and however it was packed. */
  readonly inputHash: string;
  /** The selected pages and their aliases, sorted by name. A user's page has replaced the release's of that name. */
  readonly pages: readonly Page[];
  /** The same, whether they are selected or not. */
  readonly allPages: readonly Page[];
  /** `allPages` are all that a release has. */
  readonly isComplete: boolean;
  /** They are all the pages of a release. */
  readonly whole: boolean;
  /** The release's shared pseudocode, in blocks of declarations. */
  readonly shared: readonly Source[];
  /** Declarations in the user's `.asl` files. They replace the release's of the same signature. */
  readonly own: readonly Source[];
  /** Every `FEAT_` name in the release, selected or not. */
  readonly features: readonly string[];
  /** What the user should be told, such as which of an archive's releases was taken. */
  readonly notes: readonly string[];
}

/** The part of a spec that is compiled. */
export type Code = Pick<Spec, "pages" | "shared" | "own">;
