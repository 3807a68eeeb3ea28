/** Expressions on 64-bit integers and symbols, with the operators ranked as GNU's assembler and LLVM's rank them. */
import { AssemblyError, quote } from "../error.js";
import { decimal } from "../spelling.js";

/** A symbol's name, as a pattern. */
export const NAME = "[A-Za-z_.$\\u0080-\\uffff][\\w.$\\u0080-\\uffff]*";

export interface Value {
  readonly number: bigint;
  /** How many labels were added, less those subtracted: 1 for an address, and 0 for a plain number. */
  readonly labels: number;
  /** A symbol in it whose address only a linker knows. */
  readonly outside?: string;
}

export type Expression = (lookUp: (name: string) => Value) => Value;

export interface Parsed {
  readonly evaluate: Expression;
  /** The symbols that it names. A reference to a numbered label is one too, such as `1f`. */
  readonly names: readonly string[];
}

const TOKEN = new RegExp(`${NAME}|\\d[\\w.]*|<<|>>|[<>=!]=|<>|&&|\\|\\||\\S`, "g");
const SYMBOL = new RegExp(`^(?:${NAME}|\\d+[bf])$`);
const NUMERAL = /^(?:0x[\da-f][\da-f_]*|0b[01][01_]*|\d[\d_]*)$/i;
const MAX_DEPTH = 100;
const MAX_LENGTH = 1000;

const truth = (holds: boolean): bigint => (holds ? -1n : 0n);
const shift = (count: bigint): bigint => (count < 0n || count > 64n ? 64n : count);

/** From the loosest to the tightest. */
const RANKS: readonly ReadonlyMap<string, (left: bigint, right: bigint) => bigint>[] = (
  [
    { "||": (a, b) => BigInt(a !== 0n || b !== 0n) },
    { "&&": (a, b) => BigInt(a !== 0n && b !== 0n) },
    {
      "==": (a, b) => truth(a === b),
      "!=": (a, b) => truth(a !== b),
      "<>": (a, b) => truth(a !== b),
      "<": (a, b) => truth(a < b),
      "<=": (a, b) => truth(a <= b),
      ">": (a, b) => truth(a > b),
      ">=": (a, b) => truth(a >= b),
    },
    { "+": (a, b) => a + b, "-": (a, b) => a - b },
    { "|": (a, b) => a | b, "&": (a, b) => a & b, "^": (a, b) => a ^ b },
    {
      "*": (a, b) => a * b,
      "/": (a, b) => a / b,
      "%": (a, b) => a % b,
      "<<": (a, b) => a << shift(b),
      ">>": (a, b) => BigInt.asUintN(64, a) >> shift(b),
    },
  ] as Record<string, (left: bigint, right: bigint) => bigint>[]
).map((operators) => new Map(Object.entries(operators)));

const PREFIXES: ReadonlyMap<string, (value: bigint) => bigint> = new Map([
  ["+", (value: bigint) => value],
  ["-", (value: bigint) => -value],
  ["~", (value: bigint) => ~value],
  ["!", (value: bigint) => BigInt(value === 0n)],
]);

export const plain = (number: bigint): Value => ({ number: BigInt.asIntN(64, number), labels: 0 });

function combined(operator: string, left: Value, right: Value, compute: (a: bigint, b: bigint) => bigint): Value {
  const outside = left.outside ?? right.outside;
  const labels = operator === "+" ? left.labels + right.labels : operator === "-" ? left.labels - right.labels : 0;
  if (outside) return { number: 0n, labels, outside };
  if (!"+-".includes(operator) && (left.labels || right.labels)) {
    throw new AssemblyError(`${quote(operator)} can't be applied to a label: only to the difference of two`);
  }
  if ("/%".includes(operator) && right.number === 0n) throw new AssemblyError("a division by zero");
  return { ...plain(compute(left.number, right.number)), labels };
}

/** Nothing if the text is no expression. */
export function parseExpression(text: string): Parsed | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const tokens = text.match(TOKEN) ?? [];
  const names: string[] = [];
  let at = 0;

  function binary(rank: number, depth: number): Expression | undefined {
    if (rank === RANKS.length) return operand(depth);
    let all = binary(rank + 1, depth);
    for (let compute = RANKS[rank].get(tokens[at]); all && compute; compute = RANKS[rank].get(tokens[at])) {
      const [operator, left, apply] = [tokens[at++], all, compute];
      const right = binary(rank + 1, depth);
      all = right && ((lookUp) => combined(operator, left(lookUp), right(lookUp), apply));
    }
    return all;
  }

  function operand(depth: number): Expression | undefined {
    const token = tokens[at++] ?? "";
    const prefix = PREFIXES.get(token);
    if (depth > MAX_DEPTH) return undefined;
    if (prefix) {
      const inner = operand(depth + 1);
      return inner && ((lookUp) => combined(token, plain(0n), inner(lookUp), (_, value) => prefix(value)));
    }
    if (token === "(") {
      const inner = binary(0, depth + 1);
      return tokens[at++] === ")" ? inner : undefined;
    }
    if (NUMERAL.test(token)) {
      const number = BigInt(decimal(token.toLowerCase()));
      return number >> 64n ? undefined : () => plain(number);
    }
    if (!SYMBOL.test(token)) return undefined;
    names.push(token);
    return (lookUp) => lookUp(token);
  }

  const evaluate = binary(0, 0);
  return evaluate && at === tokens.length ? { evaluate, names } : undefined;
}

export function needExpression(text: string): Parsed {
  const parsed = parseExpression(text.replace(/^ *#/, ""));
  if (parsed) return parsed;
  throw new AssemblyError(`expected a number or a symbol, found ${text.trim() ? quote(text.trim()) : "nothing"}`);
}
