/** A template's statements. One that cannot be compiled, or that stops the instruction, leaves it to be stepped. */
import { INTRINSICS, STEPS_CELL } from "../../runtime/blocks/template.js";
import { MAX_STEPS } from "../../runtime/primitives/platform.js";
import { type Range, signedRange, union, within } from "../analyse/range.js";
import { callOut } from "../kernels/calls.js";
import {
  attempt,
  block,
  type Code,
  call,
  get,
  jump,
  type Local,
  loop,
  refuse,
  type Shape,
  set,
  when,
} from "../kernels/code.js";
import { signOf } from "../kernels/facts.js";
import { fastCall, hasFastPath } from "../kernels/floats.js";
import { i32, integer, isLaneSize, load, op, resize, store } from "../kernels/instructions.js";
import { temporary } from "../kernels/scalars.js";
import { Statements } from "../kernels/statements.js";
import type { Vectorised } from "../kernels/vectorise.js";
import { inRange, int, read } from "../mir/make.js";
import type { Expr, Label, Primitive, Procedure, Stmt, StmtOf, Variable } from "../mir/mir.js";
import * as walk from "../mir/walk.js";
import { canCallOut, isCell, isQuestion, makesChoice, type OptimisedOf, reachOfCall } from "./reach.js";
import { LEAVE, storing, type TemplateScalars } from "./scalars.js";

/** What a procedure's template takes an integer parameter without bounds to lie in. */
export const ASSUMED: Range = signedRange(24);

/** How a procedure's template takes and gives values. */
export interface Interface {
  readonly parameters: readonly Shape[];
  readonly results: readonly Shape[];
}

export interface Surroundings {
  readonly optimised: OptimisedOf;
  /** That of a procedure that has a template. */
  interfaceOf(procedure: Procedure): Interface | undefined;
}

export class TemplateStatements extends Statements {
  /** The statements that could not be compiled. */
  readonly refused: Stmt[] = [];

  /** A `return` sets `results`, and jumps to the label that they are. */
  constructor(
    protected override readonly x: TemplateScalars,
    private readonly around: Surroundings,
    private readonly results: readonly Variable[],
  ) {
    super(x);
  }

  override all(body: walk.Block, labels: readonly Label[]): Code {
    const code: Code[] = [];
    for (const stmt of body) {
      const compiled = attempt(() => this.compile(stmt, labels));
      if (compiled !== undefined) {
        code.push(compiled);
      } else if (stmt.kind === "let" || (stmt.kind === "assign" && stmt.variable.sort === "real")) {
        this.x.missing.add(stmt.variable);
      } else {
        this.refused.push(stmt);
        return [code, LEAVE];
      }
    }
    return code;
  }

  override compile(stmt: Stmt, labels: readonly Label[] = []): Code {
    const { x } = this;
    switch (stmt.kind) {
      case "store":
      case "copy":
      case "zero": {
        const region = walk.placeWritten(stmt)?.region;
        if (stmt.kind === "store" && isCell(region)) return x.storeCell(stmt, stmt.value);
        if (isCell(region) || (stmt.kind === "copy" && isCell(stmt.from.region))) refuse();
        return [storing(typeof region !== "string"), super.compile(stmt, labels)];
      }
      case "check":
        return when(op(32, "isZero", x.low(stmt.condition)), LEAVE);
      case "call":
        return this.call(stmt);
      case "loop": {
        const again = {};
        return block(stmt.label, loop(again, this.all(stmt.body, [...labels, stmt.label]), jump(again)));
      }
      case "return":
        return [stmt.values.map((value, at) => x.assign(this.results[at], value)), jump(this.results)];
      default:
        return super.compile(stmt, labels);
    }
  }

  /** Lanes are loaded and stored straight from the workspace, where a cell's value may not be. */
  protected override vectorise(stmt: StmtOf<"for">, last: Local): Vectorised | undefined {
    const outer = new Set(walk.freeVariables([stmt]));
    for (const variable of walk.assignedIn(stmt.body)) outer.delete(variable);
    const varies = (expr: Expr): boolean =>
      walk.somePart(expr, (part) => (part.kind === "variable" && !outer.has(part.variable)) || part.kind === "load");
    const written: unknown[] = [];
    let readsCells = false;
    walk.eachStatement(stmt.body, (each) => each.kind === "store" && written.push(each.place.region));
    walk.eachExpression(stmt.body, (expr) => {
      readsCells ||= expr.kind === "load" && isCell(expr.place.region) && walk.operandsOf(expr).some(varies);
    });
    const vectorised = readsCells || written.some(isCell) ? undefined : super.vectorise(stmt, last);
    const isScratch = written.every((region) => typeof region !== "string");
    return vectorised && { ...vectorised, code: [storing(isScratch), vectorised.code] };
  }

  private call(stmt: StmtOf<"call">): Code {
    const { callee } = stmt;
    if (callee.kind === "primitive") {
      const own = this.primitive(callee, stmt);
      if (own !== undefined) return own;
    } else {
      const shapes = this.around.interfaceOf(callee);
      if (shapes) return this.inline(callee, shapes, stmt);
    }
    if (!canCallOut(reachOfCall(callee, this.around.optimised))) refuse();
    return (hasFastPath(stmt) ? attempt(() => fastCall(this.x, stmt)) : undefined) ?? callOut(this.x, stmt);
  }

