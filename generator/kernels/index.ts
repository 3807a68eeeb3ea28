/** Finds the parts of an operation that WebAssembly can run, and compiles them. See docs/kernels.md. */
import { type Definition, moduleOf, TYPES } from "../../runtime/primitives/wasm.js";
import type { Ranges } from "../analyse/ranges.js";
import type { Buffer, Stmt, Variable } from "../mir/mir.js";
import * as walk from "../mir/walk.js";
import { isSameCallOut, signatureOf } from "./calls.js";
import { attempt, type CallOut, type Code, define, type Link, numberIn } from "./code.js";
import { Facts } from "./facts.js";
import { hasFastPath } from "./floats.js";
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

export function fitsKernels(addresses: ReadonlyMap<Buffer, number>): boolean {
  return [...addresses].every(([buffer, address]) => address + buffer.capacity + SLACK <= REACH);
}

/** The kernels of one page. */
export class KernelModule {
  readonly failures: string[] = [];
  readonly texts: string[] = [];
  readonly callOuts: CallOut[] = [];
  private readonly definitions: Definition[] = [];
  private readonly indices = new Map<string, number>();

  /** The module's bytes, unless it has no kernel. */
  bytes(): Uint8Array | undefined {
    if (this.definitions.length === 0) return undefined;
    const functions = [{ parameters: [TYPES.i32] }, ...this.callOuts.map(signatureOf)];
    return moduleOf(this.definitions, { functions, globals: this.texts.length });
  }

  divide(body: walk.Block, ranges: Ranges, addresses: ReadonlyMap<Buffer, number>): Divided {
    const calls = new Map<Stmt, KernelCall>();
    if (!fitsKernels(addresses)) return { body, calls };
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
        const mayJoin = !changed.some((variable) => needed.has(variable)) && !hasUsualCall(stmt);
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
    const numberOf = (link: Link): number => {
      if (link.kind === "failure") return numberIn(this.failures, link.message);
      if (link.kind === "text") return numberIn(this.texts, link.text);
      return 1 + numberIn(this.callOuts, link as CallOut, isSameCallOut);
    };
    const locals = parameters.flatMap((variable) => x.localsOf(variable));
    const { unset: _, ...definition } = define(locals, code, numberOf);
    const key = JSON.stringify(definition);
    const index = this.indices.get(key) ?? this.definitions.push(definition) - 1;
    this.indices.set(key, index);
    const args = parameters.flatMap((variable) =>
      x.localsOf(variable).map((_, limb) => ({ variable, size: x.sizeOf(variable), low: 64 * limb })),
    );
    return { index, args };
  }
}

/** A call out costs more than a call within JavaScript, so a kernel makes one only on a branch, to a procedure. */
function hasUsualCall(stmt: Stmt, isOnBranch = false): boolean {
  if (stmt.kind === "call")
    return !hasFastPath(stmt) && (!isOnBranch || stmt.callee.kind === "primitive" || stmt.callee.ranges !== undefined);
  return walk
    .blocksOf(stmt)
    .some((block) => block.some((each) => hasUsualCall(each, isOnBranch || stmt.kind === "if")));
}

/** A call costs about as much as JavaScript takes to move one vector. */
function repaysCall(block: walk.Block): boolean {
  let moves = 0;
  return walk.someStatement(
    block,
    ({ kind }) => kind === "for" || ((kind === "copy" || kind === "zero") && ++moves > 1),
  );
}
