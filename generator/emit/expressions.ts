/** Prints expressions. An integer is a JavaScript number only where its range proves that exact. */
import type { Real } from "../../runtime/values/real.js";
import {
  INT32,
  isBounded,
  type Range,
  range,
  SAFE,
  signedRange,
  UINT32,
  unsignedRange,
  within,
} from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { integerIn, is, isHostOperation, multiply } from "../mir/make.js";
import type { Access, Expr, ExprOf, Form, Operator, Primitive, Variable } from "../mir/mir.js";
import { atom, binary, type Code, call, conditional, literal, method, quoted, unary } from "./code.js";
import { printHost } from "./host.js";
import type { Imports } from "./imports.js";
import type { Names } from "./names.js";

type Operation = ExprOf<"operation">;

/** Code for an integer, in the form that comes naturally to it. */
interface Held {
  readonly code: Code;
  readonly form: Form;
}

const SYMBOLS: Partial<Record<Operator, string>> = { add: "+", subtract: "-", and: "&", or: "|", xor: "^" };
const REAL_METHODS: Partial<Record<Operator, string>> = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  divide: "div",
  root: "root",
};
const COMPARISONS: Partial<Record<Operator, readonly [holds: string, fails: string]>> = {
  equal: ["===", "!=="],
  less: ["<", ">="],
  lessOrEqual: ["<=", ">"],
};
const SHIFTS = range(0n, 31n);
const [INT64, UINT64] = [signedRange(64), unsignedRange(64)];

export function formOf(values: Range): Form {
  if (!within(values, SAFE)) return "bigint";
  return within(values, UINT32) && !within(values, INT32) ? "word" : "number";
}

/** Changes an integer's form. One that is held as a word lies in `UINT32`, and one wanted as a number is safe. */
export function convert({ code, form }: Held, wanted: Form, values: Range): Code {
  if (form === wanted) return code;
  if (form === "bigint") return call("Number", wanted === "word" ? call("BigInt.asIntN", atom("32"), code) : code);
  const fits = within(values, INT32);
  if (wanted === "word") return fits ? code : binary(code, "|", 0);
  const exact = form === "word" && !fits ? binary(code, ">>>", 0) : code;
  return wanted === "bigint" ? call("BigInt", exact) : exact;
}

export class Expressions {
  /** The counters of loops, which are never held as words. */
  readonly counters = new Set<Variable>();
  private readonly compared = new Map<Variable, Set<unknown>>();

  constructor(
    readonly ranges: Ranges,
    readonly imports: Imports,
    public names: Names,
  ) {}

  formOf(variable: Variable): Form {
    const form = formOf(this.ranges.of(variable));
    return form === "word" && this.counters.has(variable) ? "number" : form;
  }

  /** Code for any expression. `form` matters only to an integer. */
  print(expr: Expr, form: Form = "bigint"): Code {
    if (expr.kind === "select") return this.select(expr, form);
    if (expr.sort !== "integer") return this.other(expr);
    if (expr.kind === "constant") {
      const value = expr.value as bigint;
      return form === "bigint" ? literal(value, "n") : literal(form === "word" ? BigInt.asIntN(32, value) : value);
    }
    const values = this.ranges.of(expr);
    const word = form === "word" && expr.kind === "operation" ? this.word(expr) : undefined;
    if (word) return word;
    const held = this.held(expr, values);
    if (held.form === "bigint" && form === "word") return this.helper("wordOf", held.code, atom("0"));
    return convert(held, form, values);
  }

  args({ parameters }: Primitive, args: readonly Expr[]): Code[] {
    return args.map((arg, index) => this.print(arg, parameters[index]));
  }

  address(expr: Expr): Code {
    if (expr.kind !== "operation" || expr.operator !== "add") return this.number(expr);
    return binary(this.address(expr.args[0]), "+", this.number(expr.args[1]));
  }

