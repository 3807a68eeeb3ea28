/** Prints the body of a function, with each line of ASL above the code that comes from it. */
import { unsignedRange } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import type { KernelCall } from "../kernels/index.js";
import { is, isHost, not, same } from "../mir/make.js";
import type { Expr, Form, Procedure, Sort, Stmt, StmtOf, Variable } from "../mir/mir.js";
import { type Block, blocksOf } from "../mir/walk.js";
import { lineOf, type Span, shortPlace } from "../syntax/source.js";
import { atom, binary, type Code, call, comment, literal, quoted } from "./code.js";
import { convert, type Expressions, formOf } from "./expressions.js";
import { Names } from "./names.js";

export interface Surroundings {
  /** The ranges in a procedure, which decide the forms of its parameters and results. */
  rangesOf(procedure: Procedure): Ranges;
  /** The function's own results. */
  readonly results?: readonly Variable[];
  /** Prints an operation as a function of its own, and gives the code that binds its operands. */
  lift?(operation: StmtOf<"operation">, expressions: Expressions): Code;
  /** The blocks that a kernel can do instead. */
  readonly calls?: ReadonlyMap<Stmt, KernelCall>;
  readonly comments: boolean;
}

const COMMENT_WIDTH = 110;

/** No line of ASL stands behind such a statement. */
const choosesVariant = (stmt: Stmt): boolean =>
  stmt.kind === "operation" ||
  (stmt.kind === "if" && stmt.body.at(-1)?.kind === "operation" && stmt.span === stmt.body.at(-1)?.span);

export function typeOf(sort: Sort, form: Form, { imports }: Expressions): string {
  if (sort === "real") return `$real.${imports.runtime("values/real", "Real")}`;
  if (isHost(sort)) return "number";
  return sort !== "integer" ? sort : form === "bigint" ? "bigint" : "number";
}

export const vectorType = ({ imports }: Expressions): string => imports.type("primitives/vectors", "Vector");

export class Statements {
  readonly lines: string[] = [];
  private readonly addresses = new Set<Variable>();
  private indent = "";
  private commented: string | undefined;

  constructor(
    private readonly x: Expressions,
    private readonly around: Surroundings,
  ) {}

  print(block: Block): void {
    for (const stmt of block) {
      const kernel = this.around.calls?.get(stmt);
      if (this.around.comments && !kernel && !choosesVariant(stmt)) this.quote(stmt.span);
      if (kernel) this.kernel(kernel, blocksOf(stmt)[0]);
      else this.statement(stmt);
    }
  }

  private kernel({ index, args }: KernelCall, otherwise: Block): void {
    const { x } = this;
    const passed = args.map(({ variable, size, low }) => {
      const held = { code: atom(x.names.of(variable)), form: x.formOf(variable) };
      if (variable.sort === "string")
        return call(`$links.${x.imports.runtime("primitives/links", "numberOf")}`, held.code);
      if (low > 0) return binary(held.code, ">>", literal(BigInt(low), "n"));
      return size === 32 ? held.code : convert(held, "bigint", x.ranges.of(variable));
    });
    this.line("if (kernels.ready()) {");
    this.line(`  ${call(`kernels.run[${index}]`, ...passed).text};`);
    this.open(() => "} else", otherwise);
    this.line("}");
  }

  private line(text: string): void {
    this.lines.push(this.indent + text);
  }

  private quote(span: Span): void {
    const text = comment(`${shortPlace(span).line}: ${lineOf(span).text.trim()}`.slice(0, COMMENT_WIDTH));
    if (text !== this.commented) this.line(text);
    this.commented = text;
  }

  /** `opening` is made in the block's scope. The closing brace is left to the caller. */
  private open(opening: () => string, block: Block, first?: () => void): void {
    const { indent } = this;
    const { names } = this.x;
    this.x.names = new Names(names);
    this.line(`${opening()} {`);
    this.indent += "  ";
    first?.();
    this.print(block);
    this.indent = indent;
    this.x.names = names;
  }

  private declare(variable: Variable, value: Code): void {
    const name = this.x.names.declare(variable, variable.name);
    const type = this.addresses.has(variable)
      ? vectorType(this.x)
      : typeOf(variable.sort, this.x.formOf(variable), this.x);
    // Without the assertion, TypeScript would narrow a boolean to its first value and reject later comparisons.
    const initial = /^(true|false)$/.test(value.text) ? `${value.text} as boolean` : value.text;
    this.line(`${variable.mutable ? "let" : "const"} ${name}: ${type} = ${initial};`);
  }

  private isAddress(expr: Expr): boolean {
    if (expr.kind === "operation") return expr.operator === "add" && this.isAddress(expr.args[0]);
    return expr.kind === "variable"
      ? this.addresses.has(expr.variable)
      : expr.kind === "buffer" || expr.kind === "register";
  }

  private vector(name: string, ...args: Code[]): void {
    this.line(`${call(this.x.imports.runtime("primitives/vectors", name), ...args).text};`);
  }

