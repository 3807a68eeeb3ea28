/** Reads a template's bytes. */
import { fromBase64 } from "../primitives/wasm.js";
import { constant, NONE, type Node } from "./node.js";
import * as op from "./opcodes.js";
import type { Template } from "./template.js";

export interface Instruction {
  readonly op: number;
  /** A local, a label's depth, a link, an offset in memory, or the type of a result. */
  readonly index: number;
  readonly immediates: readonly number[];
  readonly constant: Node | undefined;
  readonly body: readonly Instruction[];
  readonly otherwise: readonly Instruction[];
  /** The locals that a loop sets. */
  readonly sets: readonly number[];
}

const INDEXED = [op.BRANCH, op.BRANCH_IF, op.CALL, op.GET, op.SET, op.TEE, op.GLOBAL];

class Reader {
  private at = 0;
  private readonly sets: number[] = [];

  constructor(private readonly bytes: Uint8Array) {}

  /** Reads up to an `else` or an `end`, and past it. */
  list(): Instruction[] {
    const list: Instruction[] = [];
    while (this.at < this.bytes.length) {
      const code = this.bytes[this.at++];
      if (code === op.END || code === op.ELSE) break;
      list.push(
        this.instruction(code === 0xfd ? op.SIMD + this.index() : code === 0xfc ? op.SATURATING + this.index() : code),
      );
    }
    return list;
  }

  private instruction(code: number): Instruction {
    let index = 0;
    let value: Node | undefined;
    let [immediates, sets]: (readonly number[])[] = [NONE, NONE];
    let [body, otherwise]: (readonly Instruction[])[] = [NONE, NONE];
    if (code === op.BLOCK || code === op.LOOP || code === op.IF) {
      const first = this.sets.length;
      index = this.bytes[this.at++];
      body = this.list();
      if (this.bytes[this.at - 1] === op.ELSE) otherwise = this.list();
      if (code === op.LOOP) sets = [...new Set(this.sets.slice(first))];
    } else if (code === op.CONSTANT_32 || code === op.CONSTANT_64) {
      value = constant(code === op.CONSTANT_32 ? op.I32 : op.I64, this.integer());
    } else if (code === op.CONSTANT_VECTOR) {
      value = constant(
        op.V128,
        this.take(16).reduceRight((above, byte) => (above << 8n) | BigInt(byte), 0n),
      );
    } else if (INDEXED.includes(code)) {
      index = this.index();
      if (code === op.SET || code === op.TEE) this.sets.push(index);
    } else if (code !== op.SELECT && code !== op.DROP) {
      const opcode = op.OPCODES[code];
      if (!opcode) throw new Error(`a template holds the opcode 0x${code.toString(16)}, which blocks do not know`);
      if (opcode.bytes) {
        this.index();
        index = this.index();
      }
      if (opcode.immediates) immediates = this.take(opcode.immediates);
    }
    return { op: code, index, immediates, constant: value, body, otherwise, sets };
  }

  private take(count: number): number[] {
    this.at += count;
    return [...this.bytes.subarray(this.at - count, this.at)];
  }

  private index(): number {
    const byte = this.bytes[this.at++];
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * this.index();
  }

  private integer(): bigint {
    const byte = this.bytes[this.at++];
    return byte < 0x80 ? BigInt((byte << 25) >> 25) : BigInt(byte & 0x7f) + (this.integer() << 7n);
  }
}

const parsed = new WeakMap<Template, readonly Instruction[]>();

export function codeOf(template: Template): readonly Instruction[] {
  const code = parsed.get(template) ?? new Reader(fromBase64(template.base64)).list();
  parsed.set(template, code);
  return code;
}
