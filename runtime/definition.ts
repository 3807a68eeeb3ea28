/** What a generated model is made of. */
import type { Point } from "./trace.js";

/** The layout of a model's folder and of the types in this file. */
export const MODEL_FORMAT = 2;

/** The words for which `(word & mask) >>> 0 === value`. */
export interface BitPattern {
  readonly mask: number;
  readonly value: number;
}

/** The bits of a word that a field takes. */
export function fieldMask(low: number, width: number): number {
  return (2 ** width - 1) * 2 ** low;
}

export interface EncodingInfo extends BitPattern {
  readonly name: string;
  readonly page: string;
  /** `sme`, `sve`, `simd`, `base` or `other`. */
  readonly group: string;
  /** The fields that have a bit outside `mask`. */
  readonly fields: readonly (readonly [name: string, low: number, width: number])[];
  /** Words that match `mask` and `value` but are not this encoding. No word is in two encodings. */
  readonly excluded?: readonly BitPattern[];
  /** Bits outside `mask` that should have this value. */
  readonly shouldBe?: BitPattern;
  /** The features that the page's pseudocode tests for this encoding. */
  readonly features: readonly string[];
}

export interface LeftOut {
  readonly name: string;
  readonly page: string;
  readonly group: string;
  /** The stage that it did not pass. */
  readonly stage: "parse" | "check" | "generate";
  readonly reason: string;
  readonly pattern: BitPattern;
}

/** A question whose answer is one of `options`, a whole number, or else TRUE or FALSE. */
export interface ChoiceInfo {
  readonly name: string;
  readonly options?: readonly string[];
  readonly isInteger?: true;
}

export interface ModelInfo {
  readonly format: number;
  readonly release: string;
  readonly inputHash: string;
  /** Whether it was generated with `--reference`. */
  readonly reference: boolean;
  /** It was generated from all of a release, so a word that no encoding has is unallocated. */
  readonly whole?: boolean;
  /** The features that `without` can name. */
  readonly features: readonly string[];
  /** The open questions that it can ask. A model of format 1 does not list them. */
  readonly choices?: readonly ChoiceInfo[];
  readonly encodings: readonly EncodingInfo[];
}

/** A decoded word, ready to run on the workspace. */
export type Operation = () => void;

export interface Decoder {
  readonly decode: (word: number) => Operation;
  /** Decoding reads registers, so its result is not kept. Nor is that of a decode that makes a choice. */
  readonly volatile?: true;
  /** The instruction can stop after it has written a register, so the registers are saved first. */
  readonly stopsLate?: true;
  /** Decoding depends on no more of the state than a compiled block does. */
  readonly suitsBlocks?: true;
}

/** The modules of a model, by their path in its folder. Each is loaded when first needed. */
export interface Modules {
  [page: `${"pages" | "traced"}/${string}`]: { readonly decoders: Readonly<Record<string, Decoder>> };
  points: { readonly points: readonly Point[] };
  "left-out": { readonly leftOut: readonly LeftOut[] };
  /** The assembly syntax, which only common/assembly interprets. */
  syntax: { readonly syntax: unknown };
}

export type ModuleLoader = <Path extends keyof Modules>(path: Path) => Modules[Path];