  /** The runtime's accessor for some bits of a vector, its arguments, and the form of its value. */
  accessor(access: Access, writes: boolean): { name: string; args: Code[]; form: Form } {
    const { place, index, width, isElement } = access;
    const size = isElement ? integerIn(width) : undefined;
    const address = this.address(place.address);
    const use = (name: string): string => this.imports.runtime("primitives/vectors", writes ? `set${name}` : name);
    if (size === 8n || size === 16n || size === 32n || size === 64n) {
      return { name: use(`Elem${size}`), args: [address, this.number(index)], form: size === 64n ? "bigint" : "word" };
    }
    if (size === 1n && !writes) return { name: use("Bit"), args: [address, this.number(index)], form: "number" };
    const low = isElement && !is(multiply(index, width), 0n) && size !== 1n;
    const position = low ? binary(this.number(index), "*", this.number(width)) : this.number(index);
    const isNarrow = this.ranges.of(width).high <= 8n;
    const args = [address, position, this.number(width)];
    return { name: use(isNarrow ? "Field" : "Slice"), args, form: isNarrow ? "word" : "bigint" };
  }

  private number(expr: Expr): Code {
    return this.print(expr, "number");
  }

  private helper(name: string, ...args: Code[]): Code {
    return call(this.imports.runtime("float/bits", name), ...args);
  }

  private host(expr: Operation): Code {
    return printHost(expr, (arg, form) => this.print(arg, form), this.imports);
  }

  private fits(expr: Expr, bounds: Range): boolean {
    return within(this.ranges.of(expr), bounds);
  }

  private select({ condition, consequent, otherwise }: ExprOf<"select">, form: Form): Code {
    const test = this.print(condition);
    if (is(otherwise, false)) return binary(test, "&&", this.print(consequent));
    if (is(consequent, true)) return binary(test, "||", this.print(otherwise));
    return conditional(test, this.print(consequent, form), this.print(otherwise, form));
  }

  private held(expr: Exclude<Expr, { kind: "constant" | "select" }>, values: Range): Held {
    const number = (code: Code): Held => ({ code, form: "number" });
    switch (expr.kind) {
      case "variable":
        return { code: atom(this.names.of(expr.variable)), form: this.formOf(expr.variable) };
      case "length":
        return number(call(this.imports.runtime("primitives/platform", `Current${expr.name}`)));
      case "buffer":
        return number(atom(this.names.of(expr.buffer)));
      case "register":
        return number(call(this.imports.runtime("primitives/vectors", expr.bank), this.number(expr.index)));
      case "query":
        return number(this.query(expr));
      case "load": {
        const { name, args, form } = this.accessor(expr, false);
        return { code: call(name, ...args), form };
      }
      case "operation": {
        if (isHostOperation(expr)) return { code: this.host(expr), form: formOf(values) };
        const exact = within(values, SAFE) ? (this.lowBits(expr) ?? this.exact(expr, values)) : undefined;
        if (exact) return number(exact);
        const word = within(values, INT32) || within(values, UINT32) ? this.word(expr) : undefined;
        if (word) return { code: word, form: within(values, INT32) ? "number" : "word" };
        return { code: this.bigint(expr, values), form: "bigint" };
      }
    }
  }

  private query({ primitive, args }: ExprOf<"query">): Code {
    return call(this.imports.primitive(primitive), ...this.args(primitive, args));
  }

  /** More of an integer's low bits than a word holds. */
  private lowBits({ operator, args: [a, b] }: Operation): Code | undefined {
    const width = operator === "unsigned" ? integerIn(b) : undefined;
    if (width === undefined || width <= 32n || width > 53n) return undefined;
    if (!this.fits(a, SAFE)) return this.helper("lowBitsOf", this.print(a), literal(width));
    return this.helper("remainderOf", this.number(a), literal(1n << width));
  }

