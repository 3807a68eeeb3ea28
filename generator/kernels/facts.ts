/** What is known of the integers and variables of one operation. */
import { BANKS } from "../../runtime/state/layout.js";
import { type Range, signedRange, unsignedRange, within } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { possibleValues } from "../mir/lengths.js";
import { integerIn } from "../mir/make.js";
import type { Buffer, Expr, Variable } from "../mir/mir.js";
import { assignedIn, type Block, blocksOf, eachPart, eachStatement, expressionsOf } from "../mir/walk.js";
import type { LaneSize, Sign } from "./instructions.js";

const MOST_ZEROS = 30;
const LIMITS = new Map([8, 16, 32, 64].map((size) => [size, [signedRange(size), unsignedRange(size)]]));

export const trailingZeros = (value: number): number =>
  (value | 0) === 0 ? MOST_ZEROS : Math.min(MOST_ZEROS, 31 - Math.clz32(value & -value));

/** How the low `size` bits of these values must be read to give the values themselves, if they can be. */
export function signOf(size: LaneSize, ...values: Range[]): Sign | undefined {
  const [signed, unsigned] = LIMITS.get(size) as Range[];
  if (values.every((each) => within(each, signed))) return "S";
  return values.every((each) => within(each, unsigned)) ? "U" : undefined;
}

export class Facts {
  readonly assigned: ReadonlySet<Variable>;
  /** The variables whose value may pass out of a turn of a loop that assigns them, to the next turn or beyond. */
  readonly carried = new Set<Variable>();
  private readonly definitions = new Map<Variable, Expr>();
  private readonly alignments = new Map<Expr, number>();

  constructor(
    body: Block,
    readonly ranges: Ranges,
    private readonly addresses: ReadonlyMap<Buffer, number>,
  ) {
    this.assigned = assignedIn(body);
    eachStatement(body, (stmt) => {
      if (stmt.kind === "let" && !this.assigned.has(stmt.variable)) this.definitions.set(stmt.variable, stmt.value);
    });
    this.findCarried(body, new Set());
  }

  addressOf(buffer: Buffer): number {
    return this.addresses.get(buffer) as number;
  }

  /** How many of an integer's low bits are always zero. */
  zeros(expr: Expr): number {
    const found = this.alignments.get(expr) ?? Math.min(MOST_ZEROS, this.findZeros(expr));
    this.alignments.set(expr, found);
    return found;
  }

  private findZeros(expr: Expr): number {
    const values = possibleValues(expr) as readonly bigint[] | undefined;
    if (values)
      return trailingZeros(
        Number(
          BigInt.asIntN(
            32,
            values.reduce((a, b) => a | b),
          ),
        ),
      );
    if (expr.kind === "buffer") return trailingZeros(this.addressOf(expr.buffer));
    if (expr.kind === "register") return trailingZeros(BANKS[expr.bank].offset | BANKS[expr.bank].stride);
    if (expr.kind === "select") return Math.min(this.zeros(expr.consequent), this.zeros(expr.otherwise));
    if (expr.kind === "variable") {
      const definition = this.definitions.get(expr.variable);
      return definition ? this.zeros(definition) : 0;
    }
    if (expr.kind !== "operation") return 0;
    const [a, b] = expr.args;
    switch (expr.operator) {
      case "add":
      case "subtract":
        return Math.min(this.zeros(a), this.zeros(b));
      case "multiply":
        return this.zeros(a) + this.zeros(b);
      case "shiftLeft":
        return this.zeros(a) + Math.max(0, Number(integerIn(b) ?? 0n));
      case "shiftRight":
        return Math.max(0, this.zeros(a) - Number(integerIn(b) ?? MOST_ZEROS));
      default:
        return 0;
    }
  }

  /** `stale` holds the variables that may last have been assigned in a turn that has ended. */
  private findCarried(block: Block, stale: Set<Variable>): void {
    for (const stmt of block) {
      for (const expr of expressionsOf(stmt)) {
        eachPart(
          expr,
          (part) => part.kind === "variable" && stale.has(part.variable) && this.carried.add(part.variable),
        );
      }
      if (stmt.kind === "let" || stmt.kind === "assign") {
        stale.delete(stmt.variable);
      } else if (stmt.kind === "if") {
        const otherwise = new Set(stale);
        this.findCarried(stmt.body, stale);
        this.findCarried(stmt.otherwise, otherwise);
        for (const variable of otherwise) stale.add(variable);
      } else if (blocksOf(stmt).length > 0) {
        for (const variable of assignedIn([stmt])) stale.add(variable);
        for (const inner of blocksOf(stmt)) this.findCarried(inner, new Set(stale));
      }
    }
  }
}
