/** Compiles operations and procedures to the templates from which blocks are put together. See docs/kernels.md. */
import { FIRST_LINK } from "../../runtime/blocks/template.js";
import { isBounded } from "../analyse/range.js";
import { analyse, type Ranges } from "../analyse/ranges.js";
import { isSameCallOut } from "../kernels/calls.js";
import { attempt, block, clear, define, type Link, numberIn } from "../kernels/code.js";
import { Facts } from "../kernels/facts.js";
import { fitsKernels } from "../kernels/index.js";
import { read } from "../mir/make.js";
import type { Buffer, Procedure, Stmt, Variable } from "../mir/mir.js";
import { type Block, declaredBy, someStatement } from "../mir/walk.js";
import type { Optimised } from "../optimise/index.js";
import { guardCounts } from "./bounds.js";
import { canCallOut, type OptimisedOf, reachOfCall } from "./reach.js";
import { TemplateScalars } from "./scalars.js";
import { ASSUMED, type Interface, type Surroundings, TemplateStatements } from "./statements.js";

export interface Template extends Interface {
  readonly code: ArrayLike<number>;
  readonly links: readonly Link[];
  readonly ranges: Ranges;
  /** The statements at which it leaves because they could not be compiled. */
  readonly refused: readonly Stmt[];
}

/** A longer procedure is called, where it can be, and not written into each instruction. */
const MOST_BYTES = 4000;

const procedures = new WeakMap<Procedure, Template | undefined>();

function isSameLink(a: Link, b: Link): boolean {
  if (a.kind === "text") return b.kind === "text" && a.text === b.text;
  if (a.kind === "inline") return b.kind === "inline" && a.callee === b.callee;
  return a.kind === "call out" && b.kind === "call out" && isSameCallOut(a, b);
}

/** Whether `a` compiles a statement at which `b` gave up, and more code in all. */
function goesFurther(a: Template, b: Template): boolean {
  const isCompiled = ({ span }: Stmt): boolean => a.refused.every((stmt) => stmt.span !== span);
  return a.code.length > b.code.length && b.refused.some(isCompiled);
}

/** A template depends only on its own code and on the procedures that it calls. */
export class Templates implements Surroundings {
  constructor(readonly optimised: OptimisedOf) {}

  ofOperation(
    parameters: readonly Variable[],
    { body, ranges }: Optimised,
    buffers: ReadonlyMap<Buffer, number>,
  ): Template | undefined {
    if (!fitsKernels(buffers)) return undefined;
    const analysed = (code: Block): Optimised => ({
      body: code,
      ranges: this.analyse(parameters, [], code, (each) => ranges.of(each)) ?? ranges,
    });
    const plain = this.gainsBounds(body, ranges) ? analysed(body) : { body, ranges };
    const template = this.compile(parameters, [], plain, buffers);
    if (!template?.refused.length) return template;
    const guarded = guardCounts(plain);
    const other = guarded && this.compile(parameters, [], analysed(guarded), buffers);
    return other && goesFurther(other, template) ? other : template;
  }

  interfaceOf(procedure: Procedure): Template | undefined {
    if (!procedures.has(procedure)) procedures.set(procedure, this.ofProcedure(procedure));
    return procedures.get(procedure);
  }

  /** An integer parameter that has no bounds is taken to be small, and each caller makes sure of that. */
  private ofProcedure(procedure: Procedure): Template | undefined {
    // A fast path is written into each caller, and a general path stays in TypeScript.
    if (procedure.ranges) return undefined;
    const { parameters, results } = procedure;
    const { body, ranges } = this.optimised(procedure);
    const reach = reachOfCall(procedure, this.optimised);
    const isCallable = canCallOut(reach);
    const hasReals = someStatement(body, (stmt) => declaredBy(stmt).some(({ sort }) => sort === "real"));
    if (reach.callees.has(procedure) || (isCallable && hasReals)) return undefined;
    const isOpen =
      parameters.some(({ sort, bounds }) => sort === "integer" && !bounds) || this.gainsBounds(body, ranges);
    const sharper = isOpen && this.analyse(parameters, results, body, ({ bounds }) => bounds ?? ASSUMED);
    const template = this.compile(parameters, results, { body, ranges: sharper || ranges }, new Map());
    const isPoor = template && (template.refused.length > 0 || template.code.length > MOST_BYTES);
    return isPoor && isCallable ? undefined : template;
  }

  /** Whether some result that has no bounds has them when it comes from a template. */
  private gainsBounds(body: Block, ranges: Ranges): boolean {
    return someStatement(body, (stmt) => {
      if (stmt.kind !== "call" || stmt.callee.kind !== "procedure") return false;
      const { callee, results } = stmt;
      return results.some(
        (result, at) =>
          result.sort === "integer" &&
          !isBounded(ranges.of(result)) &&
          isBounded(this.interfaceOf(callee)?.results[at].range ?? ranges.of(result)),
      );
    });
  }

  private analyse(
    parameters: readonly Variable[],
    results: readonly Variable[],
    body: Block,
    boundsOf: (parameter: Variable) => Variable["bounds"],
  ): Ranges | undefined {
    if (body.length === 0) return undefined;
    const given = parameters.map((each) => ({ ...each, bounds: each.sort === "integer" ? boundsOf(each) : undefined }));
    const { span } = body[0];
    const entry = parameters.map((variable, at): Stmt => ({ kind: "let", variable, value: read(given[at]), span }));
    const rangesOf = (callee: Procedure): Ranges => (this.interfaceOf(callee) ?? this.optimised(callee)).ranges;
    return analyse({ parameters: given, results, body: [...entry, ...body] }, rangesOf);
  }

  private compile(
    parameters: readonly Variable[],
    results: readonly Variable[],
    { body, ranges }: Optimised,
    buffers: ReadonlyMap<Buffer, number>,
  ): Template | undefined {
    const x = new TemplateScalars(new Facts(body, ranges, buffers));
    const statements = new TemplateStatements(x, this, results);
    return attempt(() => {
      const locals = [...parameters, ...results].flatMap((each) => x.localsOf(each));
      const links: Link[] = [];
      const numberOf = (link: Link): number => FIRST_LINK + numberIn(links, link, isSameLink);
      const whole = block(results, statements.all(body, []));
      const first = define(locals, whole, numberOf);
      // A block's compiler does not know the types of locals, so it cannot start them at zero itself.
      const { code } = first.unset.length > 0 ? define(locals, [first.unset.map(clear), whole], numberOf) : first;
      const shapes = {
        parameters: parameters.map((each) => x.shapeOf(each)),
        results: results.map((each) => x.shapeOf(each)),
      };
      return { ...shapes, code, links, ranges, refused: statements.refused };
    });
  }
}
