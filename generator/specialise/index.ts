/**
 * The specialiser: it runs checked code as far as constants allow, and writes down the rest. Records and arrays
 * dissolve into variables, widths become arithmetic, and functions that handle vectors are written into their callers.
 */
import type { BitPattern } from "../../runtime/definition.js";
import { bitCount } from "../../runtime/values/integer.js";
import { unsignedRange } from "../analyse/range.js";
import type { Instruction } from "../check/index.js";
import type { Local } from "../check/typed.js";
import { both, equal, int, is, operate, read, same, TRUE } from "../mir/make.js";
import type { Expr, ExprOf, Stmt, Variable } from "../mir/mir.js";
import { maskOf } from "../read/spec.js";
import type { Span } from "../syntax/source.js";
import { Builder, temporary, Unsupported } from "./builder.js";
import { execute } from "./statements.js";
import { current } from "./storage.js";
import type { Unit } from "./unit.js";
import { bits } from "./values.js";
import { deciders } from "./variants.js";

export { Unsupported } from "./builder.js";
export { type PlacedPoint, Points } from "./points.js";
export { Unit } from "./unit.js";

export interface Decode {
  readonly word: Variable;
  /** Each path that gets to the end has an `operation` statement. */
  readonly body: readonly Stmt[];
}

type Row = readonly (Expr | undefined)[];
type Encoding = BitPattern & { readonly name: string; readonly span: Span; readonly excluded: readonly BitPattern[] };
type Field = Instruction["fields"][number];

const MAX_VARIANTS = 16;

/** Binds the fields. Those that lie within `known.mask` are constants. */
function bindFields(b: Builder, fields: readonly Field[], word: Expr, known: BitPattern): void {
  for (const field of fields) {
    const isKnown = (maskOf(field) & ~known.mask) === 0;
    const shifted = operate("shiftRight", isKnown ? int(known.value >>> 0) : word, int(field.low));
    const value = operate("unsigned", shifted, int(field.width));
    b.frame.locals.set(field.local, bits(isKnown ? value : read(b.declare(value, field.name)), int(field.width)));
  }
}

/** The values that the deciding variables have at the end of the decode. */
function decided(b: Builder, variables: readonly Local[]): (Expr | undefined)[] {
  return variables.map((local) => {
    const cells = b.frame.locals.get(local);
    const value = cells && current(b, cells);
    return value?.kind === "scalar" || value?.kind === "bits" ? value.expr : undefined;
  });
}

/** Decodes every combination of `fields`, and lists the distinct values that `variables` get. */
function combinations(
  unit: Unit,
  instruction: Instruction,
  encoding: Encoding,
  word: Expr,
  chosen: ReturnType<typeof deciders>,
): (Expr | undefined)[][] {
  const free = chosen.fields.reduce((mask, field) => mask | maskOf(field), 0) & ~encoding.mask;
  const rows: (Expr | undefined)[][] = [];
  for (let subset = 0, more = true; more; subset = (subset - free) & free, more = subset !== 0) {
    const known = { mask: encoding.mask | free, value: encoding.value | subset };
    if (encoding.excluded.some(({ mask, value }) => (mask & ~known.mask) === 0 && (known.value & mask) >>> 0 === value))
      continue;
    const b = new Builder(unit, encoding.span);
    const { end } = b.block(() => {
      bindFields(b, instruction.fields, word, known);
      execute(b, instruction.decode);
      return decided(b, [...chosen.variables, ...chosen.followers]).map((value) =>
        value?.kind === "constant" ? value : undefined,
      );
    });
    if (end) rows.push(end.result);
  }
  return rows;
}

export function specialise(unit: Unit, instruction: Instruction, encoding: Encoding, page: string): Decode {
  unit.points?.declare(instruction.decode, page);
  unit.points?.declare(instruction.operation, page);
  const word = temporary("word", "integer", unsignedRange(32));
  const chosen = deciders(instruction, (field) => Number(bitCount(BigInt((maskOf(field) & ~encoding.mask) >>> 0))));
  const rows = combinations(unit, instruction, encoding, read(word), chosen);
  const b = new Builder(unit, encoding.span);

  const operation = (name: string): never => {
    b.hasBuffers = true;
    const { statements } = b.block(() => {
      b.frame = { locals: new Map(b.frame.locals) };
      execute(b, instruction.operation);
    });
    b.hasBuffers = false;
    const last = statements.at(-1);
    const before = statements.at(-2);
    const hasStopped = before?.kind === "call" && before.span === last?.span && before.callee.effects.has("stop");
    if (last?.kind === "check" && is(last.condition, false) && !hasStopped) {
      throw new Unsupported({ span: last.span, message: `the operation always fails: ${last.failure}` }, "generate");
    }
    return b.end({ kind: "operation", name, body: statements });
  };

  const { statements } = b.block(() => {
    bindFields(b, instruction.fields, read(word), encoding);
    execute(b, instruction.decode);
    const locals = [...chosen.variables, ...chosen.followers];
    const general = decided(b, locals);
    const columns = [...chosen.variables.keys()].filter(
      (column) => general[column] && rows.every((row) => row[column]),
    );
    const agree =
      (one: Row, other: Row) =>
      (column: number): boolean => {
        const [a, b] = [one[column], other[column]];
        return a !== undefined && b !== undefined && same(a, b);
      };
    const distinct = (some: readonly number[]): Row[] =>
      rows.filter((row, at) => rows.findIndex((other) => some.every(agree(row, other))) === at);
    // Where there would be too many variants, the variable that has the most values is left open.
    while (distinct(columns).length > MAX_VARIANTS) {
      const counts = columns.map((column) => distinct([column]).length);
      columns.splice(counts.indexOf(Math.max(...counts)), 1);
    }
    const variants = distinct(columns);
    if (variants.length === 0) operation(encoding.name);
    for (const [at, row] of variants.entries()) {
      const holds = (column: number): Expr => equal(general[column] as Expr, row[column] as Expr);
      const condition = columns.map(holds).reduce(both, TRUE);
      const telling = columns.filter((column) => variants.some((other) => !agree(row, other)(column)));
      const suffixes = telling.map((column) => `${locals[column].name}${(row[column] as ExprOf<"constant">).value}`);
      const alike = rows.filter((other) => columns.every(agree(row, other)));
      const build = (): never => {
        for (const column of locals.keys()) {
          if (general[column] && alike.every((other) => agree(row, other)(column))) b.assume(holds(column));
        }
        return operation([encoding.name, ...suffixes].join("_"));
      };
      if (at < variants.length - 1) {
        b.branch(condition, build);
      } else {
        // Every word has been tried, so nothing else is left.
        build();
      }
    }
  });
  return { word, body: statements };
}
