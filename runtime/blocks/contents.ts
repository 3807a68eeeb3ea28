/** Loads and stores of the workspace, which follow what each fixed address is known to hold. */
import { SCRATCH_OFFSET } from "../state/layout.js";
import type { Graph } from "./graph.js";
import { CELLS } from "./layout.js";
import { ALL_64, constant, NONE, Node, word } from "./node.js";
import * as op from "./opcodes.js";

/** The value of 8 aligned bytes by their address, and that of 16 by their address plus one. */
export type Known = Map<number, Node>;

const STORE_LANE = op.SIMD + 0x58;
const LOAD_SPLAT = op.SIMD + 0x07;
/** For each size of lane: how it is taken from a vector, and how it is stored. */
const LANES = [
  [0x16, 0x3a],
  [0x19, 0x3b],
  [0x1b, op.STORE_32],
  [0x1d, op.STORE_64],
];

const isPair = ({ op: code, immediates, args }: Node): boolean =>
  code === op.REPLACE_64 && immediates[0] === 1 && args[0].op === op.SPLAT_64;

export class Contents {
  known: Known = new Map();
  /** Whether a store to an address that is not fixed is to the instruction's own buffers. */
  isScratch = false;

  constructor(private readonly graph: Graph) {}

  load(code: number, args: readonly Node[], immediates: readonly number[] = NONE): Node {
    const { graph } = this;
    const { type, bytes = 0 } = op.OPCODES[code];
    const at = args[0].value === undefined ? -1 : Number(args[0].value);
    const isWhole = at >= 0 && at % bytes === 0 && (code === op.LOAD_64 || code === op.LOAD_VECTOR);
    if (at >= 0 && code === op.LOAD_VECTOR) {
      const vector = (isWhole && this.known.get(at + 1)) || (at % 8 === 0 && this.paired(at));
      if (vector) return vector;
    } else if (at >= 0 && (type === op.I32 || type === op.I64)) {
      const part = this.part(at, bytes, type);
      if (part) return part;
    } else if (at >= 0 && code >= LOAD_SPLAT && code < LOAD_SPLAT + 4) {
      const part = this.part(at, bytes, bytes === 8 ? op.I64 : op.I32);
      if (part) return graph.make(op.SIMD + 0x0f + code - LOAD_SPLAT, [part]);
    }
    const node = graph.add(new Node(code, type, args));
    node.immediates = immediates;
    if (bytes < 8) node.ones &= (1n << BigInt(8 * bytes)) - 1n;
    if (isWhole) this.known.set(bytes === 16 ? at + 1 : at, node);
    return node;
  }

  store(code: number, address: Node, value: Node, immediates: readonly number[] = NONE): void {
    const { graph, known } = this;
    const { bytes = 0 } = op.OPCODES[code];
    if (address.value === undefined && code === op.STORE_VECTOR && isPair(value) && address.space === "guest") {
      const next = graph.integer("add", address, 8n);
      next.space = "guest";
      this.store(op.STORE_64, address, value.args[0].args[0]);
      this.store(op.STORE_64, next, value.args[1]);
      return;
    }
    if (address.value === undefined) {
      const space = address.space === "guest" ? "guest" : this.isScratch ? "scratch" : "registers";
      if (space !== "guest") this.forget(space === "scratch");
      this.emit(code, address, value, space).immediates = immediates;
      return;
    }
    if (code >= STORE_LANE) {
      const [extract, store] = LANES[code - STORE_LANE];
      this.store(store, address, graph.make(op.SIMD + extract, [value], immediates));
      return;
    }
    const at = Number(address.value);
    const isInteger = value.type === op.I32 || value.type === op.I64;
    const old = isInteger && bytes < 8 && (at & 7) + bytes <= 8 ? this.half(at & ~7, false) : undefined;
    if (old) {
      const [mask, low] = [(1n << BigInt(8 * bytes)) - 1n, BigInt(8 * (at & 7))];
      const wide = graph.integer("and", value.type === op.I32 ? graph.make(op.EXTEND_U, [value]) : value, mask);
      const merged = graph.integer(
        "or",
        graph.integer("and", old, ~(mask << low)),
        graph.integer("shiftLeft", wide, low),
      );
      this.store(op.STORE_64, word(at & ~7), merged);
      return;
    }
    const key = at % bytes !== 0 ? -1 : code === op.STORE_64 ? at : code === op.STORE_VECTOR ? at + 1 : -1;
    const before = known.get(key);
    if (before === value || (value.value !== undefined && before?.value === value.value)) return;
    for (let half = at & ~7; half < at + bytes; half += 8) {
      const other = half ^ 8;
      const kept = other + 8 <= at || other >= at + bytes ? this.half(other, false) : undefined;
      if (kept) known.set(other, kept);
      known.delete(half);
      known.delete((half & ~15) + 1);
    }
    if (key >= 0) known.set(key, value);
    this.emit(code, address, value, at >= SCRATCH_OFFSET ? "scratch" : "registers");
  }

  /** Notes what eight aligned bytes hold. */
  assume(address: number, value: Node): void {
    this.known.delete((address & ~15) + 1);
    this.known.set(address, value);
  }

  /** Forgets the instruction's buffers, and unless `onlyScratch` all else that is not a cell. */
  forget(onlyScratch: boolean): void {
    for (const key of this.known.keys())
      if (onlyScratch ? key >= SCRATCH_OFFSET : !CELLS.has(key)) this.known.delete(key);
  }

  private emit(code: number, address: Node, value: Node, space: Node["space"]): Node {
    const node = this.graph.add(new Node(code, 0, [address, value]));
    node.space = space;
    return node;
  }

  /** Eight aligned bytes. `extracts` allows them to be taken from a vector that is no constant. */
  private half(at: number, extracts: boolean): Node | undefined {
    const own = this.known.get(at);
    const vector = own ? undefined : this.known.get((at & ~15) + 1);
    if (!vector) return own;
    if (vector.value !== undefined) return constant(op.I64, at & 8 ? vector.value >> 64n : vector.value & ALL_64);
    if (isPair(vector)) {
      return at & 8 ? vector.args[1] : vector.args[0].args[0];
    }
    return extracts && (vector.op !== op.LOAD_VECTOR || at >= SCRATCH_OFFSET)
      ? this.graph.make(op.EXTRACT_64, [vector], [(at >> 3) & 1])
      : undefined;
  }

  private part(at: number, bytes: number, type: number): Node | undefined {
    const { graph } = this;
    const half = (at & 7) + bytes <= 8 ? this.half(at & ~7, bytes === 8) : undefined;
    if (!half) return undefined;
    const shifted = graph.integer("shiftRightU", half, BigInt(8 * (at & 7)));
    const value = graph.integer("and", shifted, (1n << BigInt(8 * bytes)) - 1n);
    return type === op.I32 ? graph.make(op.WRAP, [value]) : value;
  }

  /** A processor is slow to load at once what it has just stored in parts. */
  private paired(at: number): Node | undefined {
    if (!this.half(at, false) && !this.half(at + 8, false)) return undefined;
    const [low, high] = [at, at + 8].map((each) => this.load(op.LOAD_64, [word(each)]));
    if (low.value !== undefined && high.value !== undefined) return constant(op.V128, low.value | (high.value << 64n));
    return this.graph.make(op.REPLACE_64, [this.graph.make(op.SPLAT_64, [low]), high], [1]);
  }
}
