/** Prints what ties WebAssembly to the TypeScript beside it. */
import { INT32, within } from "../analyse/range.js";
import type { Template } from "../blocks/index.js";
import { isQuestion, mayStop, type OptimisedOf, reachOfCall, readsCells } from "../blocks/reach.js";
import { signatureOf, typesOf } from "../kernels/calls.js";
import type { CallOut, Link, Shape } from "../kernels/code.js";
import { signOf } from "../kernels/facts.js";
import type { KernelModule } from "../kernels/index.js";
import type { Form } from "../mir/mir.js";
import { atom, binary, type Code, call, literal, quoted } from "./code.js";
import { convert, formOf } from "./expressions.js";
import type { Imports } from "./imports.js";

const base64 = (bytes: ArrayLike<number>): string => quoted(Buffer.from(Uint8Array.from(bytes)).toString("base64"));

export class Links {
  constructor(
    private readonly imports: Imports,
    private readonly optimised: OptimisedOf,
  ) {}

  /** The expression that makes a page's kernels, if it has any. */
  kernels(kernels: KernelModule): string | undefined {
    const bytes = kernels.bytes();
    if (!bytes) return undefined;
    const { failures, texts, callOuts } = kernels;
    const args = [base64(bytes), quoted(failures)];
    if (texts.length + callOuts.length > 0) {
      args.push(quoted(texts), `[${callOuts.map((each) => this.adapter(each)).join(", ")}]`);
    }
    return `new ${this.imports.runtime("primitives/kernels", "Kernels")}(${args.join(", ")})`;
  }

  /** A function's template, as the runtime takes it. */
  template(name: string, { parameters, results, code, links }: Template): string {
    const held = quoted(parameters.map(({ size, limbs }) => (size === 32 ? 0 : limbs)));
    const linked = links.map((link) => this.link(link)).join(", ");
    return `{ of: ${name}, parameters: ${held}, resultLocals: ${typesOf(results).length}, links: [${linked}], base64: ${base64(code)} }`;
  }

  private link(link: Link): string {
    if (link.kind === "text") return quoted(link.text);
    if (link.kind === "inline") return this.imports.procedure(link.callee);
    if (link.kind === "failure") throw new Error("a template leaves a failed check to be stepped");
    const { callee, isQuery } = link;
    const reach = reachOfCall(callee, this.optimised);
    const flags = {
      isFixed: isQuery || isQuestion(callee) || undefined,
      mayStop: mayStop(reach) || undefined,
      readsCells: readsCells(reach) || undefined,
      writesFPSR: reach.effects.has("FPSR") || undefined,
      usesVectors: (callee.kind === "primitive" && callee.effects.has("other") && !isQuestion(callee)) || undefined,
    };
    return `{ run: ${this.adapter(link)}, ${quoted({ ...signatureOf(link), ...flags }).slice(1, -1)} }`;
  }

  /** A function that takes and gives WebAssembly's values, and calls the callee with its own. */
  private adapter({ callee, args, results }: CallOut): string {
    const names = args.map(({ limbs }, at) => Array.from({ length: limbs }, (_, limb) => `arg$${at}$${limb}`));
    const declared = names.flatMap((limbs, at) =>
      limbs.map((name) => `${name}: ${args[at].size === 32 ? "number" : "bigint"}`),
    );
    const calling = (name: string, forms: readonly Form[]): Code =>
      call(name, ...args.map((shape, at) => this.taken(names[at], shape, forms[at])));
    let code: Code;
    let forms: Form[];
    if (callee.kind === "primitive") {
      code = calling(this.imports.primitive(callee), callee.parameters);
      forms = [callee.result?.form ?? "number"];
    } else {
      const { ranges } = this.optimised(callee);
      const [parameters, own] = [callee.parameters, callee.results].map((all) =>
        all.map((each) => formOf(ranges.of(each))),
      );
      code = calling(this.imports.procedure(callee), parameters);
      forms = own;
    }
    const head = `(${declared.join(", ")}) =>`;
    if (typesOf(results).length <= 1)
      return `${head} ${(results[0] ? this.given(code, results[0], forms[0])[0] : code).text}`;
    const values = results.flatMap((shape, at) =>
      this.given(atom(results.length > 1 ? `all[${at}]` : "all"), shape, forms[at]),
    );
    return `${head} { const all = ${code.text}; return [${values.map(({ text }) => text).join(", ")}]; }`;
  }

  private taken(names: readonly string[], { sort, range, size, limbs }: Shape, form: Form): Code {
    const code = atom(names[0]);
    if (sort === "boolean") return binary(code, "!==", 0);
    if (sort === "string") return call(this.helper("textOf"), code);
    if (size === 32) return convert({ code, form: within(range, INT32) ? "number" : "word" }, form, range);
    const unsigned = signOf(64, range) === "U" ? call("BigInt.asUintN", atom("64"), code) : code;
    const whole = limbs > 1 ? call(this.helper("fromLimbs"), ...names.map(atom)) : unsigned;
    return convert({ code: whole, form: "bigint" }, form, range);
  }

  /** WebAssembly keeps the low bits of what it is given. */
  private given(code: Code, { sort, range, size, limbs }: Shape, form: Form): Code[] {
    if (sort !== "integer") return [sort === "string" ? call(this.helper("numberOf"), code) : code];
    const value = convert({ code, form }, size === 32 ? "word" : "bigint", range);
    return Array.from({ length: limbs }, (_, at) =>
      at > 0 ? binary(value, ">>", literal(BigInt(64 * at), "n")) : value,
    );
  }

  private helper(name: string): string {
    return `$links.${this.imports.runtime("primitives/links", name)}`;
  }
}
