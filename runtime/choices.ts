/** Everything that the architecture leaves to an implementation, and what this model does about it. */

export type Answer = boolean | string | number;

interface Choice {
  readonly value: Answer;
  /** A property of the modelled platform that no case can observe. The generator folds it, and no result lists it. */
  readonly fixed?: true;
  readonly meaning: string;
}

/** A choice that is not listed here is open. Its answer is FALSE, or the first that the pseudocode permits. */
export const CHOICES: Readonly<Record<string, Choice>> = {
  SPAlignmentChecked: { value: true, meaning: "A load or store through a misaligned SP faults, as under Linux" },
  LongerVectorsImplemented: { value: true, meaning: "The longest implemented vector is 2048 bits, not the case's" },
  ShouldBeBitsUndefined: { value: false, meaning: "A word with a wrong should-be bit is UNDEFINED" },
  Unpredictable_CHECKSPNONEACTIVE: { value: false, meaning: "SP's alignment is checked when no element is active" },
  Unpredictable_CPACHECK: { value: false, fixed: true, meaning: "Pointer arithmetic is not checked" },
  "Support trapping of floating-point exceptions": {
    value: false,
    fixed: true,
    meaning: "FPCR's trap enables read as zero",
  },
  "No tag checking of SME LDR & STR instructions": { value: true, fixed: true, meaning: "Memory has no tags" },
  "No tag checking of SIMD&FP loads and stores in Streaming SVE mode": {
    value: true,
    fixed: true,
    meaning: "Memory has no tags",
  },
};

/** A choice on which a result depended. */
export interface ChoiceMade {
  readonly name: string;
  /** The answer given. Absent where the architecture allows any value: the model then used zero. */
  readonly value?: Answer;
  /** The permitted answers, unless they are TRUE and FALSE. */
  readonly options?: Options;
}

export type Options = readonly string[] | { readonly low: number; readonly high: number };

export interface Question {
  readonly name: string;
  readonly options?: Options;
}

/** Answers each occurrence of a choice. Where it gives `undefined`, the machine's own answer holds. */
export interface Chooser {
  choose?(question: Question): Answer | undefined;
  /** The bits of an UNKNOWN value, or of a counter. They are cut to `width`. */
  unknown?(name: string, width: number): bigint | undefined;
}

export function defaultChoice(name: string): Choice | undefined {
  return Object.hasOwn(CHOICES, name) ? CHOICES[name] : undefined;
}
