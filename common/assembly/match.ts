/** From canonical operand text to the bits of one form, or to what is wrong with the text. */
import { ANY, bitsFor, both } from "./bits.js";
import { readCode } from "./codes.js";
import { allowedFor } from "./describe.js";
import { each, type Fault, moved, type Reading } from "./reading.js";
import { tokensOf } from "./spelling.js";
import type { Bits, List, Part, Sequence, Spelling, Tiles, Value } from "./syntax.js";
import { TILE_NAMES, tileMask } from "./tiles.js";

/** The form that costs least is taken for the one that the user meant. */
export const COST = { outOfRange: 2, otherWord: 3, listLength: 5, otherShape: 8, allUnread: 32 };
export const THE_END = "the end of the instruction";
const ORDINALS = ["a first", "a second", "a third", "a fourth"];
const WORD_CHARACTER = /\w/;
const INTEGER = /-?(?:0|[1-9]\d*)/y;
const CONSTANT = /-?\d+(?:\.\d+)?/y;
const NAME = /[a-z]\w*/y;

export class Matcher {
  /** The readings that could not go on. Only a lenient matcher keeps them. */
  private readonly stopped: Reading[] = [];

  /** A `lenient` matcher reads past faults, to find the form that was meant. */
  constructor(
    private readonly parts: readonly Part[],
    private readonly text: string,
    private readonly excluded: readonly Bits[],
    private readonly lenient: boolean,
  ) {}

  /** Every reading of the whole text, given the bits that the encoding fixes. */
  read(sequence: Sequence, bits: Bits): Reading[] {
    const whole = each(this.sequence(sequence, { at: 0, bits, cost: 0, fault: undefined }), (reading) =>
      reading.at === this.text.length ? [reading] : this.stop(reading, () => [THE_END]),
    );
    return [...whole, ...this.stopped];
  }

  /** `known` and `more` together, unless they clash or make a word that the encoding excludes. */
  join(known: Bits, more: Bits | undefined): Bits | undefined {
    const bits = more && both(known, more);
    return bits && !this.excluded.some((other) => !(other[0] & ~bits[0]) && both(other, bits)) ? bits : undefined;
  }

  private sequence(sequence: Sequence, start: Reading, role?: string): Reading[] {
    let readings = [start];
    for (let place = 0; place < sequence.length && readings.length > 0; place++) {
      const part = this.parts[sequence[place]];
      readings = each(readings, (reading) => this.part(part, reading, place === 0 ? role : undefined));
      if (readings.length > 1) readings = this.cheapest(readings);
    }
    return readings;
  }

  /** Bounds the work on a template with many optional parts. */
  private cheapest(readings: Reading[]): Reading[] {
    const distinct = new Map(readings.map((one) => [`${one.at} ${one.bits} ${one.cost} ${one.fault?.at}`, one]));
    const kept = [...distinct.values()].sort((one, other) => one.cost - other.cost);
    return this.lenient ? kept.slice(0, 16) : kept;
  }

  private part(part: Part, from: Reading, role?: string): Reading[] {
    if (typeof part === "string") return this.literal(part, from);
    switch (part.kind) {
      case "value":
        return this.value(part, from, role);
      case "choice":
        return each(part.options, ({ when = ANY, parts }) => {
          const bits = this.join(from.bits, when);
          return bits ? this.sequence(parts, moved(from, from.at, bits)) : [];
        });
      case "list":
        return this.list(part, from);
      case "tiles":
        return this.tiles(part, from);
    }
  }

  private literal(literal: string, from: Reading): Reading[] {
    let readings = [from];
    for (const token of tokensOf(literal)) {
      readings = each(readings, (reading) => {
        const at = this.pass(token, reading.at);
        if (at !== undefined) return [moved(reading, at)];
        if (WORD_CHARACTER.test(token)) return this.skipWord(reading, () => [token]);
        return this.stop(reading, () => [token === " " ? "a space" : `\`${token}\``]);
      });
    }
    return readings;
  }

  /** Where the text goes on after `token`. A space is needed only between two words. */
  private pass(token: string, at: number): number | undefined {
    if (this.text.startsWith(token, at)) return at + token.length;
    return token === " " && !(at > 0 && /^\w\w/.test(this.text.slice(at - 1, at + 1))) ? at : undefined;
  }

  /** Where the text goes on after this spelling, and the bits that it then says, if they can be said. */
  private spelled(
    { when = ANY, text, number, code }: Spelling,
    from: Reading,
  ): { at: number; bits?: Bits } | undefined {
    let at: number | undefined = from.at;
    for (const token of tokensOf(text)) {
      at = this.pass(token, at);
      if (at === undefined) return undefined;
    }
    if (!number) return { at, bits: when };
    const pattern = !code ? INTEGER : code.kind === "system" ? NAME : CONSTANT;
    pattern.lastIndex = at;
    const digits = pattern.exec(this.text)?.[0];
    if (!digits || (digits[0] === "-" && WORD_CHARACTER.test(text))) return undefined;
    const held = code ? readCode(code, digits) : Number(digits);
    const bits = held === undefined ? undefined : bitsFor(held, number, from.bits[1]);
    return { at: at + digits.length, bits: bits && both(bits, when) };
  }

