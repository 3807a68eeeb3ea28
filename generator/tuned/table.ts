/** The shared functions that runtime/float answers faster than their compiled pseudocode. */

export interface Tuned {
  /** The function's name in ASL. */
  name: string;
  /** The types of its parenthesised arguments: "bits(N)", "integer", "boolean", "enumeration", "FPCR" or "FPMR". */
  args: readonly string[];
  result: string;
  /** The export of runtime/float that takes and returns values. */
  implementation: string;
  /** Whether it answers every input. If not, it returns undefined for the rest, and has then changed nothing. */
  complete: boolean;
  /** The export `(count, to, a, b, fpcr)` that works on contiguous lanes in the workspace. */
  lanes?: string;
  /** The export `(to, ...args): boolean` that takes the address of each bits argument. False means declined. */
  at?: string;
}

const B8 = "bits(8)";
const B16 = "bits(16)";
const B32 = "bits(32)";
const WIDTHS = [16, 32, 64];

function addition(name: string, type: string, implementation: string): Tuned {
  const lanes = `${implementation}_lanes`;
  return { name, args: [type, type, "FPCR"], result: type, implementation, complete: true, lanes };
}

function shortcut(name: string, args: readonly string[], result: string, implementation = name): Tuned {
  return { name, args, result, implementation, complete: false };
}

/** A shortcut in half, single and double precision. "T" stands for the type; `at` lists the by-address widths. */
function eachWidth(name: string, args: readonly string[], stem = name, at = [64]): Tuned[] {
  return WIDTHS.map((width) => {
    const type = `bits(${width})`;
    const entry = shortcut(
      name,
      args.map((arg) => (arg === "T" ? type : arg)),
      type,
      `${stem}_${width}`,
    );
    return at.includes(width) ? { ...entry, at: `${entry.implementation}_at` } : entry;
  });
}

const TO_OR_FROM_FIXED = [B32, "integer", "boolean", "FPCR", "enumeration"];

export const TUNED: readonly Tuned[] = [
  ...["FPAdd_ZA", "FPSub_ZA"].flatMap((name) => WIDTHS.map((n) => addition(name, `bits(${n})`, `${name}_${n}`))),
  ...["BFAdd_ZA", "BFSub_ZA"].map((name) => addition(name, B16, name)),

  ...eachWidth("FPMulAdd_ZA", ["T", "T", "T", "FPCR"], "FPMulAdd_ZA", [32, 64]),
  shortcut("BFMulAdd_ZA", [B16, B16, B16, "FPCR"], B16),
  ...["FPMulAddH_ZA", "BFMulAddH_ZA"].map((name) => shortcut(name, [B32, B16, B16, "FPCR"], B32)),
  ...["FPDotAdd_ZA", "BFDotAdd"].map((name) => shortcut(name, [B32, B16, B16, B16, B16, "FPCR"], B32)),
  ...eachWidth("FPMul", ["T", "T", "FPCR"]),
  shortcut("BFMul", [B16, B16, "FPCR"], B16),
  ...eachWidth("FPScale", ["T", "integer", "FPCR"]),
  shortcut("BFScale", [B16, "integer", "FPCR"], B16),

  ...eachWidth("FPNeg", ["T", "FPCR"]),
  ...eachWidth("FPNeg", ["T"]),
  shortcut("BFNeg", [B16], B16),
  shortcut("BFNeg", [B16, "boolean"], B16),
  ...["Max", "Min"].flatMap((which) => [
    ...eachWidth(`FP${which}`, ["T", "T", "FPCR"]),
    ...eachWidth(`FP${which}Num`, ["T", "T", "FPCR"], `FP${which}`),
    ...eachWidth(`FPAbs${which}`, ["T", "T", "FPCR"]),
    shortcut(`BF${which}`, [B16, B16, "FPCR"], B16),
    shortcut(`BF${which}Num`, [B16, B16, "FPCR"], B16, `BF${which}`),
  ]),

  shortcut("FPRoundInt", [B32, "FPCR", "enumeration", "boolean"], B32, "FPRoundInt_32"),
  shortcut("FixedToFP", TO_OR_FROM_FIXED, B32, "FixedToFP_32_32"),
  shortcut("FPToFixed", TO_OR_FROM_FIXED, B32, "FPToFixed_32_32"),
  shortcut("FPConvertSVE", [B32, "FPCR"], B16, "FPConvertSVE_16_32"),
  shortcut("FPConvertSVE", [B16, "FPCR"], B32, "FPConvertSVE_32_16"),
  shortcut("FPConvertBF", [B32, "FPCR"], B16),

  shortcut("FP8DotAddFP", [B16, B16, B16, "FPCR", "FPMR"], B16, "FP8DotAddFP_16_16"),
  shortcut("FP8DotAddFP", [B32, B16, B16, "FPCR", "FPMR"], B32, "FP8DotAddFP_32_16"),
  shortcut("FP8DotAddFP", [B32, B32, B32, "FPCR", "FPMR"], B32, "FP8DotAddFP_32_32"),
  shortcut("FP8MulAddFP", [B16, B8, B8, "FPCR", "FPMR"], B16, "FP8MulAddFP_16"),
  shortcut("FP8MulAddFP", [B32, B8, B8, "FPCR", "FPMR"], B32, "FP8MulAddFP_32"),
  ...["FP8ConvertFP", "FP8ConvertBF"].map((name) => shortcut(name, [B8, "boolean", "FPCR", "FPMR"], B16)),
  shortcut("FPConvertFP8", [B16, "FPCR", "FPMR"], B8, "FPConvertFP8_8_16"),
  shortcut("FPConvertFP8", [B32, "FPCR", "FPMR"], B8, "FPConvertFP8_8_32"),
  shortcut("BFConvertFP8", [B16, "FPCR", "FPMR"], B8),
];
