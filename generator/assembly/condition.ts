/** Conditions on an encoding's fields, as bit patterns: when an alias is preferred, and when a word is UNDEFINED. */
import { ANY, bitCount, both } from "../../common/assembly/bits.js";
import type { Bits } from "../../common/assembly/syntax.js";
import { parseExpression } from "../parse/index.js";
import type { Encoding } from "../read/spec.js";
import type { Expr, Pattern } from "../syntax/ast.js";
import { fail } from "../syntax/diagnostic.js";
import { type Dialect, plainSource } from "../syntax/source.js";
import { add, type BitString, constant, patternOf, type Sum, scale, sumOf, valueIn } from "./formula.js";
import { complement, intersect, where } from "./patterns.js";

/** A comparison of numbers is written out as patterns, so it may not depend on more bits than this. */
export const MAX_CONDITION_BITS = 12;
const MAX_PATTERNS = 2 ** MAX_CONDITION_BITS;

/** A test that stands at the left margin of a decode, and so is made for every word. */
const UNDEFINED_IF = /^if (.{1,200}?) then\s+(?:UNDEFINED|EndOfDecode\(Decode_UNDEF\));/gm;
const UNDEFINED_OTHERWISE = /^case (\w+) of\n((?: +when '[01x]+' .*\n)+) +otherwise UNDEFINED;/gm;

const COMPARISONS: ReadonlyMap<string, (difference: number) => boolean> = new Map([
  ["==", (difference) => difference === 0],
  ["!=", (difference) => difference !== 0],
  ["<", (difference) => difference < 0],
  ["<=", (difference) => difference <= 0],
  [">", (difference) => difference > 0],
  [">=", (difference: number) => difference >= 0],
]);

class Evaluator {
  /** False once a test was met that the fields alone do not settle, such as a call of the shared pseudocode. */
  isDecided = true;

  constructor(private readonly encoding: Encoding) {}

  /** The words for which `expr` is `wanted`. A test that can't be settled counts for them if `doubt` is set. */
  words(expr: Expr, wanted: boolean, doubt: boolean): Bits[] {
    if (expr.kind === "unary" && expr.operator === "!") return this.words(expr.operand, !wanted, doubt);
    let found: Bits[] | undefined;
    if (expr.kind === "binary" && (expr.operator === "&&" || expr.operator === "||")) {
      const [left, right] = [expr.left, expr.right].map((side) => this.words(side, wanted, doubt));
      if ((expr.operator === "||") === wanted) return [...left, ...right];
      if (left.length * right.length <= MAX_PATTERNS) found = intersect(left, right);
    } else {
      found = this.test(expr, wanted);
    }
    this.isDecided &&= found !== undefined;
    return found ?? (doubt ? [ANY] : []);
  }

  private test(expr: Expr, wanted: boolean): Bits[] | undefined {
    if (expr.kind === "in") return this.among(expr.value, literalsOf(expr.pattern), wanted);
    if (expr.kind === "call" && /^Is(Zero|Ones)$/.test(expr.name) && expr.args.length === 1) {
      const digits = (expr.name === "IsZero" ? "0" : "1").repeat(this.bits(expr.args[0])?.length ?? 0);
      return this.among(expr.args[0], [digits], wanted);
    }
    const holds = expr.kind === "binary" && COMPARISONS.get(expr.operator);
    if (!holds) return undefined;
    if (expr.right.kind === "bits" && /^[=!]=$/.test(expr.operator)) {
      return this.among(expr.left, [expr.right.digits], holds(0) === wanted);
    }
    const [left, right] = [this.sum(expr.left), this.sum(expr.right)];
    if (!left || !right) return undefined;
    const difference = add(left, scale(right, -1));
    const mask = [...difference.weights.keys()].reduce((all, place) => all | (1 << place), 0);
    if (bitCount(mask) > MAX_CONDITION_BITS) return undefined;
    return where(mask, (word) => holds(valueIn(word, difference)) === wanted);
  }

  private among(expr: Expr, literals: readonly string[] | undefined, wanted: boolean): Bits[] | undefined {
    const bits = this.bits(expr);
    if (!bits || !literals?.every((digits) => digits.length === bits.length)) return undefined;
    const patterns = literals.map((digits) => patternOf(bits, digits)).filter((one) => one !== undefined);
    return wanted ? patterns : complement(patterns);
  }

