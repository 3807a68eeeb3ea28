/** What a generated model is made of. */
import type { Point } from "./trace.js";

/** The layout of a model's folder and of the types in this file. */
export const MODEL_FORMAT = 1;

/** The words for which `(word & mask) >>> 0 === value`. */
export interface BitPattern {
  readonly mask: number;
  readonly value: number;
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

export interface ModelInfo {
  readonly format: number;
  readonly release: string;
  readonly inputHash: string;
  /** Whether it was generated with `--reference`. */
  readonly reference: boolean;
  /** The features that `without` can name. */
  readonly features: readonly string[];
  readonly encodings: readonly EncodingInfo[];
}

/** A decoded word, ready to run on the workspace. */
export type Operation = () => void;

export interface Decoder {
  readonly decode: (word: number) => Operation;
  /** Decoding reads registers or makes a choice, so its result is not kept. */
  readonly volatile?: true;
  /** The instruction can stop after it has written a register, so the registers are saved first. */
  readonly stopsLate?: true;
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
