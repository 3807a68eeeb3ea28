/** One group of turns of a vectorised loop: its statements, its stores, and the flags that it raises. */
import { isHost } from "../mir/make.js";
import type { Expr, Region, StmtOf, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import { type Affine, alignmentOf, minus } from "./affine.js";
import { attempt, type Code, jumpIf, refuse, when } from "./code.js";
import { fastPathOf, isRaised, raise, runsOf } from "./floats.js";
import { bitwise, type LaneSize, op, vectorOf } from "./instructions.js";
import { type Held, Lanes, type Located } from "./lanes.js";
import type { Scalars } from "./scalars.js";
import { locator, scatter } from "./transfers.js";

interface Store extends Located {
  readonly value: Code;
  /** The lanes that store, unless all do. */
  readonly mask?: Code;
}

const ALL = vectorOf(64, () => -1n);
const NONE = vectorOf(64, () => 0n);

/** Whether, for some lanes `i` and `j` that pass the test, `a`'s element in `i` may share a byte with `b`'s in `j`. */
function overlap(a: Located, b: Located, test: (i: number, j: number) => boolean): boolean {
  if (a.region !== b.region) return false;
  const period = alignmentOf(minus(a.address, b.address));
  return a.address.offsets.some((first, i) =>
    b.address.offsets.some((second, j) => {
      const distance = (first - second) & (period - 1);
      return (distance < b.bits / 8 || distance > period - a.bits / 8) && test(i, j);
    }),
  );
}

const sameBase = (a: Affine, b: Affine): boolean => minus(a, b).terms.size === 0;

function samePlace(a: Located, b: Located): boolean {
  const sameOffsets = a.address.offsets.every((offset, lane) => offset === b.address.offsets[lane]);
  return a.region === b.region && a.bits === b.bits && sameOffsets && sameBase(a.address, b.address);
}

/** It is also the label of the block around the vector loop. */
export class Group {
  readonly lanes: Lanes;
  private readonly loads: Located[] = [];
  private stores: Store[] = [];
  /** For each bit of FPSR, the lanes that set it. */
  private readonly flags = new Map<number, Code>();

  constructor(
    private readonly x: Scalars,
    size: LaneSize,
    written: ReadonlySet<Region>,
  ) {
    this.lanes = new Lanes(x, size, written, (load) => {
      if (this.stores.some((store) => overlap(load, store, (i, j) => i === j))) refuse();
      this.loads.push(load);
    });
  }

  compile(body: Block): Code {
    const { lanes, x } = this;
    this.block(body, undefined);
    for (const [index, store] of this.stores.entries()) {
      const clashes =
        this.loads.some((load) => overlap(load, store, (i, j) => i > j)) ||
        this.stores.some((other, at) => overlap(other, store, (i, j) => i !== j || at !== index));
      if (clashes) refuse();
    }
    // A lane that does not store writes back what is there.
    let waiting = this.stores.map((store) => {
      const { value, mask } = store;
      if (!mask) return store;
      return {
        ...store,
        value: lanes.keep(
          bitwise(
            "select",
            value,
            x.speculate(() => lanes.load(store)),
            mask,
          ),
        ),
      };
    });
    while (waiting.length > 0) {
      const [{ region, address, mask }] = waiting;
      const together = waiting.filter(
        (each) => each.region === region && sameBase(each.address, address) && !each.mask === !mask,
      );
      const safe = (each: Code): Code => (mask ? x.speculate(() => x.safe(each)) : each);
      const elements = together.map((each) => ({ ...each, offsets: each.address.offsets }));
      const locate = locator(address, (code) => lanes.code.push(code), safe);
      lanes.code.push(scatter(lanes.size, elements, locate));
      waiting = waiting.filter((each) => !together.includes(each));
    }
    for (const [bit, mask] of this.flags)
      lanes.code.push(when(op(32, "isZero", isRaised(bit)), when(bitwise("anyTrue", mask), raise(bit))));
    return lanes.code;
  }

  /** `active` holds the lanes that get here, unless all do. */
  private block(body: Block, active: Code | undefined): void {
    const { lanes, x } = this;
    for (const stmt of body) {
      if (stmt.kind === "let" || stmt.kind === "assign") {
        this.assign(stmt as StmtOf<"let" | "assign">);
      } else if (stmt.kind === "store") {
        const located = lanes.locate(stmt);
        const value = lanes.keep(lanes.value(stmt.value, located.bits));
        this.stores = [...this.stores.filter((other) => !samePlace(other, located)), { ...located, value }];
      } else if (stmt.kind === "check") {
        const failing = bitwise("andNot", active ?? ALL, lanes.value(stmt.condition));
        lanes.code.push(jumpIf(this, bitwise("anyTrue", failing)));
      } else if (stmt.kind === "call") {
        this.call(stmt, active);
      } else if (stmt.kind === "if") {
        const condition = lanes.keep(lanes.value(stmt.condition));
        x.speculate(() => this.branch(stmt, condition, active));
      }
    }
  }

  private call(call: StmtOf<"call">, active: Code | undefined): void {
    const { lanes } = this;
    const { steps, declined, flags, values } = fastPathOf(call, this.x.facts.ranges);
    const where = (condition: Expr): Code => {
      const { code, isNegated } = lanes.choices.test(condition);
      return active ? bitwise(isNegated ? "andNot" : "and", active, code) : lanes.value(condition);
    };
    for (const run of runsOf(steps)) {
      const [{ guard }] = run;
      const compile = (): void => {
        for (const step of run) this.assign(step);
      };
      if (guard && !lanes.varies(guard)) lanes.choices.only(guard, compile);
      else compile();
    }
    lanes.code.push(jumpIf(this, bitwise("anyTrue", where(declined))));
    for (const flag of flags) {
      const [before, mask] = [this.flags.get(flag.bit), where(flag.when)];
      this.flags.set(flag.bit, before ? bitwise("or", before, mask) : mask);
    }
    for (const [at, variable] of call.results.entries()) this.assign({ variable, value: values[at] });
  }

  private assign({ variable, value }: Pick<StmtOf<"let">, "variable" | "value">): void {
    const { lanes, x } = this;
    const varies = lanes.values.has(variable) || lanes.varies(value);
    if (!varies) {
      lanes.invariant.push(x.assign(variable, value));
      return;
    }
    if (isHost(variable.sort)) {
      lanes.floats.values.set(
        variable,
        lanes.floats.vectors(value).map((vector) => lanes.keep(vector)),
      );
      return;
    }
    const isIndex = variable.sort === "integer" && x.isSmall(variable) && !x.facts.assigned.has(variable);
    const held = (isIndex && attempt(() => lanes.affines.of(value))) || lanes.held(value);
    lanes.values.set(variable, "terms" in held ? held : { ...held, code: lanes.keep(held.code) });
  }

  private branch({ body, otherwise }: StmtOf<"if">, condition: Code, active: Code | undefined): void {
    const { lanes } = this;
    const before = { values: lanes.values, stores: this.stores };
    const [yes, no] = [body, otherwise].map((arm, index) => {
      lanes.values = new Map(before.values);
      this.stores = before.stores;
      const taken = index === 0 ? condition : bitwise("not", condition);
      this.block(arm, active ? bitwise("and", active, taken) : taken);
      return { values: lanes.values, stores: this.stores };
    });
    const either = (a: Code, b: Code): Code => (a === b ? a : lanes.keep(bitwise("select", a, b, condition)));

    // A variable that one arm leaves without a value is not read in the lanes that took that arm.
    lanes.values = new Map<Variable, Held | Affine | undefined>();
    for (const variable of before.values.keys()) {
      const [a, b] = [yes.values.get(variable), no.values.get(variable)];
      const code = a && b && a !== b && either(lanes.extend(a), lanes.extend(b));
      lanes.values.set(variable, code ? { code, bits: lanes.size, sign: "U" } : (a ?? b));
    }
    const maskOf = (store: Store | undefined): Code => (store ? (store.mask ?? ALL) : NONE);
    const places = [...yes.stores, ...no.stores.filter((store) => !yes.stores.some((each) => samePlace(each, store)))];
    this.stores = places.map((place) => {
      const [a, b] = [yes, no].map(({ stores }) => stores.find((each) => samePlace(each, place)));
      const mask = a && !a.mask && !b ? condition : either(maskOf(a), maskOf(b));
      return {
        ...place,
        value: a && b ? either(a.value, b.value) : place.value,
        mask: mask === ALL ? undefined : mask,
      };
    });
  }
}
