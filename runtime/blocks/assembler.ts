/** Writes WebAssembly's bytes. */
import * as op from "./opcodes.js";

export class Assembler {
  bytes: number[] = [];

  put(...bytes: number[]): this {
    for (let at = 0; at < bytes.length; at++) this.bytes.push(bytes[at]);
    return this;
  }

  /** Signed LEB128. For a value that is not negative, it reads the same as unsigned. */
  number(value: number): this {
    let rest = value;
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest & 0x7f);
    return this;
  }

  op(code: number): this {
    if (code < op.SIMD) this.bytes.push(code);
    else this.put(code < op.SATURATING ? 0xfd : 0xfc).number(code & 0xff);
    return this;
  }

  /** An instruction that has an index. */
  with(code: number, index: number): this {
    this.bytes.push(code);
    return this.number(index);
  }

  get(local: number): this {
    return this.with(op.GET, local);
  }

  set(local: number): this {
    return this.with(op.SET, local);
  }

  i32(value: number): this {
    return this.with(op.CONSTANT_32, value | 0);
  }

  i64(value: bigint): this {
    this.bytes.push(op.CONSTANT_64);
    let rest = BigInt.asIntN(64, value);
    for (; rest < -0x40000000n || rest >= 0x40000000n; rest >>= 7n) this.bytes.push(Number(rest & 0x7fn) | 0x80);
    return this.number(Number(rest));
  }

  /** A load or a store, at some distance from the address on the stack. */
  access(code: number, offset = 0): this {
    return this.op(code).put(0).number(offset);
  }

  /** A load from a fixed address. */
  load(code: number, address: number): this {
    return this.i32(address).access(code);
  }
}