  private inline(callee: Procedure, { parameters, results }: Interface, stmt: StmtOf<"call">): Code {
    const { x } = this;
    const args = stmt.args.map((arg, at) => {
      const isAssumed = arg.sort === "integer" && !callee.parameters[at].bounds && !within(x.range(arg), ASSUMED);
      if (!isAssumed) return x.push(arg, parameters[at]);
      const value = temporary(64);
      const low = (signOf(64, x.range(arg)) ?? refuse()) === "S" ? ASSUMED.low : 0n;
      const [bias, limit] = [integer(64, -low), integer(64, ASSUMED.high + 1n - low)];
      const fits = op(64, "lessU", op(64, "add", get(value), bias), limit);
      return [set(value, x.low(arg, 64)), when(op(32, "isZero", fits), LEAVE), resize(get(value), 64, 32, "S")];
    });
    const received = stmt.results.map((variable, at) => {
      const [given, wanted] = [results[at], x.shapeOf(variable)];
      if (wanted.limbs > given.limbs) refuse();
      const spare = Array.from({ length: given.limbs - wanted.limbs }, () => set(temporary(64), []));
      return [spare, resize([], given.size, wanted.size, signOf(32, given.range) ?? "S"), x.pop(variable)];
    });
    return [call({ kind: "inline", callee }, args), received.reverse()];
  }

  private primitive(callee: Primitive, stmt: StmtOf<"call">): Code | undefined {
    const { x } = this;
    const { args, results, places } = stmt;
    const locate = (isWrite: Code): Code => call(INTRINSICS.locate, x.low(args[0], 64), x.count(args[1]), isWrite);
    switch (callee.name) {
      case "EndOfInstruction":
        return call(INTRINSICS.finish);
      case "spend": {
        if (signOf(32, x.range(args[0])) === undefined) refuse();
        const [cell, steps] = [call(INTRINSICS.readCell, i32(STEPS_CELL)), x.low(args[0], 64)];
        return when(op(64, "lessS", integer(64, 0n), steps), [
          call(INTRINSICS.writeCell, i32(STEPS_CELL), op(64, "add", cell, steps)),
          when(op(64, "lessU", integer(64, BigInt(MAX_STEPS)), cell), LEAVE),
        ]);
      }
      case "loadWord":
      case "loadBytes": {
        const [result] = results;
        if (x.shapeOf(result).limbs > 1) refuse();
        return this.bySize(args[1], (bits) => [
          resize(load(bits, locate(i32(0))), bits === 64 ? 64 : 32, x.sizeOf(result), "U"),
          x.pop(result),
        ]);
      }
      case "storeWord":
      case "storeBytes":
        return this.bySize(args[1], (bits) => store(bits, locate(i32(1)), x.low(args[2], bits === 64 ? 64 : 32)));
      case "loadVector": {
        const isScratch = places?.written !== undefined && typeof places.written.region !== "string";
        return [storing(isScratch), this.fill(args[1], x.low(args[2]), locate(i32(0)))];
      }
      case "storeVector":
        return [storing(false), this.fill(args[1], locate(i32(1)), x.low(args[2]))];
      case "loadIfAllowed": {
        const [isWrite, bytes] = [x.low(args[3]), x.count(args[1])];
        const source = call(INTRINSICS.locate, x.low(args[0], 64), bytes, isWrite);
        return [
          storing(typeof places?.written?.region === "object"),
          this.fill(args[1], x.low(args[2]), source),
          i32(1),
          x.pop(results[0]),
        ];
      }
      case "Unknown":
        return [
          resize(call(INTRINSICS.unknown), 64, x.sizeOf(results[0]), "U"),
          x.shapeOf(results[0]).limbs > 1 ? refuse() : x.pop(results[0]),
        ];
      case "ChooseInteger":
        return this.chooseInteger(stmt);
      case "isAccessible":
      case "requireAccess":
        return [set(temporary(32), locate(x.low(args[2]))), results.map((result) => [i32(1), x.pop(result)])];
      default:
        return callee.neverReturns || (makesChoice(callee) && !isQuestion(callee)) ? LEAVE : undefined;
    }
  }

  /** The question is asked as the block is compiled, so for the widest bounds. The answer must then suit the actual ones. */
  private chooseInteger(stmt: StmtOf<"call">): Code {
    const { x } = this;
    const [name, low, high, preferred] = stmt.args;
    const [result] = stmt.results;
    const widest = union(x.range(low), x.range(high));
    if (signOf(64, widest) !== "S") refuse();
    x.bounded.set(result, widest);
    const ask = callOut(x, { ...stmt, args: [name, int(widest.low), int(widest.high), preferred] });
    const suits = x.low(inRange(read(result), low, high));
    const isSettled = op(64, "equal", x.low(low, 64), x.low(high, 64));
    return when(isSettled, x.assign(result, low), [ask, x.assume(suits)]);
  }

  /** An access of each size that `bytes` may be. */
  private bySize(bytes: Expr, access: (bits: 8 | 16 | 32 | 64) => Code): Code {
    const { low, high } = this.x.range(bytes);
    const bits = Number(8n * low);
    if (low === high) return isLaneSize(bits) ? access(bits) : refuse();
    return ([8, 16, 32, 64] as const)
      .filter((each) => low <= each / 8 && each / 8 <= high)
      .reduce((rest, each) => when(op(32, "equal", this.x.count(bytes), i32(each / 8)), access(each), rest), LEAVE);
  }
}
