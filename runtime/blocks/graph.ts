/** Makes values, each as simple as what is known of its operands allows. */
import { fold, onesOf } from "./fold.js";
import { ALL_32, allOf, constant, NONE, Node, word } from "./node.js";
import { EXTEND_S, EXTEND_U, I32, I64, type IntegerName, i32, i64, OPCODES, SELECT, SIMD, WRAP } from "./opcodes.js";

import { simplerVector } from "./vectors.js";

const nameOf = (node: Node): IntegerName | undefined => OPCODES[node.op]?.name;
const isNatural = ({ ones, type }: Node): boolean => ones <= allOf(type) >> 1n;

/** The second operand of `node`, if that is a constant and `node` is this operation. */
const constantIn = (node: Node, name: IntegerName): bigint | undefined =>
  nameOf(node) === name ? node.args[1].value : undefined;

const COMMUTES = new Set<IntegerName | undefined>(["add", "multiply", "and", "or", "xor", "equal", "unequal"]);
const [FALSE, TRUE] = [word(0), word(1)];

export class Graph {
  /** The list to which nodes are added. */
  out: Node[] = [];
  /** How many have been made. */
  size = 0;

  /** Changes whenever a node that has been made may no longer be on the way to the next. */
  epoch = 0;

  /** The nodes that `clear` has changed, and the bits that each had. */
  readonly cleared: [node: Node, ones: bigint][] = [];

  add(node: Node): Node {
    this.size++;
    this.out.push(node);
    return node;
  }

  /** An operation on integers of `a`'s type. */
  integer(name: IntegerName, a: Node, b?: Node | bigint): Node {
    const op = (a.type === I32 ? i32 : i64)[name];
    return this.make(op, b === undefined ? [a] : [a, typeof b === "bigint" ? constant(a.type, b) : b]);
  }

  make(op: number, operands: readonly Node[], immediates: readonly number[] = NONE): Node {
    const { type, name } = OPCODES[op];
    const swaps = operands[0]?.value !== undefined && COMMUTES.has(name);
    const args = swaps ? [operands[1], operands[0]] : operands;
    const [a, b = a] = args;
    const isInteger = type === I32 || type === I64;
    const folded =
      isInteger && a.value !== undefined && b.value !== undefined && op < SIMD ? fold(op, a.value, b.value) : undefined;
    if (folded !== undefined) return typeof folded === "bigint" ? constant(type, folded) : folded ? TRUE : FALSE;
    const ones = isInteger ? onesOf(op, a, b) : allOf(type);
    if (ones === 0n) return constant(type, 0n);
    const simpler = name
      ? (this.arithmetic(name, a, b) ?? this.test(name, a, b))
      : op >= SIMD
        ? simplerVector(op, args, immediates)
        : isInteger && this.resized(op, a);
    if (simpler) return simpler;

    const isShared = args.length > 0 && args.length <= 2 && a.value === undefined && immediates.length === 0;
    if (isShared && a.epoch !== this.epoch) [a.users, a.epoch] = [[], this.epoch];
    for (const user of (isShared && a.users) || NONE) {
      const other = user.args[args.length - 1];
      if (user.op === op && (other === b || (b.value !== undefined && other.value === b.value))) return user;
    }
    const node = new Node(op, type, args);
    node.immediates = immediates;
    node.ones = ones;
    if (isShared) a.users?.push(node);
    return this.add(node);
  }

  /** A value that is zero just when `node` is. */
  condition(node: Node): Node {
    return node.op === i32.isZero && node.args[0].op === i32.isZero ? node.args[0].args[0] : node;
  }

  /** Notes that some bits of a value are zero from here to the end of the block. */
  clear(node: Node, bits: bigint): void {
    if (node.value !== undefined) return;
    this.cleared.push([node, node.ones]);
    node.ones &= ~bits;
    const mask = constantIn(node, "and");
    if (mask !== undefined || node.op === WRAP) this.clear(node.args[0], bits & (mask ?? ALL_32));
  }

  select(a: Node, b: Node, condition: Node): Node {
    if (condition.value !== undefined) return condition.value ? a : b;
    if (a === b || (a.value !== undefined && a.value === b.value)) return a;
    if (condition.op === i32.isZero) return this.select(b, a, condition.args[0]);
    if (condition.ones === 1n && (a.type === I32 || a.type === I64) && (a.ones | b.ones) === 1n) {
      const flag = a.type === I32 ? condition : this.make(EXTEND_U, [condition]);
      if (b.value === 0n) return this.integer("and", flag, a);
      if (a.value === 1n) return this.integer("or", flag, b);
      if (a.value === 0n) return this.integer("and", this.integer("xor", flag, 1n), b);
    }
    const node = new Node(SELECT, a.type, [a, b, condition]);
    node.ones = a.ones | b.ones;
    return this.add(node);
  }

  private resized(op: number, a: Node): Node | undefined {
    if (op === WRAP) {
      if (a.op === EXTEND_U || a.op === EXTEND_S) return a.args[0];
      return constantIn(a, "and") === ALL_32 ? this.make(op, [a.args[0]]) : this.rotation(a);
    }
    if (op === EXTEND_S && isNatural(a)) return this.make(EXTEND_U, [a]);
    return op === EXTEND_U && a.op === WRAP && a.args[0].ones <= ALL_32 ? a.args[0] : undefined;
  }

