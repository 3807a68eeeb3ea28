/** The labels and constants of a source text. */
import { AssemblyError, quote } from "../error.js";
import { needExpression, type Parsed, type Value } from "./expression.js";

/** A symbol that has no value so far. It may get one further down. */
export class Undefined extends AssemblyError {
  constructor(
    readonly symbol: string,
    message = `the symbol ${quote(symbol)} is not defined`,
  ) {
    super(message);
  }
}

/** Gives an expression's value. Throws Undefined, unless `otherwise` gives one for the symbol. */
export type Bound = (otherwise?: (name: string) => Value | undefined) => Value;

const MAX_CHAIN = 100;

export class Symbols {
  /** The address of each label that has one. */
  readonly labels = new Map<string, bigint>();
  private readonly values = new Map<string, Value | Bound>();
  private readonly constants = new Set<string>();
  /** How often each numbered label has been defined. */
  private readonly counts = new Map<string, number>();
  private depth = 0;

  /** `here` gives the value of `.`. */
  constructor(private readonly here: (name: string) => Value) {}

  has(name: string): boolean {
    return this.values.has(name);
  }

  label(name: string): void {
    const value = this.here(name);
    if (/^\d/.test(name)) {
      this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
      this.values.set(this.keyOf(`${name}b`), value);
      return;
    }
    if (this.values.has(name)) throw new AssemblyError(`${quote(name)} is defined twice`);
    this.values.set(name, value);
    if (!value.outside) this.labels.set(name, BigInt.asUintN(64, value.number));
  }

  /** A constant may be set again. What came before keeps the earlier value. */
  set(name: string, text: string): void {
    if (name === "." || (this.values.has(name) && !this.constants.has(name))) {
      throw new AssemblyError(`${quote(name)} is a label, and can't be set`);
    }
    const bound = this.bind(needExpression(text));
    this.constants.add(name);
    try {
      this.values.set(name, bound());
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
      this.values.set(name, bound);
    }
  }

  /**
   * Fixes the symbols that have a value now; the others take the one that they have when it is asked for. The
   * expression stands `ahead` bytes past the current address.
   */
  bind({ evaluate, names }: Parsed, ahead = 0): Bound {
    const here = (): Value => ({ ...this.here("."), number: this.here(".").number + BigInt(ahead) });
    const keys = new Map(names.map((name) => [name, this.keyOf(name)]));
    const now = new Map([...keys].map(([name, key]) => [name, name === "." ? here() : this.values.get(key)]));
    return (otherwise) =>
      evaluate((name) => {
        const value = now.get(name) ?? this.values.get(keys.get(name) ?? name) ?? otherwise?.(name);
        if (!value) throw new Undefined(name);
        return typeof value === "function" ? this.follow(name, () => value(otherwise)) : value;
      });
  }

  /** The value of an expression that must be a plain number already, such as a count. */
  number(text: string): bigint {
    const { number, labels, outside } = this.bind(needExpression(text))();
    if (labels || outside) throw new AssemblyError(`${quote(text.trim())} is an address, where a number is needed`);
    return number;
  }

  private follow(name: string, value: () => Value): Value {
    if (this.depth >= MAX_CHAIN) throw new AssemblyError(`${quote(name)} is defined by itself, or too indirectly`);
    this.depth++;
    try {
      return value();
    } finally {
      this.depth--;
    }
  }

  private keyOf(name: string): string {
    if (!/^\d/.test(name)) return name;
    const number = name.slice(0, -1);
    return `${number} ${(this.counts.get(number) ?? 0) + (name.endsWith("f") ? 1 : 0)}`;
  }
}
