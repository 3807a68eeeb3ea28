/** The constants of `ldr x0, =value`, which wait for `.ltorg` or the end of the code. */
import { needExpression } from "./expression.js";
import type { Origin } from "./section.js";
import { type Bound, type Symbols, Undefined } from "./symbols.js";

export interface Literal {
  readonly label: string;
  readonly size: number;
  readonly value: Bound;
  readonly origin: Origin;
}

export class LiteralPool {
  /** By size and value, since loads of one constant share it. */
  private readonly waiting = new Map<string, Literal>();
  private count = 0;

  constructor(private readonly symbols: Symbols) {}

  /** The instruction that a load of a constant stands for, as LLVM chooses it: a move, if one will do. */
  respell(mnemonic: string, operands: string, origin: Origin): [mnemonic: string, operands: string] {
    const [, register, text] = (mnemonic === "ldr" && /^([wx]\w+|lr|fp) ?, ?=(.*)$/i.exec(operands)) || [];
    if (!register) return [mnemonic, operands];
    const size = /^w/i.test(register) ? 4 : 8;
    const value = this.symbols.bind(needExpression(text));
    const number = numberOf(value);
    for (let shift = 0n; number !== undefined && shift < 8 * size; shift += 16n) {
      const bits = BigInt.asUintN(64, number);
      if ((bits & (0xffffn << shift)) === bits) return ["movz", `${register}, ${bits >> shift}, lsl ${shift}`];
    }
    const key = `${size} ${number ?? (/^[a-z_]\w*$/i.test(text.trim()) ? text.trim() : this.count)}`;
    const literal = this.waiting.get(key) ?? { label: `.L$literal${this.count++}`, size, value, origin };
    this.waiting.set(key, literal);
    return [mnemonic, `${register}, ${literal.label}`];
  }

  take(): Literal[] {
    const literals = [...this.waiting.values()];
    this.waiting.clear();
    return literals;
  }
}

function numberOf(value: Bound): bigint | undefined {
  try {
    const { number, labels, outside } = value();
    return labels || outside ? undefined : number;
  } catch (error) {
    if (error instanceof Undefined) return undefined;
    throw error;
  }
}