  private arithmetic(name: IntegerName, a: Node, b: Node): Node | undefined {
    const known = b.value;
    if (name === "shiftRightS" && isNatural(a)) return this.integer("shiftRightU", a, b);
    if (a === b && (name === "subtract" || name === "xor")) return constant(a.type, 0n);
    if (known === undefined) return a === b && (name === "and" || name === "or") ? a : undefined;
    switch (name) {
      case "subtract":
        return this.integer("add", a, -known);
      case "add":
      case "or":
      case "xor": {
        if (known === 0n) return a;
        if (name === "or" && (a.ones & ~known) === 0n) return b;
        if (name === "xor" && known === 1n && a.ones === 1n && a.type === I32) return this.integer("isZero", a);
        return constantIn(a, name) === undefined
          ? undefined
          : this.integer(name, a.args[0], this.integer(name, a.args[1], b));
      }
      case "multiply":
      case "divideU":
        return known === 1n ? a : undefined;
      case "and": {
        const kept = this.within(a, known);
        if ((kept.ones & ~known) === 0n) return kept;
        if (kept !== a) return this.integer("and", kept, b);
        const inner = constantIn(a, "and");
        if (inner !== undefined) return this.integer("and", a.args[0], inner & known);
        // A field that is replaced needs nothing of its old value.
        const keepsRight = nameOf(a) === "or" && (a.args[1].ones & ~known) === 0n;
        return keepsRight ? this.integer("or", this.integer("and", a.args[0], b), a.args[1]) : undefined;
      }
      case "shiftLeft":
      case "shiftRightS":
      case "shiftRightU": {
        const places = known & (a.type === I32 ? 31n : 63n);
        if (places === 0n) return a;
        if (name === "shiftLeft") return this.shiftedLeft(a, places);
        if (name !== "shiftRightU") return undefined;
        const left = constantIn(a, "shiftLeft");
        if (left !== undefined && a.args[0].ones << left <= allOf(a.type)) {
          return left < places
            ? this.integer(name, a.args[0], places - left)
            : this.integer("shiftLeft", a.args[0], left - places);
        }
        const kept = this.within(a, (allOf(a.type) >> places) << places);
        return kept === a ? undefined : this.integer(name, kept, b);
      }
      default:
        return undefined;
    }
  }

  /** Flags are gathered by such shifts, and are then picked out again. */
  private shiftedLeft(node: Node, places: bigint): Node | undefined {
    const [a, b] = node.args;
    const inner = constantIn(node, "shiftLeft");
    if (inner !== undefined && inner + places < (node.type === I32 ? 32n : 64n))
      return this.integer("shiftLeft", a, inner + places);
    if (nameOf(node) !== "or" || node.ones > 15n) return undefined;
    return this.integer("or", this.integer("shiftLeft", a, places), this.integer("shiftLeft", b, places));
  }

  /** The low word of a word joined to itself and shifted right. */
  private rotation(node: Node): Node | undefined {
    const places = constantIn(node, "shiftRightU");
    const [high, low] =
      places !== undefined && places < 32n && nameOf(node.args[0]) === "or" ? node.args[0].args : NONE;
    if (!high || constantIn(high, "shiftLeft") !== 32n || high.args[0] !== low || low.ones > ALL_32) return undefined;
    return this.integer("rotateRight", this.make(WRAP, [low]), places);
  }

  private test(name: IntegerName, a: Node, b: Node): Node | undefined {
    switch (name) {
      case "isZero":
        if (a.op === EXTEND_U || a.op === EXTEND_S) return this.integer(name, a.args[0]);
        return a.op === i32.isZero && a.args[0].ones === 1n ? a.args[0] : undefined;
      case "equal":
        if (a === b) return TRUE;
        if (b.value === 0n) return this.integer("isZero", a);
        if (b.value !== undefined && (b.value & ~a.ones) !== 0n) return FALSE;
        if (b.value === 1n && a.ones === 1n) return a.type === I32 ? a : this.make(WRAP, [a]);
        if (
          b.value !== undefined &&
          a.op === SELECT &&
          a.args[0].value !== undefined &&
          a.args[1].value !== undefined
        ) {
          return this.select(this.integer(name, a.args[0], b), this.integer(name, a.args[1], b), a.args[2]);
        }
        return undefined;
      case "lessS":
      case "mostS":
        return isNatural(a) && isNatural(b) ? this.integer(name === "lessS" ? "lessU" : "mostU", a, b) : undefined;
      case "lessU":
        if (a === b || (a.value ?? 0n) >= b.ones) return FALSE;
        return a.ones < (b.value ?? 0n) ? TRUE : undefined;
      case "mostU":
        if (a === b || a.ones <= (b.value ?? 0n)) return TRUE;
        return (a.value ?? 0n) > b.ones ? FALSE : undefined;
      default:
        return undefined;
    }
  }

  /** A value that has the same bits as `node` within `mask`, and is no harder to work out. */
  private within(node: Node, mask: bigint): Node {
    if (node.value !== undefined) return node;
    const [a, b] = node.args;
    const name = nameOf(node);
    if (name === "or" || name === "xor") {
      return (a.ones & mask) === 0n ? this.within(b, mask) : (b.ones & mask) === 0n ? this.within(a, mask) : node;
    }
    if (name === "and" && b.value !== undefined && (mask & ~b.value) === 0n) return this.within(a, mask);
    if (name === "shiftRightU" && b.value !== undefined && b.value < (node.type === I32 ? 32n : 64n)) {
      const inner = this.within(a, (mask << b.value) & allOf(node.type));
      return inner === a ? node : this.integer(name, inner, b);
    }
    if (node.op !== WRAP && node.op !== EXTEND_U) return node;
    const inner = this.within(a, mask & ALL_32);
    return inner === a ? node : this.make(node.op, [inner]);
  }
}
