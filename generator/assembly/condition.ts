/** Conditions on an encoding's fields, as bit patterns: when an alias is preferred, and when a word is UNDEFINED. */
import { ANY, both, settingsOf } from "../../common/assembly/bits.js";
import type { Bits } from "../../common/assembly/syntax.js";
import type { Encoding } from "../read/spec.js";
import { fail, SpecError } from "../syntax/diagnostic.js";
import { ExpressionReader } from "./expression.js";
import { type BitString, patternOf } from "./formula.js";

/** A condition is written out as patterns, so it may not depend on more bits than this. */
export const MAX_CONDITION_BITS = 10;

/** A test that stands at the left margin of a decode, and so is made for every word. */
const UNDEFINED_IF = /^if (.{1,200}?) then\s+(?:UNDEFINED|EndOfDecode\(Decode_UNDEF\));/gm;

/** Patterns of which a word must match one. */
export function readCondition(encoding: Encoding, condition: string): Bits[] {
  const refuse = (): never => fail(encoding.span, `the condition of ${encoding.name} is not understood: ${condition}`);
  const bitsOf = (text: string): BitString => {
    const reader = new ExpressionReader(text, encoding.fields, () => encoding.span);
    const bits = reader.bits();
    return reader.peek() === "" ? bits : refuse();
  };
  const where = (strings: readonly BitString[], holds: (...digits: string[]) => boolean): Bits[] => {
    const places = new Set(strings.flat().filter((bit) => typeof bit === "number"));
    if (places.size > MAX_CONDITION_BITS) refuse();
    const mask = [...places].reduce((all, place) => all + 2 ** place, 0);
    const digitsOf = (bits: BitString, word: number): string =>
      bits.map((bit) => (typeof bit === "number" ? (word >>> bit) & 1 : bit)).join("");
    return [...settingsOf(mask)]
      .filter((word) => holds(...strings.map((bits) => digitsOf(bits, word))))
      .map((word): Bits => [mask, word]);
  };
  const among = (bits: BitString, literals: string, isEqual: boolean): Bits[] => {
    const patterns = Array.from(literals.matchAll(/[01x]+/g), ([digits]) =>
      digits.length === bits.length ? digits : refuse(),
    );
    if (isEqual) return patterns.map((digits) => patternOf(bits, digits) ?? refuse());
    return where([bits], (digits) => !patterns.some((one) => new RegExp(one.replaceAll("x", ".")).test(digits)));
  };
  const comparison = (text: string): Bits[] => {
    const count = /^BitCount\(([^()]+)\) (==|>) (\d+)$/.exec(text);
    if (count) {
      const excess = (digits: string): number => digits.replaceAll("0", "").length - Number(count[3]);
      return where([bitsOf(count[1])], (digits) => (count[2] === ">" ? excess(digits) > 0 : excess(digits) === 0));
    }
    const [, left, operator, right] =
      /^([\w:<>[\]]+) ([=!]=|IN) ([a-z]\w*|'[01x]+'|\{(?:'[01x]+',? ?)+\})$/i.exec(text) ?? refuse();
    if (right.includes("'")) return among(bitsOf(left), right, operator !== "!=");
    return where([bitsOf(left), bitsOf(right)], (one, other) => (one === other) === (operator === "=="));
  };
  const all = (one: Bits[], other: Bits[]): Bits[] => {
    const joint = one.flatMap((bits) => other.map((more) => both(bits, more))).filter((bits) => bits !== undefined);
    return joint.length > 2 ** MAX_CONDITION_BITS ? refuse() : joint;
  };
  if (condition === "Unconditionally" || condition === "Never") return [ANY];
  return condition
    .replace(/^\(([^()]*)\)$/, "$1")
    .split(" || ")
    .flatMap((alternative) => alternative.split(" && ").map(comparison).reduce(all, [ANY]));
}

/**
 * The words of an encoding that its decode calls UNDEFINED for their bits alone. A test that asks for anything else,
 * such as a feature, says nothing about how a word is written.
 */
export function reservedWords(encoding: Encoding, decode: string): Bits[] {
  return Array.from(decode.matchAll(UNDEFINED_IF), ([, condition]) => condition)
    .flatMap((condition) => {
      try {
        return readCondition(encoding, condition);
      } catch (error) {
        if (error instanceof SpecError) return [];
        throw error;
      }
    })
    .filter((bits) => both(bits, [encoding.mask, encoding.value]))
    .map(([mask, value]): Bits => [(mask & ~encoding.mask) >>> 0, (value & ~encoding.mask) >>> 0]);
}