  private statement(stmt: Stmt): void {
    const { x } = this;
    switch (stmt.kind) {
      case "let":
        if (this.isAddress(stmt.value)) this.addresses.add(stmt.variable);
        this.declare(stmt.variable, x.print(stmt.value, x.formOf(stmt.variable)));
        break;
      case "assign":
        this.line(`${x.names.of(stmt.variable)} = ${x.print(stmt.value, x.formOf(stmt.variable)).text};`);
        break;
      case "store": {
        const { name, args, form } = x.accessor(stmt, true);
        const { value } = stmt;
        const isCut =
          name.startsWith("setElem") && form === "word" && value.kind === "operation" && value.operator === "unsigned";
        const stored = isCut && same(value.args[1], stmt.width) ? value.args[0] : value;
        this.line(`${call(name, ...args, x.print(stored, form)).text};`);
        break;
      }
      case "copy":
        this.vector("copy", x.address(stmt.to.address), x.address(stmt.from.address), x.print(stmt.bytes, "number"));
        break;
      case "zero":
        this.vector("zero", x.address(stmt.to.address), x.print(stmt.bytes, "number"));
        break;
      case "call":
        this.call(stmt);
        break;
      case "check": {
        const { file, line } = shortPlace(stmt.span);
        const failure = `${x.imports.runtime("outcome", "failed")}(${quoted(`${file}:${line}: ${stmt.failure}`)});`;
        this.line(
          is(stmt.condition, false) ? `return ${failure}` : `if (${x.print(not(stmt.condition)).text}) ${failure}`,
        );
        break;
      }
      case "if":
        this.open(() => `if (${x.print(stmt.condition).text})`, stmt.body);
        if (stmt.otherwise.length > 0) this.open(() => "} else", stmt.otherwise);
        this.line("}");
        break;
      case "for":
        this.open(() => this.counting(stmt), stmt.body);
        this.line("}");
        break;
      case "block":
      case "loop":
        this.open(
          () => `${x.names.declare(stmt.label, stmt.label.name)}:${stmt.kind === "loop" ? " for (;;)" : ""}`,
          stmt.body,
        );
        this.line("}");
        break;
      case "break":
        this.line(`break ${x.names.of(stmt.label)};`);
        break;
      case "return": {
        const values = stmt.values.map(
          (value, at) => x.print(value, x.formOf(this.around.results?.[at] as Variable)).text,
        );
        this.line(
          values.length === 0 ? "return;" : `return ${values.length === 1 ? values[0] : `[${values.join(", ")}]`};`,
        );
        break;
      }
      case "throw": {
        const values = stmt.values.map((value) => x.print(value).text).join(", ");
        this.line(`throw new ${x.imports.runtime("values/thrown", "Thrown")}(${quoted(stmt.types)}, [${values}]);`);
        break;
      }
      case "rethrow":
        this.line(`throw ${x.names.of(stmt.label)};`);
        break;
      case "try":
        this.attempt(stmt);
        break;
      case "operation":
        this.line(`return ${this.around.lift?.(stmt, x).text};`);
        break;
    }
  }

  private counting({ variable, from, to, down }: StmtOf<"for">): string {
    const { x } = this;
    x.counters.add(variable);
    const form = x.formOf(variable);
    const isOneLess = !down && to.kind === "operation" && to.operator === "subtract" && is(to.args[1], 1n);
    const bound = (expr: Expr): string => x.print(expr, form).text;
    const [first, last] = [bound(from), `(${bound(isOneLess ? to.args[0] : to)})`.replace(/^\((\w+)\)$/, "$1")];
    const name = x.names.declare(variable, variable.name);
    return `for (let ${name} = ${first}; ${name} ${down ? ">=" : isOneLess ? "<" : "<="} ${last}; ${name}${down ? "--" : "++"})`;
  }

  /** A value that arrives in one form, in the form of the variable that receives it. */
  private received(variable: Variable, code: Code, form: Form): Code {
    if (variable.sort !== "integer") return code;
    const values = this.x.ranges.of(variable);
    return convert(
      { code, form },
      this.x.formOf(variable),
      form === "word" && values.low < 0n ? unsignedRange(32) : values,
    );
  }

  private call({ callee, args, results }: StmtOf<"call">): void {
    const { x } = this;
    let code: Code;
    let forms: Form[];
    if (callee.kind === "primitive") {
      code = call(x.imports.primitive(callee), ...x.args(callee, args));
      forms = [callee.result?.form ?? "number"];
    } else {
      const ranges = this.around.rangesOf(callee);
      const passed = args.map((arg, index) => x.print(arg, formOf(ranges.of(callee.parameters[index]))));
      code = call(x.imports.procedure(callee), ...passed);
      forms = callee.results.map((result) => formOf(ranges.of(result)));
    }
    if (results.length === 0) {
      this.line(`${callee.kind === "primitive" && callee.neverReturns ? "return " : ""}${code.text};`);
    } else if (results.length === 1) {
      this.declare(results[0], this.received(results[0], code, forms[0]));
    } else {
      const name = x.names.declare(results, "results");
      this.line(`const ${name} = ${code.text};`);
      for (const [at, result] of results.entries())
        this.declare(result, this.received(result, atom(`${name}[${at}]`), forms[at]));
    }
  }

  private attempt({ label, body, catchers }: StmtOf<"try">): void {
    const { x } = this;
    const thrown = x.imports.runtime("values/thrown", "Thrown");
    this.open(() => "try", body);
    this.open(
      () => `} catch (${x.names.declare(label, label.name)})`,
      [],
      () => {
        const caught = x.names.of(label);
        this.line(`if (!(${caught} instanceof ${thrown})) throw ${caught};`);
        for (const [index, { type, variables, body: handler }] of catchers.entries()) {
          const test = type === undefined ? `${caught}.types.length > 0` : `${caught}.types.includes(${quoted(type)})`;
          this.open(
            () => `${index > 0 ? "} else " : ""}if (${test})`,
            handler,
            () => {
              for (const [at, variable] of variables.entries()) {
                const value = atom(`(${caught}.values[${at}] as ${typeOf(variable.sort, "bigint", x)})`);
                this.declare(variable, this.received(variable, value, "bigint"));
              }
            },
          );
        }
        this.line(`${catchers.length > 0 ? "} else " : ""}throw ${caught};`);
      },
    );
    this.line("}");
  }
}
