/** Finds the parts of an operation that WebAssembly can run, and compiles them. See docs/kernels.md. */
import { type Definition, moduleOf } from "../../runtime/primitives/wasm.js";
import type { Ranges } from "../analyse/ranges.js";
import type { Buffer, Stmt, Variable } from "../mir/mir.js";
import * as walk from "../mir/walk.js";
import { attempt, type Code, define } from "./code.js";
import { Facts } from "./facts.js";
import type { Size } from "./instructions.js";
import { REACH, Scalars, SLACK } from "./scalars.js";
import { Statements } from "./statements.js";

export interface KernelCall {
  /** The kernel's place in its module. */
  readonly index: number;
  /** Each is `size` bits of a variable, from bit `low`. */
  readonly args: readonly { readonly variable: Variable; readonly size: Size; readonly low: number }[];
}

export interface Divided {
  /** The operation, with a `block` around each run of statements that a kernel can do instead. */
  readonly body: walk.Block;
  readonly calls: ReadonlyMap<Stmt, KernelCall>;
}

/** The kernels of one page. */
export class KernelModule {
  readonly failures: string[] = [];
  private readonly definitions: Definition[] = [];
  private readonly indices = new Map<string, number>();

  /** The module's bytes, unless it has no kernel. */
  bytes(): Uint8Array | undefined {
    return this.definitions.length > 0 ? moduleOf(this.definitions) : undefined;
  }

  divide(body: walk.Block, ranges: Ranges, addresses: ReadonlyMap<Buffer, number>): Divided {
    const calls = new Map<Stmt, KernelCall>();
    if ([...addresses].some(([buffer, address]) => address + buffer.capacity + SLACK > REACH)) return { body, calls };
    const x = new Scalars(new Facts(body, ranges, addresses));
    const statements = new Statements(x);

    /** `later` holds the variables that may be read after the block. A kernel has no results, so it sets none of them. */
    const visit = (block: walk.Block, later: ReadonlySet<Variable>): walk.Block => {
      if (!repaysCall(block)) return block;
      const needed = new Set(later);
      const reversed: Stmt[] = [];
      let run: [Stmt, Code][] = [];
      const endRun = (): void => {
        const taken = run.map(([stmt]) => stmt).reverse();
        const free = walk.freeVariables(taken);
        if (repaysCall(taken)) {
          const stmt: Stmt = { kind: "block", label: { name: "kernel" }, body: taken, span: taken[0].span };
          calls.set(stmt, this.add(x, free, run.map(([, code]) => code).reverse()));
          reversed.push(stmt);
        } else {
          for (const [stmt] of run) reversed.push(stmt);
        }
        for (const variable of free) needed.add(variable);
        run = [];
      };
      for (const stmt of block.toReversed()) {
        const changed = [...walk.declaredBy(stmt), ...walk.assignedIn([stmt])];
        const mayJoin = !changed.some((variable) => needed.has(variable)) && !walk.someStatement([stmt], isCall);
        const code = mayJoin ? attempt(() => statements.compile(stmt)) : undefined;
        if (code !== undefined) {
          run.push([stmt, code]);
          continue;
        }
        endRun();
        const after = new Set(needed);
        for (const variable of walk.freeVariables([stmt])) needed.add(variable);
        reversed.push(walk.withBlocks(stmt, (inner) => visit(inner, stmt.kind === "if" ? after : needed)));
      }
      endRun();
      return reversed.reverse();
    };
    return { body: visit(body, new Set()), calls };
  }

  private add(x: Scalars, parameters: readonly Variable[], code: Code): KernelCall {
    const failureNumber = (message: string): number =>
      this.failures.includes(message) ? this.failures.indexOf(message) : this.failures.push(message) - 1;
    const locals = parameters.flatMap((variable) => x.localsOf(variable));
    const definition = define(locals, code, failureNumber);
    const key = JSON.stringify(definition);
    const index = this.indices.get(key) ?? this.definitions.push(definition) - 1;
    this.indices.set(key, index);
    const args = parameters.flatMap((variable) =>
      x.localsOf(variable).map((_, limb) => ({ variable, size: x.sizeOf(variable), low: 64 * limb })),
    );
    return { index, args };
  }
}

const isCall = ({ kind }: Stmt): boolean => kind === "call";

/** A call costs about as much as JavaScript takes to move one vector. */
function repaysCall(block: walk.Block): boolean {
  let moves = 0;
  return walk.someStatement(
    block,
    ({ kind }) => kind === "for" || ((kind === "copy" || kind === "zero") && ++moves > 1),
  );
}
