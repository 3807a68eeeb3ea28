/** Says in words what a symbol allows. */
import { ANY, bitCount, both, extentOf, maskOf, numberIn, settingsOf } from "./bits.js";
import { describeCode } from "./codes.js";
import { either } from "./error.js";
import type { Bits, Formula, Value } from "./syntax.js";

/** A number in more bits than this is described by its ends. */
const ENUMERATED_BITS = 10;
const LISTED_RUNS = 8;

/** What may be written for `value`, among the bit settings that `isOpen` lets through. `word` has the bits so far. */
export function allowedFor(value: Value, isOpen: (bits: Bits) => boolean, word: number, role = value.role): string[] {
  const numbers = new Map<string, Set<number>>();
  const allowed: string[] = [];
  for (const { when = ANY, text, number, code } of value.spellings) {
    const prefix = text.replace(/^#/, "");
    if (!isOpen(when)) continue;
    if (code) {
      allowed.push(describeCode(code));
    } else if (!number) {
      if (text) allowed.push(text);
    } else if (bitCount(maskOf(number.terms)) > ENUMERATED_BITS) {
      allowed.push(describeWide(number, role));
    } else {
      const found = numbers.get(prefix) ?? new Set();
      numbers.set(prefix, found);
      const mask = maskOf(number.terms);
      for (const setting of settingsOf(mask)) {
        const bits = both(when, [mask, setting]);
        const held = numberIn(setting | (word & ~mask), number);
        if (bits && held !== undefined && isOpen(bits)) found.add(held);
      }
    }
  }
  const described = [...numbers]
    .filter(([, found]) => found.size > 0)
    .map(([prefix, found]) => describeNumbers(prefix, [...found], role));
  return [...described, ...allowed];
}

function describeWide(number: Formula, role = "a number"): string {
  const [least, most] = number.range ?? extentOf(number);
  const step = Math.abs(number.terms[number.terms.length - 1][2]);
  return step > 1 ? multiples(role, step, span("", least, most)) : `${role} of ${span("", least, most)}`;
}

function describeNumbers(prefix: string, numbers: number[], role: string | undefined): string {
  numbers.sort((one, other) => one - other);
  const [first, second] = numbers;
  const last = numbers[numbers.length - 1];
  const step = second - first;
  const noun = role ?? (prefix ? "a register" : "a number");
  let text: string;
  if (step > 1 && numbers.length > 2 && numbers.every((number, index) => number === first + index * step)) {
    if (first % step === 0) return multiples(noun, step, span(prefix, first, last));
    text = `${prefix}${first}, ${prefix}${second}, ... ${prefix}${last}`;
  } else {
    const starts = numbers.filter((number, index) => numbers[index - 1] !== number - 1);
    const ends = numbers.filter((number, index) => numbers[index + 1] !== number + 1);
    if (starts.length > LISTED_RUNS && numbers.every((number) => number % step === 0)) {
      return multiples(noun, step, span(prefix, first, last));
    }
    text = either(starts.map((start, index) => span(prefix, start, ends[index])));
  }
  if (role && prefix && numbers.length === 1) return `${text} as ${role.replace(/^an? /, "the ")}`;
  return role ? `${role} of ${text}` : text;
}

function multiples(role: string, step: number, range: string): string {
  return `${role} that is a multiple of ${step} (${range})`;
}

function span(prefix: string, least: number, most: number): string {
  if (least === most) return prefix + least;
  return least < 0 ? `${least} to ${most}` : `${prefix}${least}-${prefix}${most}`;
}
