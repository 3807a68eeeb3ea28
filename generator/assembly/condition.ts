/** The words for which an alias is the preferred disassembly. */
import { ANY, both, settingsOf } from "../../src/assembly/bits.js";
import type { Bits } from "../../src/assembly/syntax.js";
import type { Encoding } from "../read/spec.js";
import { fail } from "../syntax/diagnostic.js";
import { ExpressionReader } from "./expression.js";
import { type BitString, patternOf } from "./formula.js";

/** A condition is written out as patterns, so it may not depend on more bits than this. */
const MAX_BITS = 10;

/** Patterns of which a word must match one. */
export function readCondition(alias: Encoding, condition: string): Bits[] {
  const refuse = (): never => fail(alias.span, `the condition of ${alias.name} is not understood: ${condition}`);
  const bitsOf = (text: string): BitString => {
    const reader = new ExpressionReader(text, alias.fields, () => alias.span);
    const bits = reader.bits();
    return reader.peek() === "" ? bits : refuse();
  };
  const where = (strings: readonly BitString[], holds: (...digits: string[]) => boolean): Bits[] => {
    const places = new Set(strings.flat().filter((bit) => typeof bit === "number"));
    if (places.size > MAX_BITS) refuse();
    const mask = [...places].reduce((all, place) => all + 2 ** place, 0);
    const digitsOf = (bits: BitString, word: number): string =>
      bits.map((bit) => (typeof bit === "number" ? (word >>> bit) & 1 : bit)).join("");
    return [...settingsOf(mask)]
      .filter((word) => holds(...strings.map((bits) => digitsOf(bits, word))))
      .map((word): Bits => [mask, word]);
  };
  const comparison = (text: string): Bits[] => {
    const count = /^BitCount\(([^()]+)\) (==|>) (\d+)$/.exec(text);
    if (count) {
      const excess = (digits: string): number => digits.replaceAll("0", "").length - Number(count[3]);
      return where([bitsOf(count[1])], (digits) => (count[2] === ">" ? excess(digits) > 0 : excess(digits) === 0));
    }
    const [, left, operator, right] = /^(\w+) ([=!]=) (\w+|'[01]+')$/.exec(text) ?? refuse();
    if (operator === "==" && right.startsWith("'")) return [patternOf(bitsOf(left), right.slice(1, -1)) ?? refuse()];
    return where([bitsOf(left), bitsOf(right)], (one, other) => (one === other) === (operator === "=="));
  };
  const all = (one: Bits[], other: Bits[]): Bits[] => {
    const joint = one.flatMap((bits) => other.map((more) => both(bits, more))).filter((bits) => bits !== undefined);
    return joint.length > 2 ** MAX_BITS ? refuse() : joint;
  };
  if (condition === "Unconditionally" || condition === "Never") return [ANY];
  return condition
    .replace(/^\(([^()]*)\)$/, "$1")
    .split(" || ")
    .flatMap((alternative) => alternative.split(" && ").map(comparison).reduce(all, [ANY]));
}