  /** An operation whose result is safe, in floating point, if that is exact. */
  private exact({ operator, args }: Operation, values: Range): Code | undefined {
    if (!args.every((arg) => arg.sort === "integer" && this.fits(arg, SAFE))) return undefined;
    const [first, second = first] = args.map((arg) => this.ranges.of(arg));
    const [a, b] = [(): Code => this.number(args[0]), (): Code => this.number(args[1])];
    const scale = (): Code =>
      args[1].kind === "constant" ? literal(1n << second.low) : call("Math.pow", atom("2"), b());
    const isShort = within(second, SHIFTS);
    switch (operator) {
      case "add":
      case "subtract":
        return is(args[0], 0n) ? binary(a(), "-", b()) : binary(a(), SYMBOLS[operator] as string, b());
      case "multiply":
        // A product of zero and a negative number is -0, which would take the engine off its integer path.
        return within(values, INT32) && (first.low < 0n || second.low < 0n) ? undefined : binary(a(), "*", b());
      case "floorDivide":
      case "quotient": {
        const quotient = binary(a(), "/", b());
        const truncates = operator === "quotient" || (first.low >= 0n && second.low > 0n);
        if (truncates && within(values, INT32)) return binary(quotient, "|", 0);
        return call(truncates ? "Math.trunc" : "Math.floor", quotient);
      }
      case "modulo":
        return first.low >= 0n && second.low > 0n ? binary(a(), "%", b()) : undefined;
      case "shiftLeft":
        return (isShort && within(values, UINT32)) || (isShort && within(values, INT32)) || second.high > 52n
          ? undefined
          : binary(a(), "*", scale());
      case "shiftRight":
        if (isShort && within(first, INT32)) return binary(a(), ">>", b());
        if (isShort && within(first, UINT32)) return binary(this.print(args[0], "word"), ">>>", b());
        return second.high > 1000n ? undefined : call("Math.floor", binary(a(), "/", scale()));
      case "min":
      case "max":
        return call(`Math.${operator}`, a(), b());
      case "log2":
        return within(first, UINT32) ? binary(atom("31"), "-", call("Math.clz32", a())) : undefined;
      case "bitCount":
        if (!within(first, UINT32)) return undefined;
        return call(this.imports.runtime("values/integer", "wordBitCount"), this.print(args[0], "word"));
      default:
        return undefined;
    }
  }

  /** The low 32 bits of an operation, if they follow from the low 32 bits of its operands. */
  private word(expr: Operation): Code | undefined {
    const { operator, args } = expr;
    if (operator === "bitsOfDouble") return this.helper("lowWordOfDouble", this.print(args[0]));
    if (args[0].sort !== "integer") return undefined;
    const [a, b] = [(): Code => this.print(args[0], "word"), (): Code => this.print(args[1], "word")];
    const size = args[1] && integerIn(args[1]);
    switch (operator) {
      case "add":
      case "subtract": {
        const sum = binary(a(), SYMBOLS[operator] as string, b());
        return [expr, ...args].every((each) => this.fits(each, INT32)) ? sum : binary(sum, "|", 0);
      }
      case "multiply":
        return call("Math.imul", a(), b());
      case "and":
      case "or":
      case "xor":
        return operator === "xor" && size === -1n ? unary("~", a()) : binary(a(), SYMBOLS[operator] as string, b());
      case "shiftLeft":
        return this.fits(args[1], SHIFTS) ? binary(a(), "<<", b()) : undefined;
      case "shiftRight":
        if (size === undefined || size < 32n || size > 63n || this.fits(args[0], SAFE) || !this.fits(args[0], UINT64))
          return undefined;
        return binary(
          this.helper("wordOf", this.print(args[0]), atom("1")),
          size === 32n ? "|" : ">>>",
          Number(size - 32n),
        );
      case "unsigned":
        if (size !== undefined) return size >= 32n ? a() : binary(a(), "&", literal((1n << size) - 1n));
        return this.fits(args[1], SHIFTS) ? binary(a(), "&", unary("~", binary(literal(-1n), "<<", b()))) : undefined;
      case "signed":
        if (size === undefined) return undefined;
        return size >= 32n ? a() : binary(binary(a(), "<<", 32 - Number(size)), ">>", 32 - Number(size));
      default:
        return undefined;
    }
  }

