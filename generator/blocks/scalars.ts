/** A template's expressions: those of a kernel, but for registers that are cells. */
import { INTRINSICS } from "../../runtime/blocks/template.js";
import { intersection, isBounded, type Range, rangeOfOperation } from "../analyse/range.js";
import { type Code, call, type Local, refuse, when } from "../kernels/code.js";
import { i32, integer, op, resize, type Size } from "../kernels/instructions.js";
import { Scalars } from "../kernels/scalars.js";
import { is } from "../mir/make.js";
import type { Access, Expr, Variable } from "../mir/mir.js";
import { isCell } from "./reach.js";

export class TemplateScalars extends Scalars {
  /** The variables whose values could not be compiled. That matters only where they are used. */
  readonly missing = new Set<Variable>();

  /** Results that the analysis could not bound, and their bounds. */
  readonly bounded = new Map<Variable, Range>();

  override range(item: Expr | Variable): Range {
    const range = super.range(item);
    if (this.bounded.size === 0 || isBounded(range)) return range;
    if (!("kind" in item)) return this.bounded.get(item) ?? range;
    if (item.kind === "variable") return this.bounded.get(item.variable) ?? range;
    if (item.kind !== "operation" || item.args[0].sort !== "integer") return range;
    const [a, b = a] = item.args.map((arg) => this.range(arg));
    return intersection(range, rangeOfOperation(item.operator, a, b)) ?? range;
  }

  override assume(condition: Code): Code {
    return this.speculating ? refuse() : when(op(32, "isZero", condition), LEAVE);
  }

  override localsOf(variable: Variable): readonly Local[] {
    return this.missing.has(variable) ? refuse() : super.localsOf(variable);
  }

  storeCell(access: Access, value: Expr): Code {
    const address = this.low(access.place.address);
    if (is(access.width, 64n) && is(access.index, 0n)) return call(INTRINSICS.writeCell, address, this.low(value, 64));
    const placed = (field: Code): Code => op(64, "shiftLeft", field, resize(this.position(access), 32, 64, "U"));
    const others = op(64, "xor", placed(this.ones(access.width, 64)), integer(64, -1n));
    const kept = op(64, "and", call(INTRINSICS.readCell, address), others);
    return call(INTRINSICS.writeCell, address, op(64, "or", kept, placed(this.low(value, 64))));
  }

  protected override load(access: Access, size: Size): Code {
    if (!isCell(access.place.region)) return super.load(access, size);
    const cell = call(INTRINSICS.readCell, this.low(access.place.address));
    const shifted = is(access.index, 0n)
      ? cell
      : op(64, "shiftRightU", cell, resize(this.position(access), 32, 64, "U"));
    return resize(is(access.width, 64n) ? shifted : op(64, "and", shifted, this.ones(access.width, 64)), 64, size, "U");
  }
}

export const LEAVE: Code = call(INTRINSICS.leave);
export const storing = (isScratch: boolean): Code => call(INTRINSICS.storing, i32(Number(isScratch)));
