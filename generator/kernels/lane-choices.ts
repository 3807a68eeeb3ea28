/** Conditions in lanes: masks where the lanes may differ, and branches where they can't. */
import { is } from "../mir/make.js";
import type { Expr, ExprOf } from "../mir/mir.js";
import { somePart } from "../mir/walk.js";
import { type Code, get, local, refuse, set, when } from "./code.js";
import { bitwise } from "./instructions.js";
import type { Held, Lanes } from "./lanes.js";

/** The most operations that are cheaper to do than to branch around. */
const SHORT = 3;

export class LaneChoices {
  constructor(private readonly lanes: Lanes) {}

  /** The vectors of a choice. Where all lanes choose alike and an arm is long, only the chosen arm runs. */
  choose(
    expr: ExprOf<"select">,
    compile: (arm: Expr) => readonly Code[],
    spread = (mask: Code): Code[] => [mask],
  ): Code[] {
    const arms = [expr.consequent, expr.otherwise];
    if (!this.branches(expr)) {
      const { code, isNegated } = this.test(expr.condition);
      const [first, second] = this.lanes.x.speculate(() => (isNegated ? arms.toReversed() : arms).map(compile));
      return spread(code).map((mask, part) => bitwise("select", first[part], second[part], mask));
    }
    const [holds, results] = [local("i32"), [local("v128"), local("v128")]];
    this.lanes.invariant.push(set(holds, this.lanes.x.low(expr.condition)));
    const [first, second] = arms.map((arm) => {
      const start = this.lanes.code.length;
      const sets = this.lanes.x.speculate(() => compile(arm)).map((vector, part) => set(results[part], vector));
      return { code: [this.lanes.code.splice(start), sets], count: sets.length };
    });
    this.lanes.code.push(when(get(holds), first.code, second.code));
    return results.slice(0, first.count).map(get);
  }

  private branches({ condition, consequent, otherwise }: ExprOf<"select">): boolean {
    let size = 0;
    const isLong = (arm: Expr): boolean =>
      this.lanes.varies(arm) &&
      somePart(arm, ({ kind }) => kind !== "variable" && kind !== "constant" && ++size > SHORT);
    return !this.lanes.varies(condition) && (isLong(consequent) || isLong(otherwise));
  }

  /** A boolean, which may be negated. */
  test(condition: Expr): Held {
    const held = this.lanes.held(condition);
    return "terms" in held ? refuse() : held;
  }

  /** What `compile` adds runs only if a condition holds that is the same in all lanes. */
  only(condition: Expr, compile: () => void): void {
    const holds = local("i32");
    this.lanes.invariant.push(set(holds, this.lanes.x.low(condition)));
    const starts = [this.lanes.invariant.length, this.lanes.code.length];
    compile();
    for (const [at, list] of [this.lanes.invariant, this.lanes.code].entries())
      if (list.length > starts[at]) list.push(when(get(holds), list.splice(starts[at])));
  }

  /** A choice that is an `and` or an `or`. By De Morgan's laws, each is one instruction. */
  logical(expr: ExprOf<"select">): Held | undefined {
    const { condition, consequent, otherwise } = expr;
    const fixed = [consequent, otherwise].findIndex((arm) => is(arm, false) || is(arm, true) || is(arm, 0n));
    if (fixed < 0 || this.branches(expr)) return undefined;
    const [known, other] = fixed === 0 ? [consequent, otherwise] : [otherwise, consequent];
    if (other.sort !== "boolean" && other.kind !== "constant") return undefined;
    const [a, b] = [this.test(condition), this.lanes.x.speculate(() => this.test(other))];
    const isOr = is(known, true);
    const [notA, notB] = [!a.isNegated === (fixed === 0), !b.isNegated === isOr];
    const code =
      notA === notB
        ? bitwise(notA ? "or" : "and", a.code, b.code)
        : bitwise("andNot", notA ? [b.code, a.code] : [a.code, b.code]);
    return { code, bits: this.lanes.size, sign: "U", isNegated: (notA && notB) !== isOr };
  }
}
