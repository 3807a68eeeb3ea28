/** Macros, repeats and conditions: turns the statements that are written into those that are assembled. */
import { counted } from "../../text/counted.js";
import { AssemblyError, quote } from "../error.js";
import { headOf, LABEL, splitAtCommas } from "./scanner.js";
import type { Symbols } from "./symbols.js";

/** The most statements, and the most characters, that the macros and repeats of one text may give. */
export const MAX_EXPANDED = 1_000_000;
const MAX_EXPANDED_LENGTH = 100 * MAX_EXPANDED;
const MAX_NESTING = 100;

interface Block {
  /** The directive that opened it, with its operands. */
  readonly name: string;
  readonly operands: string;
  readonly line: number;
  readonly body: string[];
  depth: number;
}

const OPENS = /^\.(?:macro|rept|irpc?)$/;
const CLOSES = /^\.end(?:m|macro|r)$/;
const SIGNS: Readonly<Record<string, (value: bigint) => boolean>> = {
  "": (value) => value !== 0n,
  ne: (value) => value !== 0n,
  eq: (value) => value === 0n,
  lt: (value) => value < 0n,
  le: (value) => value <= 0n,
  gt: (value) => value > 0n,
  ge: (value) => value >= 0n,
};

/** Arguments are parted by commas, or else by a space that has no operator beside it. */
function argumentsOf(text: string): string[] {
  return text === "" ? [] : splitAtCommas(text, (at) => /^[\w")\]}] [\w"#.\\]$/.test(text.slice(at - 1, at + 2)));
}

export class Expander {
  private readonly macros = new Map<string, Block>();
  private recording: Block | undefined;
  /** For each open `.if`: whether this arm is taken, whether one has been, and where it stands. */
  private readonly conditions: { isOn: boolean; isDone: boolean; readonly line: number }[] = [];
  private calls = 0;
  private expanded = 0;
  private length = 0;
  private isLeaving = false;

  constructor(
    private readonly symbols: Symbols,
    private readonly assemble: (statement: string) => void,
  ) {}

  isMacro(name: string): boolean {
    return this.macros.has(name);
  }

  /** The directive that is not closed at the end of the text, if there is one. */
  get open(): { readonly name: string; readonly line: number } | undefined {
    return this.recording ?? (this.conditions[0] && { name: ".if", line: this.conditions[0].line });
  }

  feed(statement: string, line: number, depth = 0): void {
    const isOn = this.conditions.at(-1)?.isOn ?? true;
    let text = statement;
    for (let label = LABEL.exec(text); label; label = LABEL.exec(text)) {
      if (this.recording) this.recording.body.push(label[0]);
      else if (isOn) this.symbols.label(label[1]);
      text = text.slice(label[0].length);
    }
    const [name, operands] = headOf(text);
    const macro = this.macros.get(name);
    if (this.recording) this.record(this.recording, text, depth);
    else if (/^\.(?:if\w*|else(?:if)?|endif)$/.test(name)) this.branch(name, operands, line, isOn);
    else if (!isOn || text === "") return;
    else if (OPENS.test(name)) this.recording = { name, operands, line, body: [], depth: 1 };
    else if (CLOSES.test(name)) throw new AssemblyError(`${quote(name)} has nothing to close`);
    else if (name === ".purgem") this.macros.delete(operands.toLowerCase());
    else if (name === ".exitm") this.isLeaving = depth > 0;
    else if (macro && !/^(?:=|\.req )/.test(operands)) this.call(macro, operands, line, depth);
    else this.assemble(text);
  }

  private record(block: Block, text: string, depth: number): void {
    const [name] = headOf(text);
    block.depth += OPENS.test(name) ? 1 : CLOSES.test(name) ? -1 : 0;
    if (block.depth > 0) {
      block.body.push(text);
      return;
    }
    this.recording = undefined;
    const [first = "", ...rest] = argumentsOf(block.operands);
    if (block.name === ".macro") {
      this.macros.set(first.toLowerCase(), block);
    } else if (block.name === ".rept") {
      for (let count = this.symbols.number(block.operands); count > 0n; count--)
        this.play(block, [], block.line, depth);
    } else {
      const values = block.name === ".irpc" ? [...rest.join("")] : rest;
      for (const value of values) this.play(block, [[first, value.replace(/^"(.*)"$/, "$1")]], block.line, depth);
    }
  }

  private call(macro: Block, operands: string, line: number, depth: number): void {
    const [name, ...formals] = argumentsOf(macro.operands).map(
      (one) => /^([\w.$]*)(?::(\w+))? ?=? ?(.*)/.exec(one) ?? [],
    );
    const given = argumentsOf(operands);
    const named = new Map(
      given.flatMap((one) => (/^\w+ ?=(?!=)/.test(one) ? [one.split(/ ?= ?(.*)/, 2) as [string, string]] : [])),
    );
    const placed = given.slice(0, given.length - named.size);
    if (placed.length > formals.length && formals.at(-1)?.[2] !== "vararg") {
      throw new AssemblyError(
        `the macro ${quote(name[1])} takes ${counted(formals.length, "argument")}, not ${placed.length}`,
      );
    }
    const values = formals.map(([, formal, kind, fallback], index): [string, string] => {
      const value =
        named.get(formal) || (kind === "vararg" ? placed.slice(index).join(", ") : placed[index]) || fallback;
      if (!value && kind === "req") throw new AssemblyError(`the macro ${quote(name[1])} needs ${quote(formal)}`);
      return [formal, value.replace(/^"([^"]*)"$/, "$1")];
    });
    this.play(macro, [...values, ["@", String(this.calls++)]], line, depth);
  }

  private play({ body }: Block, pairs: readonly (readonly [string, string])[], line: number, depth: number): void {
    if (depth >= MAX_NESTING) throw new AssemblyError(`macros may nest ${MAX_NESTING} deep`);
    const values = new Map(pairs);
    const open = this.conditions.length;
    this.spend(Math.max(1, body.length), 0);
    for (const statement of body) {
      // `\()` ends a name. One that follows the name of an inner block's argument is left for that block.
      const text = statement.replace(/\\(\w+|@)(?:\\\(\))?|\\\(\)/g, (whole, name?: string) => {
        const value = name === undefined ? "" : (values.get(name) ?? whole);
        this.spend(0, value.length);
        return value;
      });
      this.feed(text.trim(), line, depth + 1);
      if (this.isLeaving) break;
    }
    if (this.isLeaving) this.conditions.length = open;
    this.isLeaving = false;
  }

  private spend(statements: number, characters: number): void {
    this.expanded += statements;
    this.length += characters;
    if (this.expanded <= MAX_EXPANDED && this.length <= MAX_EXPANDED_LENGTH) return;
    throw new AssemblyError(`macros and repeats may give ${MAX_EXPANDED} statements, of 100 characters on average`);
  }

  private branch(name: string, operands: string, line: number, isOn: boolean): void {
    if (name.startsWith(".if")) {
      const holds = isOn && this.holds(name.slice(3), operands);
      this.conditions.push({ isOn: holds, isDone: holds || !isOn, line });
      return;
    }
    const condition = name === ".endif" ? this.conditions.pop() : this.conditions.at(-1);
    if (!condition) throw new AssemblyError(`${quote(name)} has no .if before it`);
    condition.isOn = !condition.isDone && name !== ".endif" && (name === ".else" || this.holds("", operands));
    condition.isDone ||= condition.isOn;
  }

  private holds(test: string, operands: string): boolean {
    if (Object.hasOwn(SIGNS, test)) return SIGNS[test](this.symbols.number(operands));
    const [, negated, kind] = /^(n|not)?(def|b|c)$/.exec(test) ?? [];
    if (!kind) throw new AssemblyError(`${quote(`.if${test}`)} is not supported`);
    const [one, other] = splitAtCommas(operands);
    return (kind === "def" ? this.symbols.has(operands) : kind === "b" ? operands === "" : one === other) === !negated;
  }
}
