/** The state of the matcher. It keeps several at once, since optional parts may be read in more than one way. */
import type { Bits } from "./syntax.js";

export interface Fault {
  readonly at: number;
  readonly found: string;
  readonly expected: () => readonly string[];
  /** What was found is allowed in itself, but not after what came before it. */
  readonly disagrees?: boolean;
  /** The text has another shape than the form, so reading stopped here. */
  readonly stops?: boolean;
}

/** One way to read the text up to `at`. */
export interface Reading {
  readonly at: number;
  readonly bits: Bits;
  /** How far the text is from the form, and the first place where they part. */
  readonly cost: number;
  readonly fault: Fault | undefined;
}

export function moved({ bits: known, cost, fault }: Reading, at: number, bits: Bits = known): Reading {
  return { at, bits, cost, fault };
}

/** `flatMap`, but several times as fast on the lists of one item that are usual here. */
export function each<T>(items: readonly T[], step: (item: T) => Reading[]): Reading[] {
  if (items.length === 1) return step(items[0]);
  const readings: Reading[] = [];
  for (const item of items) readings.push(...step(item));
  return readings;
}
