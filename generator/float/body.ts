/** The statements of a derived procedure: its path, and then a call to the next procedure if that has declined. */
import { BANKS } from "../../runtime/state/layout.js";
import { max, min } from "../../runtime/values/integer.js";
import { range, unsignedRange } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { both, FIRST_VALUES, int, load, not, operate, read, ZERO } from "../mir/make.js";
import type { Expr, FastPath, Primitive, Procedure, Stmt, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { WAS_DOUBTED } from "./estimates.js";

export interface Derived {
  readonly path: FastPath;
  readonly next: Procedure;
  /** Variables whose bounds are those of the results. */
  readonly shapes: readonly Variable[];
  /** It is told of all that is made here. */
  readonly ranges: Ranges;
  readonly isTraced: boolean;
  /** Whether the path uses estimates. */
  readonly mayDoubt: boolean;
}

export function bodyOf({
  path,
  next,
  shapes,
  ranges,
  isTraced,
  mayDoubt,
}: Derived): Pick<Procedure, "body" | "results"> {
  const { span } = next;
  const reading = (variable: Variable): Expr => {
    const expr = read(variable);
    for (const item of [variable, expr]) ranges.record(item, variable.bounds ?? ranges.of(variable));
    return expr;
  };
  const calling = (callee: Primitive | Procedure, args: readonly Expr[], results: readonly Variable[] = []): Stmt => ({
    kind: "call",
    callee,
    args,
    results,
    span,
  });

  const steps = path.steps.map(({ variable, value, guard }): Stmt => {
    if (!guard) return { kind: "let", variable, value, span };
    // Where it is not needed it has any value that is within its range.
    const { low, high } = ranges.of(variable);
    const otherwise = value.sort === "integer" ? int(max(low, min(high, 0n))) : FIRST_VALUES[value.sort];
    const guarded: Expr = { kind: "select", condition: guard, consequent: value, otherwise, sort: value.sort };
    ranges.record(guarded, { low, high });
    return { kind: "let", variable, value: guarded, span };
  });

  const address: Expr = { kind: "register", bank: "FPSR", index: ZERO, sort: "integer" };
  ranges.record(address, range(BigInt(BANKS.FPSR.offset)));
  const raising = path.flags.map(({ bit, when }): Stmt => {
    const byte = { place: { region: "FPSR", address }, index: int(bit >> 3), width: int(8), isElement: true } as const;
    const old = load(byte);
    const value = operate("or", old, int(1 << (bit & 7)));
    for (const expr of [old, value]) ranges.record(expr, unsignedRange(8));
    const store: Stmt = { kind: "store", ...byte, value, span };
    const body = isTraced
      ? [calling(PRIMITIVES.reading, [address]), store, calling(PRIMITIVES.written, [address])]
      : [store];
    return { kind: "if", condition: when, body, otherwise: [], span };
  });

  const [results, answers] = [0, 1].map(() => shapes.map((shape) => ({ ...shape, name: "result" })));
  for (const result of results) reading(result);
  const doubted: Variable = { name: "doubted", sort: "boolean", mutable: false, temporary: true };
  const answered = mayDoubt ? both(not(path.declined), not(read(doubted))) : not(path.declined);
  const body: Stmt[] = [
    ...steps,
    ...(mayDoubt ? [calling(WAS_DOUBTED, [], [doubted])] : []),
    {
      kind: "if",
      condition: answered,
      body: [...raising, { kind: "return", values: path.values, span }],
      otherwise: [],
      span,
    },
    calling(next, next.parameters.map(reading), answers),
    { kind: "return", values: answers.map(reading), span },
  ];
  return { body, results };
}
