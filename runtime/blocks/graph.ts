/** Makes values, each as simple as what is known of its operands allows. */
import { fold, onesOf } from "./fold.js";
import { ALL_32, allOf, constant, NONE, Node, word } from "./node.js";
import { EXTEND_S, EXTEND_U, I32, I64, type IntegerName, i32, i64, OPCODES, SELECT, WRAP } from "./opcodes.js";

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
    const node = new Node(op, type, args);
    node.immediates = immediates;
    if (type === I32 || type === I64) {
      const folded = a.value !== undefined && b.value !== undefined ? fold(op, a.value, b.value) : undefined;
      if (folded !== undefined) return typeof folded === "bigint" ? constant(type, folded) : folded ? TRUE : FALSE;
      node.ones = onesOf(op, a, b);
      if (node.ones === 0n) return constant(type, 0n);
      const simpler = name ? (this.arithmetic(name, a, b) ?? this.test(name, a, b)) : this.resized(op, a);
      if (simpler) return simpler;
    }
    return this.add(node);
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
    if (op === WRAP) return a.op === EXTEND_U || a.op === EXTEND_S ? a.args[0] : undefined;
    if (op === EXTEND_S && isNatural(a)) return this.make(EXTEND_U, [a]);
    return op === EXTEND_U && a.op === WRAP && a.args[0].ones <= ALL_32 ? a.args[0] : undefined;
  }

  private arithmetic(name: IntegerName, a: Node, b: Node): Node | undefined {
    const known = b.value;
    if (name === "shiftRightS" && isNatural(a)) return this.integer("shiftRightU", a, b);
    if (known === undefined) return a !== b ? undefined : name === "and" || name === "or" ? a : undefined;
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
        if (name !== "shiftRightU") return undefined;
        if (constantIn(a, "shiftLeft") === places && a.args[0].ones << places <= allOf(a.type)) return a.args[0];
        const kept = this.within(a, (allOf(a.type) >> places) << places);
        return kept === a ? undefined : this.integer(name, kept, b);
      }
      default:
        return undefined;
    }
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
