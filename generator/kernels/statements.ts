/** Compiles statements. */
import { isBounded } from "../analyse/range.js";
import { integerIn } from "../mir/make.js";
import type { Expr, Label, Stmt, StmtOf } from "../mir/mir.js";
import { type Block, regionsRead } from "../mir/walk.js";
import { shortPlace } from "../syntax/source.js";
import { callOut } from "./calls.js";
import { block, type Code, failure, get, jump, jumpIf, type Local, loop, refuse, set, tee, when } from "./code.js";
import { signOf } from "./facts.js";
import { Field } from "./fields.js";
import { fastCall, hasFastPath } from "./floats.js";
import { i32, integer, isLaneSize, load, op, resize, store, vectorOf } from "./instructions.js";
import { Limbs } from "./limbs.js";
import { type Scalars, temporary } from "./scalars.js";
import { type Vectorised, vectorise } from "./vectorise.js";

/** The most bits of a value that is worked out whole before it is stored. */
const MOST_STORED = 512;
const UNITS = [8, 16, 32, 64, 128] as const;

export class Statements {
  constructor(protected readonly x: Scalars) {}

  /** `labels` are those that the kernel has around the statement. */
  compile(stmt: Stmt, labels: readonly Label[] = []): Code {
    const { x } = this;
    const all = (body: Block, inside = labels): Code => this.all(body, inside);
    switch (stmt.kind) {
      case "let":
      case "assign":
        return x.assign(stmt.variable, stmt.value);
      case "store":
        return this.store(stmt);
      case "copy":
      case "zero":
        return this.fill(
          stmt.bytes,
          x.low(stmt.to.address),
          stmt.kind === "copy" ? x.low(stmt.from.address) : undefined,
        );
      case "call":
        return hasFastPath(stmt) ? fastCall(x, stmt) : callOut(x, stmt);
      case "check": {
        const { file, line } = shortPlace(stmt.span);
        return when(op(32, "isZero", x.low(stmt.condition)), failure(`${file}:${line}: ${stmt.failure}`));
      }
      case "if":
        return when(x.low(stmt.condition), all(stmt.body), stmt.otherwise.length > 0 ? all(stmt.otherwise) : undefined);
      case "for":
        return this.counted(stmt, all(stmt.body));
      case "block":
        return block(stmt.label, all(stmt.body, [...labels, stmt.label]));
      case "break":
        return labels.includes(stmt.label) ? jump(stmt.label) : refuse();
      default:
        return refuse();
    }
  }

  all(body: Block, labels: readonly Label[]): Code {
    return body.map((each) => this.compile(each, labels));
  }

  protected vectorise(stmt: StmtOf<"for">, last: Local): Vectorised | undefined {
    return vectorise(this.x, stmt, last);
  }

  private counted(stmt: StmtOf<"for">, body: Code): Code {
    const { x } = this;
    const { variable, from, to, down } = stmt;
    if (signOf(32, x.range(variable), x.range(from), x.range(to)) !== "S") refuse();
    const [counter, last, again] = [x.localsOf(variable)[0], temporary(32), {}];
    const goesOn = op(32, "lessOrEqualS", down ? [get(last), get(counter)] : [get(counter), get(last)]);
    const step = set(counter, op(32, "add", get(counter), i32(down ? -1 : 1)));
    const oneByOne = when(goesOn, loop(again, body, step, jumpIf(again, goesOn)));
    const vectorised = this.vectorise(stmt, last);
    const start = [set(counter, x.low(from)), set(last, x.low(to))];
    return [start, vectorised?.code ?? [], vectorised?.isWhole ? [] : oneByOne];
  }

  private store(stmt: StmtOf<"store">): Code {
    const { x } = this;
    const bits = Number(integerIn(stmt.width));
    const whole = x.wholeBytes(stmt);
    if (whole && isLaneSize(bits)) return store(bits, whole, x.low(stmt.value, bits === 64 ? 64 : 32));

    const most = x.range(stmt.width).high;
    if (most > 57n) return this.wideStore(stmt);
    const size = most <= 8n ? 32 : 64;
    const [position, address, mask, value] = [temporary(32), temporary(32), temporary(size), temporary(size)];
    const placed = (field: Code): Code =>
      op(size, "shiftLeft", field, resize(op(32, "and", get(position), i32(7)), 32, size, "U"));
    const merge = (unit: 8 | 64): Code => {
      const kept = op(size, "and", load(unit, get(address)), op(size, "xor", get(mask), integer(size, -1n)));
      return store(unit, get(address), op(size, "or", kept, get(value)));
    };
    const offset = op(32, "shiftRightU", tee(position, x.position(stmt)), i32(3));
    const prepare = [
      set(address, op(32, "add", x.low(stmt.place.address), offset)),
      set(mask, placed(x.ones(stmt.width, size))),
      set(value, placed(x.low(stmt.value, size))),
    ];
    if (size === 64) return [prepare, merge(64)];
    // A byte at a time, since a processor is slow to load what it has just stored in part.
    const next = [
      set(address, op(32, "add", get(address), i32(1))),
      set(value, op(32, "shiftRightU", get(value), i32(8))),
    ];
    return [prepare, merge(8), when(tee(mask, op(32, "shiftRightU", get(mask), i32(8))), [next, merge(8)])];
  }

  private wideStore(stmt: StmtOf<"store">): Code {
    const { x } = this;
    const { value } = stmt;
    const isExtended = value.kind === "operation" && value.operator === "unsigned" && x.range(value.args[0]).low >= 0n;
    const values = x.range(isExtended ? value.args[0] : value);
    const bits = Math.min(
      Number(x.range(stmt.width).high),
      isBounded(values) ? values.high.toString(2).length : Infinity,
    );
    const [limbs, field] = [new Limbs(x), new Field(x, stmt)];
    if (bits > MOST_STORED)
      return regionsRead(stmt).includes(stmt.place.region) ? refuse() : [field.code, field.stream(stmt.value)];
    const stored = limbs.of(stmt.value, Math.ceil(bits / 64));
    return [limbs.code, field.code, field.store(stored)];
  }

  /** A loop of the widest moves that divide the length. The engine's own routine costs more to call than this takes. */
  protected fill(bytes: Expr, target: Code, source?: Code): Code {
    const { x } = this;
    const unit = UNITS[Math.min(x.facts.zeros(bytes), UNITS.length - 1)];
    const nothing = unit === 128 ? vectorOf(64, () => 0n) : integer(unit === 64 ? 64 : 32, 0n);
    const { low, high } = x.range(bytes);
    if (low === high && low === BigInt(unit / 8)) return store(unit, target, source ? load(unit, source) : nothing);
    const [to, from, left, again] = [temporary(32), temporary(32), temporary(32), {}];
    const advance = (each: Local, by: number): Code => set(each, op(32, "add", get(each), i32(by)));
    const goesOn = op(32, "lessS", i32(0), get(left));
    const move = source
      ? [store(unit, get(to), load(unit, get(from))), advance(from, unit / 8)]
      : store(unit, get(to), nothing);
    const moves = loop(again, move, advance(to, unit / 8), advance(left, -unit / 8), jumpIf(again, goesOn));
    return [
      source ? set(from, source) : [],
      set(to, target),
      set(left, x.count(bytes)),
      low > 0n ? moves : when(goesOn, moves),
    ];
  }
}
