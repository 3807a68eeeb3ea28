/**
 * Finds the addresses at which an accessor of memory does nothing but move its bytes, in order. A release splits an
 * access by its alignment, for the sake of atomicity, and one processor on flat memory can't tell.
 *
 * The accessor's code is run on a symbolic address, for each offset within a block, down every path that the features
 * and its other arguments allow. Whatever the run can't follow counts as not plain.
 */
import type { Constant } from "../check/typed.js";
import { fold } from "../mir/fold.js";
import type { Expr, Label, Procedure, Stmt, StmtOf, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import type { Block } from "../mir/walk.js";
import { removeUnused } from "../optimise/tidy.js";
import { areEqual, blockOf, OFFSET_BITS, operateOn, type Partly, type Pieces, symbolic } from "./pieces.js";

export const OFFSETS: number = 1 << OFFSET_BITS;
export const ALL_OFFSETS: bigint = (1n << BigInt(OFFSETS)) - 1n;

const MAX_PATHS = 256;
const MAX_TURNS = 64n;
const NOT_PLAIN = Symbol("not plain");
/** An assertion has failed: the release says that no machine has this mix of features. */
const IMPOSSIBLE = Symbol("impossible");

type Held = Constant | Pieces | undefined;
type Exit = { readonly label: Label } | { readonly values: readonly Held[] } | undefined;
type Frame = Map<Variable, Held>;

const verdicts = new WeakMap<Procedure, bigint>();
const bodies = new WeakMap<Procedure, Block>();

/** A bit for each offset at which the access is plain. The address is the first parameter, and a store's data the last. */
export function plainOffsets(procedure: Procedure, bytes: number, isStore: boolean): bigint {
  let offsets = verdicts.get(procedure);
  if (offsets === undefined) {
    offsets = 0n;
    for (let offset = 0; offset < OFFSETS; offset++) {
      if (isPlainAt(procedure, { offset, bytes, isStore })) offsets |= 1n << BigInt(offset);
    }
    verdicts.set(procedure, offsets);
  }
  return offsets;
}

interface Access {
  readonly offset: number;
  readonly bytes: number;
  readonly isStore: boolean;
}

function isPlainAt(procedure: Procedure, access: Access): boolean {
  const pending: boolean[][] = [[]];
  let isPossible = false;
  for (const decisions of pending) {
    try {
      if (pending.length > MAX_PATHS || !new Path(access, decisions, pending).isPlain(procedure)) return false;
      isPossible = true;
    } catch (thrown) {
      if (thrown === NOT_PLAIN) return false;
      if (thrown !== IMPOSSIBLE) throw thrown;
    }
  }
  return isPossible;
}

const isPieces = (value: Held): value is Pieces => typeof value === "object" && "pieces" in value;
const isInteger = (value: Held): value is Partly => typeof value === "bigint" || isPieces(value);

function giveUp(): never {
  throw NOT_PLAIN;
}

/** One run. It follows `decisions` at what it can't tell, and adds the ways that it did not go to `pending`. */
class Path {
  private readonly features = new Map<Held, boolean>();
  private readonly stored = new Set<number>();
  private taken = 0;

  constructor(
    private readonly access: Access,
    private readonly decisions: boolean[],
    private readonly pending: boolean[][],
  ) {}

  isPlain(procedure: Procedure): boolean {
    const { offset, bytes, isStore } = this.access;
    const data = symbolic("data", 0, 0, bytes * 8);
    const args: Held[] = procedure.parameters.map(() => undefined);
    args[0] = symbolic(0, 0, OFFSET_BITS, 64 - OFFSET_BITS, BigInt(offset));
    if (isStore) args[args.length - 1] = data;
    const [result] = this.enter(procedure, args);
    return isStore ? this.stored.size === bytes : isInteger(result) && areEqual(result, data) === true;
  }

  private enter(procedure: Procedure, args: readonly Held[]): readonly Held[] {
    const body = bodies.get(procedure) ?? removeUnused(procedure.body);
    bodies.set(procedure, body);
    const exit = this.block(body, new Map(procedure.parameters.map((each, at) => [each, args[at]])));
    return exit && "values" in exit ? exit.values : [];
  }

  private decide(value: Held): boolean {
    if (typeof value === "boolean") return value;
    if (this.taken === this.decisions.length) {
      this.pending.push([...this.decisions, false]);
      this.decisions.push(true);
    }
    return this.decisions[this.taken++];
  }

  private value(expr: Expr, frame: Frame): Held {
    switch (expr.kind) {
      case "constant":
        return expr.value;
      case "variable":
        return frame.get(expr.variable);
      case "select":
        return this.value(this.decide(this.value(expr.condition, frame)) ? expr.consequent : expr.otherwise, frame);
      case "query": {
        if (expr.primitive !== PRIMITIVES.IsFeatureImplemented) return undefined;
        const feature = this.value(expr.args[0], frame) ?? giveUp();
        if (!this.features.has(feature)) this.features.set(feature, this.decide(undefined));
        return this.features.get(feature);
      }
      case "operation": {
        const a = this.value(expr.args[0], frame);
        const b = expr.args.length > 1 ? this.value(expr.args[1], frame) : a;
        if (a === undefined || b === undefined) return undefined;
        if (!isPieces(a) && !isPieces(b)) return fold(expr.operator, a, b);
        return isInteger(a) && isInteger(b) ? operateOn(expr.operator, a, b) : undefined;
      }
      default:
        return undefined;
    }
  }

  private block(block: Block, frame: Frame): Exit {
    for (const stmt of block) {
      const exit = this.statement(stmt, frame);
      if (exit) return exit;
    }
    return undefined;
  }

  private statement(stmt: Stmt, frame: Frame): Exit {
    switch (stmt.kind) {
      case "let":
      case "assign":
        frame.set(stmt.variable, this.value(stmt.value, frame));
        return undefined;
      case "check": {
        const holds = this.value(stmt.condition, frame) ?? giveUp();
        if (holds) return undefined;
        throw [...this.features.values()].includes(false) ? IMPOSSIBLE : NOT_PLAIN;
      }
      case "if":
        return this.block(this.decide(this.value(stmt.condition, frame)) ? stmt.body : stmt.otherwise, frame);
      case "for":
        return this.counted(stmt, frame);
      case "block": {
        const exit = this.block(stmt.body, frame);
        return exit && "label" in exit && exit.label === stmt.label ? undefined : exit;
      }
      case "break":
        return stmt;
      case "return":
        return { values: stmt.values.map((value) => this.value(value, frame)) };
      case "call": {
        const results = this.call(stmt, frame);
        for (const [at, result] of stmt.results.entries()) frame.set(result, results[at]);
        return undefined;
      }
      default:
        return giveUp();
    }
  }

  private counted({ variable, from, to, down, body }: StmtOf<"for">, frame: Frame): Exit {
    const [first, last] = [this.value(from, frame), this.value(to, frame)];
    if (typeof first !== "bigint" || typeof last !== "bigint") return giveUp();
    const turns = (down ? first - last : last - first) + 1n;
    for (let turn = turns > MAX_TURNS ? giveUp() : 0n; turn < turns; turn++) {
      const exit = this.block(body, frame.set(variable, down ? first - turn : first + turn));
      if (exit) return exit;
    }
    return undefined;
  }

  private call({ callee, args: given }: StmtOf<"call">, frame: Frame): readonly Held[] {
    const args = given.map((arg) => this.value(arg, frame));
    if (callee.kind === "procedure") return this.enter(callee, args);
    const { isStore } = this.access;
    switch (callee) {
      case PRIMITIVES.spend:
      case PRIMITIVES.reach:
      case PRIMITIVES.reading:
      case PRIMITIVES.Unknown:
        return [];
      case PRIMITIVES.requireAccess:
        this.part(args);
        return args[2] === isStore ? [] : giveUp();
      case PRIMITIVES.loadWord:
      case PRIMITIVES.loadBytes:
        return isStore ? giveUp() : [this.part(args).data];
      case PRIMITIVES.storeWord:
      case PRIMITIVES.storeBytes: {
        const { start, size, data } = this.part(args);
        if (!isStore || !isInteger(args[2]) || !areEqual(args[2], data)) giveUp();
        for (let at = start; at < start + size; at++) this.stored.add(at);
        return [];
      }
      default:
        return giveUp();
    }
  }

  /** The bytes of the whole access that an address and a size take in. */
  private part([address, bytes]: readonly Held[]): { start: number; size: number; data: Pieces } {
    if (!isPieces(address) || address.rightTo || address.pieces[0].width !== 64 - OFFSET_BITS) return giveUp();
    const start = (blockOf(address) ?? giveUp()) * OFFSETS + Number(address.known) - this.access.offset;
    const size = typeof bytes === "bigint" ? Number(bytes) : giveUp();
    if (start < 0 || start + size > this.access.bytes) giveUp();
    return { start, size, data: symbolic("data", start * 8, 0, size * 8) };
  }
}
