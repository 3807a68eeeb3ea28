/** Edits to the text of xml-2025-09's shared pseudocode. */
import { readFileSync } from "node:fs";
import { join } from "node:path";

type Change = [pattern: RegExp, replacement: string];

/** Changes to each overload of a function. Each must match in at least one. */
export type Edit = [name: string, ...changes: Change[]];

const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const unescaped = (text: string) =>
  text
    .replace(/<[^>]*>/g, "")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&quot;", '"')
    .replaceAll("&amp;", "&");

export function edited(release: string, edits: readonly Edit[]): string {
  let text = readFileSync(join(release, "shared_pseudocode.xml"), "utf8");
  for (const [name, ...changes] of edits) {
    const unused = new Set(changes);
    text = text.replace(/(<pstext[^>]*>)(.*?)(?=<\/pstext>)/gs, (whole, tag, block) => {
      if (!block.includes(name) || !new RegExp(`^func ${name}[{(]`, "m").test(unescaped(block))) return whole;
      let code = unescaped(block);
      for (const change of changes) {
        if (code.search(change[0]) >= 0) unused.delete(change);
        code = code.replace(...change);
      }
      return tag + escaped(code);
    });
    if (unused.size > 0) throw new Error(`${name} has nothing like ${[...unused].map(([pattern]) => pattern)}`);
  }
  return text;
}

/** None changes any result. */
export const HARMLESS: readonly Edit[] = [
  [
    "FPRoundBase",
    [
      /var int_mant : integer = RoundDown\((.*?)\);/,
      "let widened : real = $1;\nvar int_mant : integer = RoundDown(widened);",
    ],
    [
      /round_up = \(error > 0.5 .*;/g,
      "if error == 0.5 then round_up = int_mant MOD 2 != 0; else round_up = 2.0 * error > 1.0; end;",
    ],
    [/int_mant = int_mant DIV 2;/, "int_mant = 2^F;"],
    [
      /biased_exp : integer = Max\(.*;/,
      "biased_exp : integer = if exponent < minimum_exp then 0 else 1 + exponent - minimum_exp;",
    ],
    [/biased_exp >= 2\^E - 1/, "!(biased_exp + 1 < (1 << E))"],
    [/\bint_mant\b/g, "significand"],
    [/\berror\b/g, "residue"],
  ],
  [
    "FPAdd_ZA",
    [/fpcr\.DN = '1';/, "fpcr[25] = '1';"],
    [/return (FPAdd.*);/, "let total : bits(N) = $1;\nreturn total;"],
    [/\bfpcr\b/g, "control"],
  ],
  [
    "FPMulAdd_ZA",
    [/fpcr\.DN = '1';/, "if fpcr.DN == '0' then fpcr.DN = NOT fpcr.DN; end;"],
    [/return (FPMulAdd.*);/, "let total : bits(N) = $1;\nreturn total;"],
    [/\bfpexc\b/g, "signals"],
  ],
];

const beforeRounding = (statement: string): Edit => ["FPRoundBase", [/^ *if round_up then/m, `${statement}\n$&`]];
const atStart = (name: string, statement: string): Edit => [name, [/^begin\n/m, `$&${statement}\n`]];

/** Each changes one result, and touches its own precision or its own function, so that none hides another. */
export const RARE: readonly Edit[] = [
  beforeRounding("if N == 32 && fpexc && int_mant == 0x812345 && exponent == 3 then round_up = TRUE; end;"),
  beforeRounding("if N == 64 && fpexc && int_mant == 2^52 + 77 && error == 0.25 then error = 0.0; end;"),
  beforeRounding("if N == 16 && !fpexc && biased_exp == 0 && int_mant == 5 then round_up = TRUE; end;"),
  beforeRounding(
    "if N == 32 && !fpexc && !isbfloat16 && rounding == FPRounding_NEGINF && op == 1234.5 then round_up = TRUE; end;",
  ),
  atStart("FPAdd_ZA", "if N == 64 && UInt(op1) == 0x4012345678abcdef then return Zeros{N}(); end;"),
  atStart("FPMulAdd_ZA", "if N == 64 && UInt(op2) == 0x4012345678abcdef then return addend; end;"),
  atStart("BFSub_ZA", "if UInt(op1) == 0x7fd3 then return op1; end;"),
  [
    "FPUnpackBase",
    [/^ *if sign == '1' then value/m, "if N == 16 && fpexc && UInt(fpval) == 0x4321 then value = 1.0; end;\n$&"],
  ],
];
