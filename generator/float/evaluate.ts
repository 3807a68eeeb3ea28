/** Turns the expressions of a run on unknown values into terms, and follows what it does to FPSR. */
import { BANKS, type BankName } from "../../runtime/state/layout.js";
import { range, unsignedRange, within } from "../analyse/range.js";
import { integerIn } from "../mir/make.js";
import type { Access, Expr, ExprOf, Operator, Procedure, StmtOf } from "../mir/mir.js";
import { assume, decline, joinDeclines, type State, truthOf } from "./state.js";
import { isOperation, type Terms } from "./terms.js";

/** What a procedure does. Where `declined` holds, the rest means nothing. */
export interface Outcome {
  readonly values: readonly Expr[];
  readonly declined: Expr;
  readonly raised: ReadonlyMap<number, Expr>;
}

/** A value, and when it is right. */
export interface Guarded {
  readonly value: Expr;
  readonly valid: Expr;
}

/** A way to compute with reals. Without one, they stay in the terms. */
export interface Arithmetic {
  /** A comparison, `floor` or `log2`. */
  observe(operator: Operator, args: readonly Expr[]): Guarded;
  /** What a call does, if that is known without running it. */
  answer?(callee: Procedure, args: readonly Expr[]): Outcome | undefined;
}

const GIVEN_UP = Symbol("given up");

/** A path has met what the terms can't say, so it declines. */
export function giveUp(): never {
  throw GIVEN_UP;
}

export function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (thrown) {
    if (thrown !== GIVEN_UP) throw thrown;
    return undefined;
  }
}

/** A larger exponent of a real, or count of bits, declines. */
const [MAX_EXPONENT, MAX_COUNT] = [1n << 28n, 128n];
const DIVIDING: readonly Operator[] = ["floorDivide", "modulo", "quotient"];
const COUNTED: readonly Operator[] = ["shiftLeft", "shiftRight", "power", "unsigned", "signed"];

export class Evaluator {
  /** Each value read from FPSR, with its place and the flags that had been raised by then. */
  readonly readings = new Map<Expr, { low: number; width: number; raised: State["raised"] }>();

  constructor(
    protected readonly t: Terms,
    protected readonly reals?: Arithmetic,
  ) {}

  value(expr: Expr, state: State): Expr {
    const { t } = this;
    const all = (args: readonly Expr[]): Expr[] => args.map((arg) => this.value(arg, state));
    switch (expr.kind) {
      case "constant":
        return t.constant(expr.value);
      case "variable":
        return narrowed(state.values.get(expr.variable) ?? giveUp(), state);
      case "query":
        return t.query(expr.primitive, ...all(expr.args));
      case "select":
        return this.select(expr, state);
      case "load": {
        const { bank, low, width } = this.locate(expr, state);
        if (bank !== "FPSR") return t.load(bank, low, width);
        const symbol = t.symbol("integer", unsignedRange(width));
        this.readings.set(symbol, { low, width, raised: state.raised });
        return symbol;
      }
      case "operation":
        return this.operation(expr.operator, all(expr.args), state);
      default:
        return giveUp();
    }
  }

  /** A store is followed only if it sets bits of FPSR, and leaves its others as they are. */
  protected raise(store: StmtOf<"store">, state: State): State {
    const { bank, low, width } = this.locate(store, state);
    const masks = (term: Expr): { ones: bigint; zeros: bigint; kept: bigint } => {
      const value = integerIn(term);
      if (value !== undefined) return { ones: value, zeros: ~value, kept: 0n };
      const reading = this.readings.get(term);
      if (reading?.raised === state.raised && reading.low === low) {
        return { ones: 0n, zeros: -1n << BigInt(reading.width), kept: BigInt.asUintN(reading.width, -1n) };
      }
      if (!isOperation(term, "and", "or", "unsigned")) giveUp();
      const [a, b] = term.args.map(masks);
      if (term.operator === "unsigned") return b.ones === ~b.zeros && b.ones >= width ? a : giveUp();
      return term.operator === "or"
        ? { ones: a.ones | b.ones, zeros: a.zeros & b.zeros, kept: (a.kept & b.zeros) | (b.kept & a.zeros) }
        : { ones: a.ones & b.ones, zeros: a.zeros | b.zeros, kept: (a.kept & b.ones) | (b.kept & a.ones) };
    };
    const { ones, kept } = masks(this.value(store.value, state));
    if (bank !== "FPSR" || BigInt.asUintN(width, ~(ones | kept)) !== 0n) giveUp();
    const raised = new Map(state.raised);
    for (let bit = 0; bit < width; bit++) if ((ones >> BigInt(bit)) & 1n) raised.set(low + bit, this.t.true);
    return { ...state, raised };
  }

  /** A fixed part of a register that stands alone. */
  private locate(
    { place, index, width, isElement }: Access,
    state: State,
  ): { bank: BankName; low: number; width: number } {
    const { region: bank, address } = place;
    if (typeof bank !== "string" || BANKS[bank].count !== 1 || address.kind !== "register") giveUp();
    const [position, size] = [index, width].map((each) => Number(integerIn(this.value(each, state)) ?? giveUp()));
    return { bank, low: isElement ? position * size : position, width: size };
  }

  private select(expr: ExprOf<"select">, state: State): Expr {
    const { t } = this;
    const condition = this.value(expr.condition, state);
    const settled = truthOf(state.known, condition);
    if (settled !== undefined) return this.value(settled ? expr.consequent : expr.otherwise, state);
    const [first, second] = [expr.consequent, expr.otherwise].map((arm, index) => {
      const inner = { ...state, known: new Map(state.known) };
      assume(inner.known, condition, index === 0);
      const value = attempt(() => this.value(arm, inner));
      return { value, declines: value ? inner.declines : [...state.declines, t.true] };
    });
    state.declines = joinDeclines(t, condition, first.declines, second.declines);
    return t.select(condition, first.value ?? second.value ?? giveUp(), second.value ?? first.value ?? giveUp());
  }

  /** A term may be worked out on a path that does not need it, so none may be able to fail. */
  private operation(operator: Operator, args: Expr[], state: State): Expr {
    const { t, reals } = this;
    const [a, b = a] = args;
    const cut = (low: bigint, high: bigint): Expr => {
      const part = within(t.range(b), range(low, high)) ? b : t.by("min", t.by("max", b, low), high);
      decline(t, state, t.not(t.op("equal", part, b)));
      return t.op(operator, a, part);
    };
    if (a.sort === "integer" && reals) {
      if (DIVIDING.includes(operator) && t.range(b).low <= 0n) giveUp();
      if ((operator === "log2" || operator === "bitCount") && !Number.isFinite(t.width(a))) giveUp();
      if (COUNTED.includes(operator) && b.kind !== "constant") return cut(0n, MAX_COUNT);
    }
    if (a.sort !== "real" || !reals) return t.op(operator, ...args);
    if (operator === "power") return cut(-MAX_EXPONENT, MAX_EXPONENT);
    const term = t.op(operator, ...args);
    if (term.sort === "real" || !isOperation(term, operator)) return term;
    const { value, valid } = reals.observe(operator, term.args);
    decline(t, state, t.not(valid));
    return value;
  }
}

/** A term, less the choices that this path has made. */
function narrowed(term: Expr, state: State): Expr {
  if (term.kind !== "select") return term;
  const holds = truthOf(state.known, term.condition, 1);
  return holds === undefined ? term : narrowed(holds ? term.consequent : term.otherwise, state);
}
