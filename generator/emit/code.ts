/** Pieces of TypeScript. Whatever comes from a spec passes through `quoted`, `comment` or `identifier`. */

export interface Code {
  readonly text: string;
  /** How tightly its outermost operator binds. */
  readonly precedence: number;
}

const LEVELS = ["?:", "||", "&&", "|", "^", "&", "=== !==", "< <= > >=", "<< >> >>>", "+ -", "* / %", "unary", "atom"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((each) => [each, index] as const)));

const precedenceOf = (operator: string): number => PRECEDENCE.get(operator) ?? 0;
const [BITWISE, SHIFT, UNARY] = ["|", "<<", "unary"].map(precedenceOf);

export const atom = (text: string): Code => ({ text, precedence: precedenceOf("atom") });

function operand({ text, precedence }: Code, least: number): string {
  return precedence < least ? `(${text})` : text;
}

export function literal(value: bigint, suffix: "" | "n" = ""): Code {
  const magnitude = value < 0n ? -value : value;
  const text = `${magnitude > 4096n ? `0x${magnitude.toString(16)}` : magnitude}${suffix}`;
  // TypeScript's scanner overflows its stack on a very long literal.
  const code = atom(text.length > 1000 ? `BigInt("0x${magnitude.toString(16)}")` : text);
  return value < 0n ? unary("-", code) : code;
}

export function binary(left: Code, operator: string, right: Code | number): Code {
  const precedence = precedenceOf(operator);
  const second = typeof right === "number" ? literal(BigInt(right)) : right;
  // Few readers know where the bitwise operators rank, so their operands are always bracketed.
  const isBitwise = precedence === SHIFT || (precedence >= BITWISE && precedence <= BITWISE + 2);
  const [leftmost, rightmost] = isBitwise ? [UNARY, UNARY] : [precedence, precedence + 1];
  return { text: `${operand(left, leftmost)} ${operator} ${operand(second, rightmost)}`, precedence };
}

export function unary(operator: "!" | "-" | "~", value: Code): Code {
  return { text: `${operator}${operand(value, UNARY + 1)}`, precedence: UNARY };
}

export function conditional(condition: Code, consequent: Code, otherwise: Code): Code {
  return { text: `${operand(condition, 1)} ? ${operand(consequent, 1)} : ${otherwise.text}`, precedence: 0 };
}

export function call(callee: string, ...args: readonly Code[]): Code {
  return atom(`${callee}(${args.map(({ text }) => text).join(", ")})`);
}

export function method(receiver: Code, name: string, ...args: readonly Code[]): Code {
  return call(`${operand(receiver, UNARY + 1)}.${name}`, ...args);
}

/** A literal for data. The two separators end a line in some tools, though not in JavaScript. */
export function quoted(value: unknown): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

/** Only printable ASCII is kept, so nothing can end the comment, and without `@` nothing is a directive. */
export function comment(text: string): string {
  return `// ${text.replace(/[^ -~]|@/g, " ").trimEnd()}`;
}

export function identifier(name: string): string {
  return name.replace(/[^\w$]/g, "_").replace(/^(?=\d|$)/, "_");
}
