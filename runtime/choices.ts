/** Everything that the architecture leaves to an implementation, and what this model does about it. */

interface Choice {
  readonly value: boolean;
  /** A property of the modelled platform that no case can observe. The generator folds it, and no result lists it. */
  readonly fixed?: true;
  readonly meaning: string;
}

/** A choice that is not listed here is open, and FALSE. */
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
  readonly value?: boolean;
}

export function defaultChoice(name: string): Choice | undefined {
  return Object.hasOwn(CHOICES, name) ? CHOICES[name] : undefined;
}
