/** Spellings that assemblers have beside a template's own. */
import { ANY, both, extentOf } from "../../common/assembly/bits.js";
import type { Bits, Formula, Term } from "../../common/assembly/syntax.js";
import type { Encoding } from "../read/spec.js";
import { choice, onlySpelling, type Piece } from "./layout.js";

export function withVariants(pieces: readonly Piece[], encoding: Encoding): readonly Piece[] {
  return withStackPointer(withShiftApplied(withIdleAddressParts(pieces, encoding), encoding));
}

/** Adds to a vector instruction's address the two parts that say nothing: `lsl #0`, and a bare `#0`. */
function withIdleAddressParts(pieces: readonly Piece[], { template }: Encoding): readonly Piece[] {
  if (!/<(Z|Pg|PNg)\w*>.*\[<Xn\|SP>/.test(template) || pieces.at(-1) !== "]") return pieces;
  const [before, offset] = [pieces.slice(0, -2), pieces[pieces.length - 2]];
  const idle = choice([], [", lsl #0"]);
  if (template.endsWith(", <Xm>]")) return [...before, offset, idle, "]"];
  if (typeof offset === "string" || offset.kind !== "choice") return pieces;
  const [absent, present] = offset.options;
  if (template.endsWith("{, <Xm>}]")) {
    return [...before, { ...offset, options: [absent, { parts: [...present.parts, idle] }] }, "]"];
  }
  if (!template.endsWith(", MUL VL}]")) return pieces;
  return [...before, { ...offset, options: [absent, present, { ...absent, parts: [", #0"] }] }, "]"];
}

/** A vector instruction's `#2, lsl #8` is also `#512`, which is how it is printed unless it is zero. */
function withShiftApplied(pieces: readonly Piece[], { template }: Encoding): readonly Piece[] {
  const [immediate, optional] = pieces.slice(-2);
  if (!/<Z\w+>.*#<imm>\{, <shift>\}$/.test(template) || typeof optional === "string" || optional.kind !== "choice") {
    return pieces;
  }
  const number = onlySpelling(immediate)?.number;
  const shift = optional.options[1].parts.at(-1);
  const when =
    typeof shift === "object" && shift.kind === "value" && shift.spellings.find(({ text }) => text === "lsl #8")?.when;
  if (!number || !when || number.offset !== 0) return pieces;
  const terms = number.terms.map(([low, width, weight]): Term => [low, width, weight * 256]);
  const [least, most] = extentOf({ terms, offset: 0 });
  const ranges: Formula["range"][] =
    least < 0
      ? [
          [least, -256],
          [256, most],
        ]
      : [[256, most]];
  const spellings = ranges.map((range) => ({ when, text: "", number: { terms, offset: 0, range } }));
  return [...pieces.slice(0, -2), choice([{ kind: "value", role: "an immediate", spellings }], [immediate, optional])];
}

/** Where the width and the number of a register are two symbols, `x` and `sp` together are written `sp`. */
function withStackPointer(pieces: readonly Piece[]): readonly Piece[] {
  const bitsOf = (piece: Piece | undefined, wanted: string): Bits[] =>
    typeof piece === "object" && piece.kind === "value"
      ? piece.spellings.filter(({ text, number }) => text === wanted && !number).map(({ when = ANY }) => when)
      : [];
  const at = pieces.findIndex(
    (piece, index) => bitsOf(piece, "x").length > 0 && bitsOf(pieces[index + 1], "sp").length > 0,
  );
  if (at < 0) return pieces;
  const [last] = bitsOf(pieces[at + 1], "sp");
  const spellings = bitsOf(pieces[at], "x").map((bits) => ({ when: both(bits, last), text: "sp" }));
  return pieces.toSpliced(at, 2, choice([{ kind: "value", spellings }], pieces.slice(at, at + 2)));
}

/**
 * A move between whole ZA vectors and Z registers has no elements, so any one size may stand for the template's `.D`.
 * It is known by its pseudocode, which never speaks of an element.
 */
export function otherElementSizes(template: string, pseudocode: string): string[] {
  if (!template.includes("ZA.D[") || !/<Z\w+>\.D\b/.test(template) || !pseudocode) return [];
  if (/esize|\bElem\b|\*:|[-+*] *operand/.test(pseudocode)) return [];
  return ["B", "H", "S"].map((size) => template.replace(/\.D\b/g, `.${size}`));
}