  private sum(expr: Expr): Sum | undefined {
    if (expr.kind === "integer") return constant(Number(expr.value));
    if (expr.kind === "binary" && (expr.operator === "+" || expr.operator === "-")) {
      const [left, right] = [this.sum(expr.left), this.sum(expr.right)];
      return left && right && add(left, scale(right, expr.operator === "-" ? -1 : 1));
    }
    const [name, operand] = expr.kind === "call" && expr.args.length === 1 ? [expr.name, expr.args[0]] : ["UInt", expr];
    const bits = this.bits(operand);
    if (name === "BitCount") return bits?.map((bit) => sumOf([bit])).reduce(add);
    return bits && /^[US]Int$/.test(name) ? sumOf(bits, name === "SInt") : undefined;
  }

  private bits(expr: Expr): BitString | undefined {
    if (expr.kind === "bits") return /^[01]+$/.test(expr.digits) ? ([...expr.digits] as BitString) : undefined;
    if (expr.kind === "name") {
      const field = this.encoding.fields.find(({ name }) => name === expr.name);
      return field && Array.from({ length: field.width }, (_, index) => field.low + field.width - 1 - index);
    }
    if (expr.kind === "binary" && expr.operator === "::") {
      const [high, low] = [this.bits(expr.left), this.bits(expr.right)];
      return high && low && [...high, ...low];
    }
    if (expr.kind !== "slice" || expr.slices.length !== 1) return undefined;
    const [whole, [slice]] = [this.bits(expr.base), expr.slices];
    const ends =
      slice.kind === "bit" ? [slice.index, slice.index] : slice.kind === "range" ? [slice.high, slice.low] : [];
    const [high, low] = ends.map((end) => (end.kind === "integer" ? Number(end.value) : Number.NaN));
    return whole && low <= high && high < whole.length ? whole.slice(-1 - high, whole.length - low) : undefined;
  }
}

function literalsOf(pattern: Pattern): string[] | undefined {
  const members = pattern.kind === "set" ? pattern.patterns : [pattern];
  const literals = members.flatMap((one) =>
    one.kind === "value" && one.value.kind === "bits" ? one.value.digits : [],
  );
  return literals.length === members.length ? literals : undefined;
}

const parse = (text: string, dialect: Dialect): Expr | undefined =>
  parseExpression(plainSource("condition", `${text}\n`, dialect)).expression;

export interface Preference {
  /** The words for which the alias may be the preferred one. */
  readonly patterns: readonly Bits[];
  /** If false, the alias takes those of the words that its operands can spell and that no other alias wants. */
  readonly isDecided: boolean;
}

export function readCondition(alias: Encoding, condition: string, dialect: Dialect): Preference {
  if (condition === "Unconditionally" || condition === "Never") return { patterns: [ANY], isDecided: true };
  const expr = parse(condition, dialect) ?? parse(condition, dialect === "asl0" ? "asl1" : "asl0");
  if (!expr) fail(alias.span, `the condition of ${alias.name} is not understood: ${condition}`);
  const evaluator = new Evaluator(alias);
  return { patterns: evaluator.words(expr, true, true), isDecided: evaluator.isDecided };
}

/**
 * The words of an encoding that its decode calls UNDEFINED for their bits alone. A test that asks for anything else,
 * such as a feature, says nothing about how a word is written.
 */
export function reservedWords(encoding: Encoding, decode: string, dialect: Dialect): Bits[] {
  const cases = Array.from(decode.matchAll(UNDEFINED_OTHERWISE), ([, field, arms]) => {
    return `!(${field} IN {${Array.from(arms.matchAll(/^ +when ('[01x]+')/gm), ([, digits]) => digits)}})`;
  });
  return [...Array.from(decode.matchAll(UNDEFINED_IF), ([, condition]) => condition), ...cases]
    .filter((condition) => /['=<>]/.test(condition))
    .flatMap((condition) => {
      const expr = parse(condition, dialect);
      return expr ? new Evaluator(encoding).words(expr, true, false) : [];
    })
    .filter((bits) => both(bits, [encoding.mask, encoding.value]))
    .map(([mask, value]): Bits => [(mask & ~encoding.mask) >>> 0, (value & ~encoding.mask) >>> 0]);
}
