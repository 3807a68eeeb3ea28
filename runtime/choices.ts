/** Everything that the architecture leaves to an implementation, and what this model does about it. */

export type Answer = boolean | string | number;

/** How long an answer holds. */
export type ChoiceKind =
  /** For a device's whole run: an IMPLEMENTATION DEFINED answer, or a control bit. */
  | "device"
  /** For one instruction: CONSTRAINED UNPREDICTABLE, or an answer that may follow the operands. */
  | "step"
  /** For one element, or one block of bytes. */
  | "element"
  /** It is asked of each element, and the first TRUE ends the loading. */
  | "stop";

type Choice = {
  /** By default `step` for a name that begins `Unpredictable_`, and otherwise `device`. */
  readonly kind?: ChoiceKind;
  readonly meaning: string;
} /** It has no value where the prelude works one out. */ & (
  | { readonly value?: Answer; readonly fixed?: undefined }
  /** A property of the modelled platform that no case can observe. The generator folds it, and no result lists it. */
  | { readonly value: Answer; readonly fixed: true }
);

const OPTION_A = { value: true, meaning: "The registers count up to the end, in Arm's option A" };
const CHECKS_OPTION = { value: false, meaning: "The wrong option is refused even with nothing to do" };
const NO_TAGS = { value: true, fixed: true, meaning: "Memory has no tags" } as const;
const ZERO_UPPER = { value: false, fixed: true, meaning: "No bits lie past the vector length" } as const;

/** A choice that is not listed here is open. Its answer is FALSE, or the first that the pseudocode permits. */
export const CHOICES: Readonly<Record<string, Choice>> = {
  SPAlignmentChecked: { value: true, meaning: "A load or store through a misaligned SP faults, as under Linux" },
  LongerVectorsImplemented: { value: true, meaning: "The device may have longer vectors than the case's" },
  Log2LongestSVL: { meaning: "Its longest streaming vector has 2 to this power bits: 11, or what its profile says" },
  Log2LongestVL: { meaning: "The same outside streaming mode" },
  ShouldBeBitsUndefined: { value: false, kind: "step", meaning: "A word with a wrong should-be bit is UNDEFINED" },
  Unpredictable_CHECKSPNONEACTIVE: { value: false, meaning: "SP's alignment is checked when no element is active" },
  Unpredictable_NONFAULT: { value: false, kind: "stop", meaning: "A first-fault load gives up with no fault" },
  Unpredictable_SVELDNFDATA: { value: false, kind: "element", meaning: "Past FFR, an element is loaded all the same" },
  Unpredictable_SVELDNFZERO: { value: true, kind: "element", meaning: "Otherwise it is zero, not its old value" },
  "CPY* instructions use Option A": OPTION_A,
  "CPYF* instructions use Option A": OPTION_A,
  "SET* instructions use Option A": OPTION_A,
  "SETG* instructions use Option A": OPTION_A,
  "CPY in the forward direction": { value: true, meaning: "A copy that does not overlap goes up through memory" },
  "Implementation option is checked with a cpysize of 0": CHECKS_OPTION,
  "Implementation option is checked with a setsize of 0": CHECKS_OPTION,
  "Implementation option is checked with a stage cpysize of 0": CHECKS_OPTION,
  "Implementation option is checked with a stage setsize of 0": CHECKS_OPTION,
  CopyBlockSize: { kind: "element", meaning: "How many bytes a copy reads before it writes them" },
  StageIsIllFormed: { value: false, kind: "step", meaning: "A copy or set refuses the size that it is to go on with" },
  FailedStoreExclusiveFaults: { value: true, meaning: "A store-exclusive that would fail still faults if unmapped" },
  FailedStoreExclusiveChecksAlignment: { value: true, meaning: "It still faults if misaligned" },
  "DCZID_EL0.BS": { meaning: "DC ZVA clears 4 bytes times 2 to this power" },
  CTR_EL0: { meaning: "The cache type register" },
  CNTFRQ_EL0: { meaning: "The counter's frequency" },
  Unpredictable_CPACHECK: { value: false, fixed: true, meaning: "Pointer arithmetic is not checked" },
  Unpredictable_SVEZEROUPPER: ZERO_UPPER,
  Unpredictable_SMEZEROUPPER: ZERO_UPPER,
  Unpredictable_DEVPAGE2: { value: "Constraint_FAULT", fixed: true, meaning: "There is no Device memory" },
  Unpredictable_CASRETURNOLDVALUE: { value: true, fixed: true, meaning: "No other observer writes memory" },
  "Support trapping of floating-point exceptions": {
    value: false,
    fixed: true,
    meaning: "FPCR's trap enables read as zero",
  },
  "No tag checking of SME LDR & STR instructions": NO_TAGS,
  "No tag checking of SIMD&FP loads and stores in Streaming SVE mode": NO_TAGS,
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
  /** Whether `choose` has no interest in a choice. Compiled code then takes the machine's answer without asking. */
  ignores?(name: string): boolean;
}

export function defaultChoice(name: string): Choice | undefined {
  return Object.hasOwn(CHOICES, name) ? CHOICES[name] : undefined;
}

export function kindOfChoice(name: string): ChoiceKind {
  return defaultChoice(name)?.kind ?? (name.startsWith("Unpredictable_") ? "step" : "device");
}