  private bigint({ operator, args }: Operation, values: Range): Code {
    const [a, b] = [(): Code => this.print(args[0]), (): Code => this.print(args[1])];
    const helper = (): Code =>
      call(this.imports.runtime("values/integer", operator), ...args.map((arg) => this.print(arg)));
    const [high, places] =
      operator === "or" && args[0].kind === "operation" && args[0].operator === "shiftLeft" ? args[0].args : [];
    const shift = (places && integerIn(places)) ?? 0n;
    if (shift >= 32n && shift < 64n && within(values, UINT64) && this.fits(args[1], SAFE))
      return this.helper("ofWords", binary(this.print(high, "word"), "<<", Number(shift - 32n)), this.number(args[1]));
    switch (operator) {
      case "multiply":
      case "shiftLeft":
        return isBounded(values) ? binary(a(), operator === "multiply" ? "*" : "<<", b()) : helper();
      case "shiftRight": {
        // Node 20's optimiser aborts on a 64-bit shift of a value that has come by two paths, unless it is cut first.
        const cut = this.fits(args[0], UINT64) ? "BigInt.asUintN" : this.fits(args[0], INT64) && "BigInt.asIntN";
        const isCut =
          args[0].kind === "constant" || (args[0].kind === "operation" && args[0].operator.endsWith("signed"));
        return binary(cut && !isCut ? call(cut, atom("64"), a()) : a(), ">>", b());
      }
      case "quotient":
        return binary(a(), "/", b());
      case "unsigned":
      case "signed":
        return call(operator === "signed" ? "BigInt.asIntN" : "BigInt.asUintN", this.number(args[1]), a());
      case "floor":
        return method(a(), "floor");
      case "log2":
        return args[0].sort === "real" ? method(a(), "ilog2") : helper();
      default: {
        const symbol = SYMBOLS[operator];
        return symbol ? binary(a(), symbol, b()) : helper();
      }
    }
  }

  /** A boolean, a string, a real or a host number. */
  private other(expr: Expr): Code {
    if (expr.kind === "variable") return atom(this.names.of(expr.variable));
    if (expr.kind === "query") return this.query(expr);
    const real = (...args: Code[]): Code => call(`${this.imports.runtime("values/real", "Real")}.of`, ...args);
    if (expr.kind === "constant") {
      if (expr.sort !== "real") return atom(quoted(expr.value));
      const [numerator, denominator] = (expr.value as Real).ratio();
      return this.imports.constant(real(literal(numerator, "n"), literal(denominator, "n")));
    }
    if (expr.kind !== "operation") throw new Error(`a ${expr.kind} is always an integer`);
    const { operator, args } = expr;
    if (isHostOperation(expr)) return this.host(expr);
    if (operator === "not") {
      const [operand] = args;
      const isComparison = operand.kind === "operation" && COMPARISONS[operand.operator];
      return isComparison ? this.compare(operand, false) : unary("!", this.print(operand));
    }
    if (COMPARISONS[operator]) return this.compare(expr, true);
    const [a, b] = args.map((arg) => this.print(arg));
    if (operator === "toReal") return real(a);
    return expr.sort === "string" ? binary(a, "+", b) : method(a, REAL_METHODS[operator] ?? "pow", b);
  }

  /** TypeScript narrows a variable to the constants that it has equalled, and then refuses a test for another. */
  private unnarrowed(code: Code, [left, right]: readonly Expr[], form: Form): Code {
    if (left.kind !== "variable" || right.kind !== "constant" || left.sort === "real") return code;
    const values = this.compared.get(left.variable) ?? new Set();
    this.compared.set(left.variable, values.add(right.value));
    const type = left.sort !== "integer" ? left.sort : form === "bigint" ? form : "number";
    return values.size > 1 && /^\w+$/.test(code.text) ? atom(`(${code.text} as ${type})`) : code;
  }

  private compare({ operator, args }: Operation, holds: boolean): Code {
    const symbol = COMPARISONS[operator]?.[holds ? 0 : 1] as string;
    const all = (bounds: Range): boolean => args.every((arg) => this.fits(arg, bounds));
    const form = operator === "equal" && all(UINT32) && !all(INT32) ? "word" : all(SAFE) ? "number" : "bigint";
    const [first, b] = args.map((arg) => this.print(arg, form));
    const a = operator === "equal" ? this.unnarrowed(first, args, form) : first;
    return args[0].sort === "real" ? binary(method(a, "compare", b), symbol, 0) : binary(a, symbol, b);
  }
}
