/** Lays the lines that show a register over the model's value for it, and sums up how the two relate. */
import type { Register } from "../../../runtime/state/layout.js";
import { LIVE_BITS, type Value } from "../known/registers.js";
import type { Write } from "../step.js";

export interface Overlay {
  /** The device's value where a line shows it, and otherwise the model's. */
  readonly device: Value;
  /** For each byte, the line that shows it, or zero. */
  readonly lines: readonly number[];
  /** The first line that disagrees with the model, or zero. */
  wrongAt: number;
  /** Whether any bit was held against the model's, and whether any could not be. */
  hasCompared: boolean;
  hasUncompared: boolean;
  /** Of the bytes that no line shows: whether the model changes one, may have, and has one that is not zero. */
  hasChanged: boolean;
  mayHaveChanged: boolean;
  hasNonzero: boolean;
  /** Whether the model's value is the one that was there. */
  isRepeat: boolean;
}

/** `before` and `model` are as long as any line. */
export function overlay(register: Register, writes: readonly Write[], before: Value, model: Value): Overlay {
  const size = before.bytes.length;
  const [bytes, known, lines] = [model.bytes.slice(), model.known.slice(), new Array<number>(size).fill(0)];
  let end = 0;
  for (const write of writes) {
    for (let at = 0, to = write.at; at < write.bytes.length; at++, to++) {
      bytes[to] = write.bytes[at];
      known[to] = write.known ? write.known[at] : 0xff;
      lines[to] = write.line;
    }
    end = Math.max(end, write.at + write.bytes.length);
  }
  // A write to the low part of a vector register clears the rest, which its line need not show.
  const cleared = register.bank === "Z" && end > 0 ? end : size;
  const live = LIVE_BITS[register.bank];
  const result: Overlay = {
    device: { bytes, known },
    lines,
    wrongAt: 0,
    hasCompared: false,
    hasUncompared: false,
    hasChanged: false,
    mayHaveChanged: false,
    hasNonzero: false,
    isRepeat: true,
  };
  for (let at = 0; at < size; at++) {
    const mask = live ? live[at] : 0xff;
    const sure = model.known[at] & mask;
    const differs = ((model.bytes[at] ^ before.bytes[at]) & before.known[at] & sure) !== 0;
    if (differs || (before.known[at] & sure) !== mask) result.isRepeat = false;
    if (lines[at] !== 0) {
      if (((model.bytes[at] ^ bytes[at]) & sure & known[at]) !== 0) result.wrongAt ||= lines[at];
      result.hasCompared ||= (sure & known[at]) !== 0;
      result.hasUncompared ||= (sure & known[at]) !== mask;
    } else if (at < cleared || model.bytes[at] !== 0) {
      result.hasChanged ||= differs;
      result.mayHaveChanged ||= (sure & ~before.known[at]) !== 0;
      result.hasNonzero ||= model.bytes[at] !== 0;
      result.hasCompared ||= (sure & before.known[at]) !== 0;
      result.hasUncompared ||= sure !== mask;
    }
  }
  return result;
}

/** Past the vector length, a register is zero. */
export function widened(value: Value, size: number): Value {
  if (value.bytes.length === size) return value;
  const [bytes, known] = [new Uint8Array(size), new Uint8Array(size).fill(value.known.includes(0) ? 0 : 0xff)];
  bytes.set(value.bytes);
  known.set(value.known);
  return { bytes, known };
}