  private value(value: Value, from: Reading, role?: string): Reading[] {
    const spelled = value.spellings.map((spelling) => this.spelled(spelling, from)).filter((one) => one !== undefined);
    const readings = each(spelled, ({ at, bits }) => {
      const joined = this.join(from.bits, bits);
      return joined ? [moved(from, at, joined)] : [];
    });
    if (!this.lenient) return readings;
    if (readings.some(({ at }) => !WORD_CHARACTER.test(this.text[at] ?? ""))) return readings;
    const expected = (): string[] => allowedFor(value, (bits) => !!this.join(from.bits, bits), from.bits[1], role);
    const disagrees = readings.length === 0 && spelled.some(({ bits }) => this.join(ANY, bits));
    if (readings.length > 0 || spelled.length === 0) return [...readings, ...this.skipWord(from, expected)];
    return [this.skip(from, Math.max(...spelled.map(({ at }) => at)), COST.outOfRange, { expected, disagrees })];
  }

  private list({ members }: List, from: Reading): Reading[] {
    if (this.text[from.at] !== "{") {
      if (members.length === 1) return this.sequence(members[0], from);
      return this.stop(from, () => [`a list of ${members.length} registers in braces`]);
    }
    const inside = this.inBraces(from);
    if (inside === undefined) return [];
    const end = from.at + inside.length + 2;
    const count = inside.split(",").filter(Boolean).length;
    if (count !== members.length) {
      const expected = (): string[] => [`a list of ${members.length} register${members.length > 1 ? "s" : ""}`];
      return this.lenient ? [this.skip(from, end, COST.listLength, { expected, found: `a list of ${count}` })] : [];
    }
    const faulty: Reading[] = [];
    const stoppedBefore = this.stopped.length;
    let readings: Reading[] = [moved(from, from.at + 1)];
    for (const [index, member] of members.entries()) {
      const role = members.length > 1 ? `${ORDINALS[index] ?? "a"} register` : undefined;
      const read = each(readings, (reading) => this.sequence(member, reading, role));
      // The registers of a list follow from each other, so its first fault is the only one that counts.
      faulty.push(...read.filter(({ cost }) => cost > from.cost));
      const sound = read.filter(({ cost }) => cost === from.cost);
      readings = each(sound, (reading) => this.literal(index + 1 < members.length ? "," : "}", reading));
    }
    // The further into the list that its fault lies, the likelier that this is the list that was meant.
    const skipped = [...faulty, ...this.stopped.splice(stoppedBefore)].map((reading) => {
      const unread = (end - Math.max(from.at, reading.fault?.at ?? 0)) / (end - from.at);
      return { ...reading, at: end, cost: from.cost + COST.outOfRange * (1 + unread) };
    });
    return [...readings, ...skipped];
  }

  private tiles({ low }: Tiles, from: Reading): Reading[] {
    if (this.text[from.at] !== "{") return this.stop(from, () => ["a list of tiles in braces"]);
    const inside = this.inBraces(from);
    if (inside === undefined) return [];
    const at = from.at + inside.length + 2;
    const names = inside ? inside.split(",") : [];
    const found = names.find((name) => tileMask(name) === undefined);
    if (found !== undefined) {
      const fault = { expected: () => TILE_NAMES, found, at: from.at + 1 };
      return this.lenient ? [this.skip(from, at, COST.outOfRange, fault)] : [];
    }
    const mask = names.reduce((all, name) => all | (tileMask(name) ?? 0), 0);
    const bits = this.join(from.bits, [(0xff << low) >>> 0, (mask << low) >>> 0]);
    return bits ? [moved(from, at, bits)] : [];
  }

  private inBraces(from: Reading): string | undefined {
    const close = this.text.indexOf("}", from.at);
    if (close < 0) this.stop({ ...from, at: this.text.length }, () => ["`}`"]);
    return close < 0 ? undefined : this.text.slice(from.at + 1, close);
  }

  /** Reads past a wrong word: all of it, or only its register where a letter follows, as in `za9h`. */
  private skipWord(from: Reading, expected: Fault["expected"]): Reading[] {
    if (!this.lenient) return [];
    const rest = this.text.slice(from.at);
    const words = new Set([/^-?\w+(\.\d+\b)?/, /^[a-z]+\d+/].flatMap((pattern) => pattern.exec(rest)?.[0] ?? []));
    if (words.size === 0) return this.stop(from, expected);
    return [...words].map((word) => this.skip(from, from.at + word.length, COST.otherWord, { expected }));
  }

  private skip(from: Reading, to: number, cost: number, fault: Partial<Fault> & Pick<Fault, "expected">): Reading {
    const first = from.fault ?? { at: from.at, found: this.text.slice(from.at, to), ...fault };
    return { at: to, bits: from.bits, cost: from.cost + cost, fault: first };
  }

  private stop(from: Reading, expected: Fault["expected"]): [] {
    if (this.lenient) {
      const cost = COST.otherShape + COST.allUnread * (1 - from.at / Math.max(1, this.text.length));
      const found = /^(?:-?[\w.]+|.)?/su.exec(this.text.slice(from.at))?.[0];
      this.stopped.push(this.skip(from, this.text.length, cost, { expected, found, stops: true }));
    }
    return [];
  }
}
